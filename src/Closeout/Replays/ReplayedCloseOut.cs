using Closeout.Equilibria;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Plans;
using Closeout.Pricing;
using Closeout.Resolutions;
using Closeout.Revaluation;
using Closeout.Strategies;
using Closeout.Stress;
using Closeout.Waterfalls;

namespace Closeout.Replays;

/// <summary>
/// Closeout's own (docs/replay.md): one window as a default under way, three times over. The ways to close out share their marks,
/// and differ only in their fills. Every loss is that of <see cref="MarkedDays"/>, and every premium that of the auction's step.
/// </summary>
internal sealed class ReplayedCloseOut
{
    public static readonly ImmutableArray<string> Names = [IPlanner.PlanName, PlanPricer.InProportion, PlanPricer.Unhedged];

    private readonly FirstDay first;
    private readonly PastWindows past;
    private readonly int start;
    private readonly Worker worker;

    /// <summary>The marks so far, and the model at the last of them.</summary>
    private readonly MarkedDays marked;
    private readonly PreparedModel today;

    /// <summary>The plan's default on each evening after the first.</summary>
    private readonly List<DefaultCase> evenings = [];
    private readonly double premium;

    public ReplayedCloseOut(FirstDay first, PastWindows past, int start, Worker worker)
    {
        (this.first, this.past, this.start, this.worker) = (first, past, start, worker);
        today = first.Prepared;
        marked = new MarkedDays(today.Model, today.Market.Law, worker.Cancellation);
        (DefaultCase planned, DefaultCase proportional) = (first.Default, first.Default);
        (List<(int, Fill)[]> plansFills, List<(int, Fill)[]> proportionalFills) = ([], []);
        bool converged = first.Converged;
        for (int day = 1; day <= past.Days; day++)
        {
            // Each morning's trades rest on the marks before it, and on nothing later.
            DateMarks marks = past.Marks(start, day);
            int left = past.Days - day + 1;
            plansFills.Add([]);
            proportionalFills.Add([]);
            if (left <= first.Prepared.Model.Plan.Days && today.Model.Market.HasScreen)
            {
                var planner = new Planner(today, worker);
                (PlanBook book, SolvedPlan plan) = planner.Unrounded(planned);
                converged &= plan.Status == SolveStatus.Converged;
                plansFills[^1] = Fills(book, Vectors.Subtract(plan.Schedule.Holdings[0], book.Positions), marks.Date);
                PlanBook other = planner.Screen.Reduce(proportional.Book);
                proportionalFills[^1] = Fills(other, other.InProportion(left), marks.Date);
            }

            marked = marked.Then(marks);
            today = first.Prepared.After(marked, Math.Max(1, left - 1), worker);
            planned = marked.With(plansFills).Carry(first.Default, today.Market);
            proportional = marked.With(proportionalFills).Carry(first.Default, today.Market);
            evenings.Add(planned);
        }

        DefaultCase[] ends = [planned, proportional, marked.Carry(first.Default, today.Market)];
        double[] premiums = Array.ConvertAll(ends, Premium);
        premium = premiums[0];
        DefaultStress final = Final();
        StressedLosses losses = final.Worst(premium);
        Window = new ReplayWindow(past.Dates[start], past.Dates[start + past.Days])
        {
            Losses = [.. ends.Zip(premiums, (end, own) => end.UnderWay!.RealisedLoss + own)],
            CashCosts = [.. ends.Zip(premiums, (end, own) => end.UnderWay!.Dates.Sum(date => date.Fees) + own)],
            Predicted = first.Predicted,
            Shortfall = losses.Shortfall,
            Reach = WaterfallReach.Of(new LossAllocation(final, losses)),
            Converged = converged,
        };
        if (!double.IsFinite(Window.Losses.Sum() + Window.Predicted))
        {
            throw new ArithmeticException(
                $"The loss in the window of {Words.Date(Window.Start)} is not a finite number. Check the history's values there."
            );
        }
    }

    public ReplayWindow Window { get; }

    /// <summary>Any other clearing houses, which have held their books through the window.</summary>
    public House[] Others => field ??= today.Others(evenings[^1], StressTest.None, worker);

    /// <summary>The plan's close-out day by day, and who pays.</summary>
    public WorstWindow Describe(Lazy<Resolution> resolution) =>
        new(Window, WaterfallAnalysis.Run(Final(), Others, resolution, IPlanner.PlanName, premium))
        {
            Days = [.. evenings[^1].UnderWay!.Dates.Select(Day)],
        };

    private DefaultStress Final() => today.AfterAuction(evenings[^1], unsold: [0], worker);

    /// <summary>At the last marks, with the modelled cost as the fee.</summary>
    private (int, Fill)[] Fills(PlanBook book, double[] trades, DateOnly date) =>
        [
            .. from each in book.Contracts.Index()
            let trade = trades[each.Index]
            where trade != 0
            let fill = new Fill(date, today.Model.Market.Assets[each.Item], trade, marked.Last.Prices[each.Item])
            select (each.Item, fill with { Fee = book.Costs[each.Index].Of(trade) }),
        ];

    private double Premium(DefaultCase left) =>
        today.Price(left, [PlanPricer.Auction(IPlanner.PlanName, today.Model)], worker, CreditDetail.Margin).Best.Ledger.CashCost;

    private ReplayDay Day(DailyLoss loss, int index)
    {
        Market market = first.Prepared.Model.Market;
        double[] morning = index == 0 ? marked.Opening.Levels : marked.Days[index - 1].Evening.Levels;
        double[] moves = Vectors.Subtract(marked.Days[index].Evening.Levels, morning);
        double[] daily = Vectors.Scale(1 / Math.Sqrt(market.HorizonDays!.Value), first.Prepared.Market.Law.FactorVolatilities());
        (int factor, double deviations) = moves
            .Zip(daily, (move, volatility) => volatility > 0 ? move / volatility : 0)
            .Index()
            .MaxBy(each => Math.Abs(each.Item));
        double whole = first.Default.Loss.Volatility;
        return new ReplayDay(past.Dates[start + index + 1], market.Factors[factor])
        {
            Deviations = deviations,
            MarketLoss = loss.MarketLoss + loss.FillLoss,
            TradingCost = loss.Fees,
            LossSoFar = loss.LossSoFar,
            ShareOfRisk = whole > 0 ? evenings[index].Loss.Volatility / whole : 0,
        };
    }
}
