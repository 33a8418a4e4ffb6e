using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Resolutions;
using Closeout.Steps;
using Closeout.Strategies;
using Closeout.Waterfalls;

namespace Closeout.Plans;

/// <summary>A schedule, with what the steps that carry it out cost.</summary>
internal sealed record PricedSchedule(Schedule Schedule, PricedDefault Priced)
{
    public Ledger Ledger => Priced.Best.Ledger;
}

/// <summary>Takes schedules for one default through their auction and the stress.</summary>
internal sealed class PlanPricer(PreparedModel prepared, PlanBook book, DefaultCase @default, Worker worker)
{
    public const string InProportion = "sell in proportion";
    public const string Unhedged = "auction unhedged";

    private PlanSettings Settings => prepared.Model.Plan;

    /// <summary>The auction with which a plan ends.</summary>
    public static CompiledStrategy Auction(string name, Model model) =>
        CompiledStrategy.Of(new(name, StrategyType.Auction) { Lots = model.Plan.Lots, Bidders = model.Plan.Bidders }, model);

    /// <summary>Prices a schedule as steps: the delay, each day's fill at its modelled cost, and the auction.</summary>
    public PricedSchedule Price(string name, Schedule schedule) => Price(name, schedule, Settings.Delay);

    public DefaultStress Stress(PricedSchedule priced) => prepared.Stress(@default, worker, priced.Priced.Best.Path);

    public static PlanOutcome Outcome(PricedSchedule priced, DefaultStress stress)
    {
        StressedLosses losses = stress.Worst(priced.Ledger.CashCost);
        return new PlanOutcome(priced.Priced.Best.Name, priced.Schedule.Parts)
        {
            Premium = priced.Ledger.Sum(CostKind.Premium).Value,
            CashCost = priced.Ledger.CashCost,
            Loss = losses.Loss,
            Reach = WaterfallReach.Of(new LossAllocation(stress, losses)),
        };
    }

    /// <summary>The plain ways to close out. Each may auction, even where the plan may not.</summary>
    public ImmutableArray<PlanOutcome> Alternatives(PlanProblem problem)
    {
        double wait = Settings.Delay > 0 ? Settings.Delay : 1;
        PricedSchedule[] alternatives =
        [
            Price(InProportion, problem.Steady(book.InProportion(problem.Days))),
            Price(Unhedged, problem.Steady(new double[problem.Book.Length])),
            Price("auction at once", problem.AuctionAfter(wait), wait),
        ];
        return [.. alternatives.Select(each => Outcome(each, Stress(each)))];
    }

    /// <summary>What a book would lose at once: in its worst given move, or at the quantile.</summary>
    public double StressLoss(StressTest test, Book held) =>
        test.Level is double level
            ? prepared.Market.Law.Loss(held).Quantile(level) + @default.Home.Before.Price.ExpectedLoss(held)
            : Enumerable.Range(0, test.Given.Length).Max(given => test.Loss(held, given));

    private PricedSchedule Price(string name, Schedule schedule, double delay)
    {
        double[] held = book.Positions;
        var steps = new List<IStep> { new HoldStep(delay) };
        foreach ((double[] trades, double[] holding) in schedule.Trades.Zip(schedule.Holdings))
        {
            // Trading to the holding leaves a flat contract at exactly 0.
            double[] filled = Vectors.Subtract(holding, held);
            steps.AddRange(new FillStep(book.Traded(filled), book.Cost(trades)), new HoldStep(1));
            held = Vectors.Add(held, filled);
        }

        CompiledStrategy compiled = Auction(name, prepared.Model).After([.. steps]);
        return new(schedule, prepared.Price(@default, [compiled], worker.Nested, CreditDetail.Margin));
    }
}
