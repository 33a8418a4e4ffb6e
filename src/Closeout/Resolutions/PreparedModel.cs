using Closeout.Credit;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Strategies;

namespace Closeout.Resolutions;

/// <summary>Some strategies priced for one default.</summary>
/// <param name="Book">Who defaults.</param>
/// <param name="Strategies">In the order that they were asked for.</param>
/// <param name="Credit">Null without credit cost.</param>
internal sealed record PricedDefault(DefaultedBook Book, PricedStrategy[] Strategies, CreditResolution? Credit)
{
    public PricedStrategy Best(RankBy rankBy) => PricedStrategy.Rank(Strategies, rankBy)[0];
}

/// <summary>All of a valid model that does not depend on who defaults. Immutable once built.</summary>
internal sealed class PreparedModel
{
    private readonly List<string> warnings = [];

    public PreparedModel(Model model, ResolutionOptions options, Worker worker)
    {
        RankBy = options.RankBy;
        Market = new FittedMarket(model, worker.Cancellation);
        CreditSettings? credit = options.MarketOnly ? null : model.Credit;
        Plans = [.. StrategyMenu.Of(model, credit is not null, warnings).Select(strategy => new TradePlan(strategy, Market))];
        warnings.AddRange(Market.Solver.Warnings.Select(warning => warning.Text));
        if (credit is not null)
        {
            Engine = new XvaEngine(new Network(Market, credit));
            Clearing = new ClearingSearch(Market, Engine, worker);
        }
    }

    public RankBy RankBy { get; }

    public FittedMarket Market { get; }

    /// <summary>The strategies that the model offers.</summary>
    public TradePlan[] Plans { get; }

    /// <summary>Null without credit cost.</summary>
    public XvaEngine? Engine { get; }

    /// <summary>Null without credit cost.</summary>
    public ClearingSearch? Clearing { get; }

    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>The book of the defaulters that the model names.</summary>
    public DefaultedBook Book => new(Market.Home, [.. Market.Model.Default.Members.Select(Market.Home.Place)]);

    /// <summary>Prices strategies for one default. Given bidders, auctions try only those firms.</summary>
    public PricedDefault Price(DefaultedBook book, TradePlan[] plans, Worker worker, IReadOnlySet<FirmId>? bidders = null)
    {
        var outcomes = new MarketOutcome[plans.Length];

        // An elliptical equilibrium takes less time than waking a thread.
        Worker solving = Market.Model.Market is ScenarioMarket ? worker : worker.Nested;
        int done = 0;
        solving.For(
            plans.Length,
            s =>
            {
                outcomes[s] = new MarketOutcome(Market, plans[s], book, worker.Cancellation);
                solving.Report?.Invoke("Solving equilibria", (double)Interlocked.Increment(ref done) / plans.Length);
            }
        );
        CreditResolution? credit = Engine is null ? null : new CreditResolution(this, book, outcomes, bidders, worker);
        var priced = new PricedStrategy[plans.Length];
        for (int s = 0; s < priced.Length; s++)
        {
            priced[s] = new PricedStrategy(outcomes[s], credit?.Outcomes[s] ?? CreditOutcome.None);
            if (!double.IsFinite(priced[s].AllIn))
            {
                throw new ArithmeticException(
                    $"The cost of {Words.Quote(priced[s].Name)} is not a finite number. Check the model for amounts of wildly different sizes."
                );
            }
        }

        return new PricedDefault(book, priced, credit);
    }
}
