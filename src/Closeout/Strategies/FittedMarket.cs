using Closeout.Equilibria;
using Closeout.Equilibria.Scenarios;
using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Strategies;

/// <summary>A valid model's exchanges in equilibrium before any default. It serves every default and every strategy.</summary>
internal sealed class FittedMarket
{
    private readonly Dictionary<string, FittedParticipant> outsiders;
    private readonly double[] halfSpreads;

    /// <param name="model">A valid model.</param>
    /// <param name="worker">Its threads and cancellation.</param>
    /// <param name="opening">If the model is at later marks, its market on the day of the default, whose appetites stay.</param>
    public FittedMarket(Model model, Worker worker, FittedMarket? opening = null)
    {
        Model = model;
        Rules = ConventionRules.Of(model.Conventions);
        Law = MarketLaw.Of(Model.Market, worker);
        halfSpreads = [.. model.Market.Contracts.Select(contract => contract.Spread / 2)];
        Packages = model.Auction.Packages ? new ProductGroups(model.Market.Contracts) : null;
        Solver = SolverOf(Law);

        // A known trade moved the price at the volatility of its day, which is a scale of 1.
        var unscaled = new Lazy<IEquilibriumSolver>(() =>
            model.Market.VolatilityScale == 1 ? Solver : SolverOf(MarketLaw.Of(model.Market with { VolatilityScale = 1 }, worker))
        );
        FittedExchange Fit(Exchange exchange, int e)
        {
            double matched = exchange.PriceImpact is null ? 1 : DepthCalibration.Match(model, e, unscaled.Value, worker);
            var observed = ObservedBooks.Of(exchange, Law, worker);
            return new FittedExchange(exchange, e, Solver, observed, matched * exchange.Depth, worker.Cancellation);
        }

        FittedExchange Marked(Exchange exchange, int e) => opening.Exchanges[e].Marked(exchange, opening.Law, Solver, worker);
        Exchanges = [.. opening is null ? model.Exchanges.Select(Fit) : model.Exchanges.Select(Marked)];
        outsiders = Model.Outsiders.ToDictionary(outsider => outsider.Name, FitOutsider);
    }

    private FittedMarket(FittedMarket other, Converter<FittedExchange, FittedExchange> change)
    {
        Model = other.Model;
        Rules = other.Rules;
        Law = other.Law;
        Solver = other.Solver;
        outsiders = other.outsiders;
        halfSpreads = other.halfSpreads;
        Packages = other.Packages;
        Exchanges = Array.ConvertAll(other.Exchanges, change);
    }

    public Model Model { get; }

    public ConventionRules Rules { get; }

    public MarketLaw Law { get; }

    public IEquilibriumSolver Solver { get; }

    public FittedExchange[] Exchanges { get; }

    /// <summary>Null unless an auction in lots sells them apart.</summary>
    public ProductGroups? Packages { get; }

    public int AssetCount => Law.Mean.Length;

    public FittedExchange Exchange(string name) => Array.Find(Exchanges, exchange => exchange.Name == name)!;

    /// <summary>True if some firms can default and leave each exchange a clearing member.</summary>
    public bool Survives(ImmutableArray<string> firms) =>
        !Array.Exists(Exchanges, exchange => Array.TrueForAll(exchange.Members, member => firms.Contains(member.Name)));

    public FittedParticipant Outsider(string name) => outsiders[name];

    /// <summary>half(q) = Σ|qⱼ|·spreadⱼ/2: the cost of crossing the spread.</summary>
    public double HalfSpread(Book position) => halfSpreads.Length == 0 ? 0 : position.Units.GrossDot(halfSpreads);

    /// <summary>The same prices and positions, with every exchange's depth multiplied by a factor.</summary>
    public FittedMarket Thinned(double factor) => new(this, exchange => exchange.Thinned(Law, factor));

    /// <summary>One exchange fitted again at another depth. Its price and positions move, unless they are observed.</summary>
    public FittedMarket AtDepth(FittedExchange changed, double depth, CancellationToken cancellation) =>
        new(this, each => each == changed ? each.Refitted(each.Exchange, Solver, depth, cancellation) : each);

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
            return fitted.Refitted(exchange, Solver, fitted.Depth, cancellation);
        }

        return new(this, exchange => exchange.AssumesDepth ? Refitted(exchange) : exchange);
    }

    private FittedParticipant FitOutsider(Participant outsider)
    {
        var nothing = Book.Nothing(AssetCount);
        Hedger hedger = Solver.Fit(outsider, outsider.Exposure is ObservedPosition ? nothing : null, Law.AtMean, 1)!;
        return new FittedParticipant(outsider, hedger, nothing, hedger.Risk(nothing));
    }

    private IEquilibriumSolver SolverOf(MarketLaw law) =>
        law is EllipticalLaw elliptical ? new EllipticalSolver(elliptical, Rules) : new ScenarioSolver((ScenarioLaw)law);
}
