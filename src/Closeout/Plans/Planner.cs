using Closeout.Equilibria;
using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Resolutions;
using Closeout.Steps;
using Closeout.Strategies;
using Closeout.Stress;
using Closeout.Validation;
using Closeout.Waterfalls;

namespace Closeout.Plans;

/// <summary>A schedule with its auction, and its loss in the stress.</summary>
internal sealed record SettledPlan(PlanOutcome Outcome, LotSale? Sale, DefaultStress Stress, CompiledStrategy Steps);

/// <summary>Plans the close-out of a model's defaults, and takes each plan through its auction and the waterfall.</summary>
internal sealed class Planner : IPlanner
{
    /// <summary>The objective is also given for up to this many more days than the plan's.</summary>
    private const int ExtraDays = 2;
    private const int ContractsNamed = 8;

    private readonly PreparedModel prepared;
    private readonly Worker worker;

    public Planner(PreparedModel prepared, Worker worker)
    {
        PlanRules.RequireScreen(prepared.Model);
        this.prepared = prepared;
        this.worker = worker;
        Screen = new Screen(prepared.Market);

        // Plans are priced on one thread each, so any simulation behind the margins is done first, on them all.
        prepared.Resources(prepared.Home, worker);
    }

    public Screen Screen { get; }

    private PlanSettings Settings => Screen.Settings;

    public List<Warning> Warnings()
    {
        List<Warning> warnings = ResultWarnings.OfMarket(prepared);

        // A plan uses none of the model's strategies, and chooses its own positions.
        warnings.RemoveAll(warning => warning.Code is WarningCode.NeedsCredit or WarningCode.RedundantAssets);
        if (prepared.Market.Law is ScenarioLaw)
        {
            const string Text =
                "The plan takes the scenarios as a normal law with their covariance, for its risk, "
                + "its impact and its bidders' cost. "
                + "Only the expected bids use the scenarios themselves, so the plan misses fat tails and options' convexity.";
            warnings.Add(new(WarningCode.NormalApproximation, Text));
        }

        return warnings;
    }

    public BidderPool Bidders(DefaultCase @default) => Screen.Pool(new CloseOutState(prepared.Market, @default));

    /// <summary>
    /// The plan for the model's own default. The resolution is priced only if someone asks the waterfall for it.
    /// </summary>
    public PlanResult Run(Lazy<Resolution> resolution)
    {
        PlanRules.RequireBidders(prepared.Model);
        DefaultCase @default = prepared.Default(worker);
        BidderPool bidders = Bidders(@default);
        PlanProblem Problem(int days) => new(Screen, @default.Book, days, Settings.Auction ? bidders : null);
        int fewest = Settings.Auction ? 1 : RequireFlatInTime(@default.Book);

        // The longest take the most time, so they start first.
        int most = Settings.Days + ExtraDays;
        var solved = new SolvedPlan[most + 1];
        int done = 0;
        worker.For(
            most - fewest + 1,
            k =>
            {
                solved[most - k] = PlanSolver.Solve(Problem(most - k), worker.Cancellation);
                worker.Report?.Invoke("Planning", (double)Interlocked.Increment(ref done) / (most - fewest + 1));
            }
        );
        SolvedPlan plan = solved[Settings.Days];
        SettledPlan settled = Settle(IPlanner.PlanName, @default, plan.Schedule);
        var orders = new OrderList(Problem(Settings.Days), prepared.Model.Market, plan.Schedule);
        var open = new PlanProblem(Screen, @default.Book, Settings.Days, bidders);
        return new PlanResult(
            settled.Outcome,
            WaterfallAnalysis.Run(settled.Stress, resolution, IPlanner.PlanName, settled.Outcome.CashCost),
            settled.Steps
        )
        {
            Assets = prepared.Model.Market.Assets,
            Settings = Settings,
            Depth = DepthDescription.Of(@default.Home).Description,
            Book = [.. @default.Book],
            Gap = plan.Gap,
            Status = plan.Status,
            Trades = [.. plan.Schedule.Trades.Select(ImmutableArray.Create)],
            Holdings = [.. plan.Schedule.Holdings.Select(ImmutableArray.Create)],
            Orders = orders.Orders,
            Days = orders.Days,
            Package = orders.Package,
            Auction = settled.Sale is null ? null : new AuctionOutcome(settled.Sale),
            Alternatives =
            [
                Settle(
                    "sell in proportion",
                    @default,
                    Steady(open, (position, cap) => Math.Clamp(-position / open.Days, -cap, cap))
                ).Outcome,
                Settle("auction unhedged", @default, Steady(open, (_, _) => 0)).Outcome,
            ],
            Horizons =
            [
                .. Enumerable
                    .Range(fewest, most - fewest + 1)
                    .Select(days => new PlanHorizon(days, solved[days].Schedule.Objective, solved[days].Gap)),
            ],
            Warnings = [.. Warnings(), .. Unproven(solved), .. LeftOver(orders), .. ResultWarnings.OfStress(settled.Stress)],
        };
    }

    /// <summary>Where no auction is allowed, a book that needs longer than the plan's days is given what it needs.</summary>
    public (PricedDefault Priced, PlanFigures Figures, WarningCode[] Warnings) Plan(DefaultCase @default)
    {
        double[] needs = [.. @default.Book.Select((position, j) => Screen.DaysToSell(j, position))];
        bool auctions = Settings.Auction || needs.Max() > PlanSettings.MaxDays;
        int days = auctions ? Settings.Days : (int)Math.Max(Settings.Days, needs.Max());
        SolvedPlan plan = PlanSolver.Solve(
            new PlanProblem(Screen, @default.Book, days, auctions ? Bidders(@default) : null),
            worker.Cancellation
        );
        PricedDefault priced = Price(IPlanner.PlanName, @default, plan.Schedule);
        var figures = new PlanFigures(
            plan.Schedule.Parts,
            priced.Best.Ledger.Sum(CostKind.Premium).Value,
            days,
            needs.Where(double.IsFinite).DefaultIfEmpty().Max(),
            needs.Count(double.IsInfinity),
            plan.Gap,
            plan.Status
        );
        var warnings = new List<WarningCode>();
        if (plan.Status != SolveStatus.Converged)
        {
            warnings.Add(WarningCode.NotConverged);
        }

        if (auctions && !Settings.Auction)
        {
            warnings.Add(WarningCode.NotFlat);
        }

        return (priced, figures, [.. warnings]);
    }

    /// <summary>Prices a schedule as steps: the delay, each day's fill at its modelled cost, and the auction.</summary>
    private PricedDefault Price(string name, DefaultCase @default, Schedule schedule)
    {
        double[] book = @default.Book;
        var steps = new List<IStep> { new HoldStep(Settings.Delay) };
        foreach ((double[] trades, double[] holding) in schedule.Trades.Zip(schedule.Holdings))
        {
            // Trading to the holding leaves a flat contract at exactly 0.
            double[] filled = Vectors.Subtract(holding, book);
            steps.AddRange(new FillStep(filled, Screen.Cost(trades)), new HoldStep(1));
            book = Vectors.Add(book, filled);
        }

        var strategy = new Strategy(name, StrategyType.Auction) { Lots = Settings.Lots, Bidders = Settings.Bidders };
        CompiledStrategy compiled = CompiledStrategy.Of(strategy, prepared.Model).After([.. steps]);
        return prepared.Price(@default, [compiled], worker.Nested, CreditDetail.Margin);
    }

    /// <summary>Prices a schedule, and stresses the result.</summary>
    private SettledPlan Settle(string name, DefaultCase @default, Schedule schedule)
    {
        PricedStrategy priced = Price(name, @default, schedule).Best;
        Ledger ledger = priced.Ledger;
        DefaultStress stress = prepared.Stress(@default, worker, priced.Path);
        StressedLosses losses = stress.Worst(ledger.CashCost);
        var outcome = new PlanOutcome(name, schedule.Parts)
        {
            Premium = ledger.Sum(CostKind.Premium).Value,
            CashCost = ledger.CashCost,
            Loss = losses.Loss,
            Reach = WaterfallReach.Of(new LossAllocation(stress, losses)),
        };
        return new SettledPlan(outcome, priced.Step<LotAuction>()?.Sale, stress, priced.Compiled);
    }

    /// <summary>The same trade every day, as a function of a contract's position and cap.</summary>
    private static Schedule Steady(PlanProblem problem, Func<double, double, double> trade)
    {
        double[] daily = [.. problem.Book.Select((position, j) => trade(position, problem.Screen.Costs[j].Cap))];
        double[][] holdings = [.. Enumerable.Range(1, problem.Days).Select(day => Vectors.Combine(problem.Book, day, daily))];
        return problem.Evaluate([.. holdings.Select(_ => daily)], holdings);
    }

    private static IEnumerable<Warning> Unproven(SolvedPlan?[] solved) =>
        from each in solved.Index()
        where each.Item is { Status: not SolveStatus.Converged }
        select new Warning(
            WarningCode.NotConverged,
            $"The plan over {Words.Count(each.Index, "day")} is not proven the best: "
                + $"its objective of {Words.Number(each.Item!.Schedule.Objective)} "
                + $"may be up to {Words.Number(each.Item.Gap)} too high."
        );

    private IEnumerable<Warning> LeftOver(OrderList orders)
    {
        if (!Settings.Auction && !orders.Package.IsEmpty)
        {
            string text =
                $"In whole contracts, the orders leave part of {Words.List(orders.Package.Select(item => item.Asset))}: "
                + "a position or a cap is not a whole number. The package lists what is left.";
            yield return new(WarningCode.NotFlat, text);
        }
    }

    /// <summary>The fewest days in which the book can be flat, which must be within the plan's.</summary>
    private int RequireFlatInTime(double[] book)
    {
        (string Asset, double Days)[] slow =
        [
            .. prepared
                .Model.Market.Assets.Select((asset, j) => (Asset: asset, Days: Screen.DaysToSell(j, book[j])))
                .Where(each => each.Days > Settings.Days)
                .OrderByDescending(each => each.Days),
        ];
        if (slow.Length == 0)
        {
            return (int)Math.Max(1, Screen.DaysToSell(book));
        }

        IEnumerable<string> needs = slow.Take(ContractsNamed)
            .Select(each =>
                $"{Words.Quote(each.Asset)} "
                + $"{(double.IsFinite(each.Days) ? $"needs {Words.Number(each.Days)} days" : "has no volume")}"
            );
        string more = slow.Length > ContractsNamed ? $", and {Words.Count(slow.Length - ContractsNamed)} more need longer" : "";
        throw new InvalidModelException(
            "plan.auction",
            $"the book cannot be flat in {Words.Count(Settings.Days, "day")} at {Words.Percent(Settings.Participation)} of "
                + "volume: "
                + $"{string.Join(", ", needs)}{more}. Allow the auction, or raise 'days' or 'participation'."
        );
    }
}
