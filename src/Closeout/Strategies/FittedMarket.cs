using Closeout.Equilibria;
using Closeout.Equilibria.Scenarios;
using Closeout.Markets;
using Closeout.Models;

namespace Closeout.Strategies;

/// <summary>A valid model's exchanges in equilibrium before any default. It serves every default and every strategy.</summary>
internal sealed class FittedMarket
{
    private readonly Dictionary<string, FittedParticipant> outsiders;

    public FittedMarket(Model model, CancellationToken cancellation)
    {
        Model = model;
        Rules = ConventionRules.Of(model.Conventions);
        Law = MarketLaw.Of(Model.Market);
        Solver = SolverOf(Law);

        // A known trade moved the price at the volatility of its day, which is a scale of 1.
        var unscaled = new Lazy<IEquilibriumSolver>(() =>
            model.Market.VolatilityScale == 1 ? Solver : SolverOf(MarketLaw.Of(model.Market with { VolatilityScale = 1 }))
        );
        Exchanges =
        [
            .. Model.Exchanges.Select(
                (exchange, e) =>
                {
                    double matched = exchange.PriceImpact is null
                        ? 1
                        : DepthCalibration.Match(model, e, unscaled.Value, Law.Mean, cancellation);
                    return new FittedExchange(exchange, e, Solver, Law.Mean, matched * exchange.Depth, cancellation);
                }
            ),
        ];
        outsiders = Model.Outsiders.ToDictionary(outsider => outsider.Name, FitOutsider);
        Home = Exchange(model.Default.Exchange);
    }

    private FittedMarket(FittedMarket other, Converter<FittedExchange, FittedExchange> change)
    {
        Model = other.Model;
        Rules = other.Rules;
        Law = other.Law;
        Solver = other.Solver;
        outsiders = other.outsiders;
        Exchanges = Array.ConvertAll(other.Exchanges, change);
        Home = Exchanges[other.Home.Index];
    }

    public Model Model { get; }

    public ConventionRules Rules { get; }

    public MarketLaw Law { get; }

    public IEquilibriumSolver Solver { get; }

    public FittedExchange[] Exchanges { get; }

    /// <summary>The exchange on which members default.</summary>
    public FittedExchange Home { get; }

    /// <summary>The members that can default: those on the home exchange and on no other.</summary>
    public FittedParticipant[] PossibleDefaulters
    {
        get
        {
            HashSet<string> elsewhere = [.. Exchanges.Where(exchange => exchange != Home).SelectMany(exchange => exchange.Names)];
            return Array.FindAll(Home.Members, member => !elsewhere.Contains(member.Name));
        }
    }

    public int AssetCount => Law.Mean.Length;

    /// <summary>Null is the home exchange.</summary>
    public FittedExchange Exchange(string? name) =>
        name is null ? Home : Array.Find(Exchanges, exchange => exchange.Name == name)!;

    public FittedParticipant Outsider(string name) => outsiders[name];

    /// <summary>half(q) = Σ|qⱼ|·spreadⱼ/2: the cost of crossing the spread.</summary>
    public double HalfSpread(double[] position)
    {
        double cost = 0;
        for (int j = 0; j < Model.Market.Contracts.Length; j++)
        {
            cost += 0.5 * Math.Abs(position[j]) * Model.Market.Contracts[j].Spread;
        }

        return cost;
    }

    /// <summary>The same prices and positions, with every exchange's depth multiplied by a factor.</summary>
    public FittedMarket Thinned(double factor) => new(this, exchange => exchange.Thinned(Law, factor));

    /// <summary>The same prices and positions, with one hedge correlation wherever depth rests on them.</summary>
    public FittedMarket AtHedgeCorrelation(double correlation, CancellationToken cancellation)
    {
        Participant Changed(Participant each) =>
            FittedExchange.HasAssumedDepth(each)
                ? each with
                {
                    Exposure = (ObservedPosition)each.Exposure with { HedgeCorrelation = correlation },
                }
                : each;
        FittedExchange Refitted(FittedExchange fitted)
        {
            Exchange exchange = fitted.Exchange with { Participants = [.. fitted.Exchange.Participants.Select(Changed)] };
            return new FittedExchange(exchange, fitted.Index, Solver, Law.Mean, fitted.Depth, cancellation);
        }

        return new(this, exchange => exchange.AssumesDepth ? Refitted(exchange) : exchange);
    }

    private FittedParticipant FitOutsider(Participant outsider)
    {
        Hedger hedger = Solver.Fit(outsider, Law.Mean, 1)!;
        var nothing = new double[AssetCount];
        return new FittedParticipant(outsider, hedger, nothing, hedger.Risk(nothing));
    }

    private IEquilibriumSolver SolverOf(MarketLaw law) =>
        law is EllipticalLaw elliptical ? new EllipticalSolver(elliptical, Rules) : new ScenarioSolver((ScenarioLaw)law);
}
