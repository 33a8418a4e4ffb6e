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

/// <summary>One default's plan, from the solver to the orders.</summary>
/// <param name="Least">The best in all the contracts that may be traded.</param>
/// <param name="Kept">The best in those that are kept.</param>
/// <param name="Orders">That in whole contracts.</param>
/// <param name="Exact">What it costs before rounding.</param>
/// <param name="Followed">What the figures are of: the same, or the orders.</param>
internal sealed record ChosenPlan(
    SolvedPlan Least,
    SolvedPlan Kept,
    OrderList Orders,
    PricedSchedule Exact,
    PricedSchedule Followed
)
{
    public bool IsRounded => Followed != Exact;

    /// <summary>How far the objective can be above the least in the contracts kept. It counts what rounding adds.</summary>
    public double Gap => Math.Max(0, Kept.Gap + (Followed.Schedule.Objective - Kept.Schedule.Objective));

    public SolveStatus Status => Least.Status == SolveStatus.Converged ? Kept.Status : Least.Status;
}

/// <summary>Plans the close-out of a model's defaults.</summary>
internal sealed class Planner : IPlanner
{
    /// <summary>Where rounding to whole contracts moves the cash by more than this share, the figures are the orders'.</summary>
    private const double RoundingShare = 0.01;

    /// <summary>The objective is also given for up to this many more days than the plan's.</summary>
    private const int ExtraDays = 2;

    /// <summary>A plan of more days than this is compared with only a few shorter ones, since each takes a solve.</summary>
    private const int LongestShortPlan = 10;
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

    public List<Warning> Warnings() => PlanWarnings.OfMarket(prepared);

    /// <summary>
    /// The plan for the model's own default. The resolution is priced only if someone asks the waterfall for it.
    /// </summary>
    public PlanResult Run(Lazy<Resolution> resolution)
    {
        PlanRules.RequireBidders(prepared.Model);
        DefaultCase @default = prepared.Default(worker);
        PlanProblem problem = Screen.Problem(@default, Settings.Days);
        int[] horizons = Horizons(Settings.Auction ? 1 : RequireFlatInTime(@default.Book));
        SolvedPlan[] solved = Solve(Settings.Auction ? problem : problem.WithoutAuction(), horizons);
        var pricer = new PlanPricer(prepared, problem.Scope, @default, worker);
        ChosenPlan plan = Choose(problem, Settings.Auction, solved[Array.IndexOf(horizons, Settings.Days)], pricer);
        PricedSchedule followed = plan.Followed;
        DefaultStress stress = pricer.Stress(followed);
        ImmutableArray<PackageItem> package = plan.Orders.Package();
        House[] others = prepared.Others(@default, stress.Test, worker);
        return new PlanResult(
            PlanPricer.Outcome(followed, stress),
            WaterfallAnalysis.Run(stress, others, resolution, IPlanner.PlanName, followed.Ledger.CashCost),
            followed.Priced.Best.Compiled
        )
        {
            Assets = prepared.Model.Market.Assets,
            Settings = Settings,
            HorizonDays = Screen.Horizon,
            Depth = DepthDescription.Of(@default.Home).Description,
            Book = [.. @default.Book.Units.Dense()],
            LazyGreeks = new(() => prepared.Market.Law.Greeks(@default.Book)),
            BestObjective = plan.Least.Schedule.Objective,
            Gap = plan.Gap,
            Status = plan.Status,
            Traded = Array.ConvertAll(followed.Schedule.Trades, problem.Scope.Traded),
            Held = Array.ConvertAll(followed.Schedule.Holdings, problem.Scope.Holding),
            Orders = plan.Orders.Orders(),
            Days = plan.Orders.Days(book => pricer.StressLoss(stress.Test, book)),
            Package = package,
            Auction = followed.Priced.Best.Step<LotAuction>() is { } auction ? new AuctionOutcome(auction) : null,
            Alternatives = pricer.Alternatives(problem),
            Horizons = [.. horizons.Zip(solved, (days, each) => new PlanHorizon(days, each.Schedule.Objective, each.Gap))],
            Warnings = ResultWarnings.Distinct([
                .. Warnings(),
                .. PlanWarnings.Unproven([.. solved, plan.Kept]),
                .. PlanWarnings.OfOrders(plan, package, Settings),
                .. PlanWarnings.OfSameSide(problem.Scope, followed.Schedule, @default, prepared.Model.Market),
                .. ResultWarnings.OfStress(stress),
                .. ResultWarnings.OfGroup(stress),
                .. ResultWarnings.OfUnconverged(others),
            ]),
        };
    }

    /// <summary>Where no auction is allowed, a book that needs longer than the plan's days is given what it needs.</summary>
    public (PricedDefault Priced, PlanFigures Figures, WarningCode[] Warnings) Plan(DefaultCase @default)
    {
        double toBeFlat = Settings.Auction ? 0 : DaysToBeFlat(@default.Book).Select(each => each.Days).DefaultIfEmpty().Max();
        bool auctions = Settings.Auction || toBeFlat > PlanSettings.MaxDays;
        int days = auctions ? Settings.Days : (int)Math.Max(Settings.Days, toBeFlat);
        PlanProblem problem = Screen.Problem(@default, days);
        SolvedPlan least = PlanSolver.Solve(auctions ? problem : problem.WithoutAuction(), worker.Cancellation);
        ChosenPlan plan = Choose(problem, auctions, least, new PlanPricer(prepared, problem.Scope, @default, worker));
        double[] needs =
        [
            .. @default.Book.Units.NonZeros.Select(each => Screen.CostOf(prepared.Model, each.Index).DaysToSell(each.Value)),
        ];
        var figures = new PlanFigures(
            plan.Followed.Schedule.Parts,
            plan.Followed.Ledger.Sum(CostKind.Premium).Value,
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

        if (plan.IsRounded)
        {
            warnings.Add(WarningCode.OrdersRounded);
        }

        if (auctions && !Settings.Auction)
        {
            warnings.Add(WarningCode.NotFlat);
        }

        if (PlanWarnings.OfSameSide(problem.Scope, plan.Followed.Schedule, @default, prepared.Model.Market).Any())
        {
            warnings.Add(WarningCode.TradesElsewhere);
        }

        return (plan.Followed.Priced, figures, [.. warnings]);
    }

    /// <summary>
    /// The best plan in few contracts, before any rounding. A book that cannot be flat in time ends in an auction.
    /// </summary>
    public (PlanBook Book, SolvedPlan Plan) Unrounded(DefaultCase @default)
    {
        PlanProblem problem = Screen.Problem(@default, Settings.Days);
        if (!Settings.Auction && DaysToBeFlat(@default.Book).All(each => each.Days <= Settings.Days))
        {
            problem = problem.WithoutAuction();
        }

        SolvedPlan least = PlanSolver.Solve(problem, worker.Cancellation);
        SolvedPlan kept = ContractSearch.Run(problem, least, worker.Cancellation);
        return (problem.Scope, least.Status == SolveStatus.Converged ? kept : kept with { Status = least.Status });
    }

    /// <summary>
    /// Narrows the best plan to few contracts, and rounds it. What rounding leaves is auctioned even if the plan may not auction,
    /// so the problem has its bidders.
    /// </summary>
    private ChosenPlan Choose(PlanProblem problem, bool auctions, SolvedPlan least, PlanPricer pricer)
    {
        SolvedPlan kept = ContractSearch.Run(auctions ? problem : problem.WithoutAuction(), least, worker.Cancellation);
        var orders = new OrderList(problem, prepared.Market, kept.Schedule);
        PricedSchedule exact = pricer.Price(IPlanner.PlanName, kept.Schedule);
        PricedSchedule rounded = pricer.Price(IPlanner.PlanName, orders.Schedule);
        double cash = exact.Ledger.CashCost;
        bool moved = Math.Abs(rounded.Ledger.CashCost - cash) > RoundingShare * Math.Abs(cash);
        return new ChosenPlan(least, kept, orders, exact, moved ? rounded : exact);
    }

    /// <summary>The numbers of days for which the objective is given, in rising order.</summary>
    private int[] Horizons(int fewest)
    {
        int days = Settings.Days;
        IEnumerable<int> wanted =
            days <= LongestShortPlan
                ? Enumerable.Range(1, days + ExtraDays)
                : [fewest, LongestShortPlan / 2, LongestShortPlan, days];
        return [.. wanted.Where(each => each >= fewest).Distinct().Order()];
    }

    private SolvedPlan[] Solve(PlanProblem problem, int[] horizons)
    {
        var solved = new SolvedPlan[horizons.Length];
        int done = 0;
        worker.For(
            horizons.Length,
            k =>
            {
                // The longest take the most time, so they start first.
                solved[^(k + 1)] = PlanSolver.Solve(problem.Over(horizons[^(k + 1)]), worker.Cancellation);
                worker.Report?.Invoke("Planning", (double)Interlocked.Increment(ref done) / horizons.Length);
            }
        );
        return solved;
    }

    /// <summary>For each contract that is held. Infinite if it cannot be traded.</summary>
    private IEnumerable<(int Contract, double Days)> DaysToBeFlat(Book book) =>
        book.Units.NonZeros.Select(each => (each.Index, Screen.Allowed(each.Index).DaysToSell(each.Value)));

    /// <summary>The fewest days in which the book can be flat, which must be within the plan's.</summary>
    public int RequireFlatInTime(Book book)
    {
        (int Contract, double Days)[] held = [.. DaysToBeFlat(book).OrderByDescending(each => each.Days)];
        (int Contract, double Days)[] slow = Array.FindAll(held, each => each.Days > Settings.Days);
        if (slow.Length == 0)
        {
            return (int)Math.Max(1, held.FirstOrDefault().Days);
        }

        string Reason(TradingCost cost, double days) =>
            double.IsFinite(days) ? $"needs {Words.Number(days)} days"
            : cost.Volume == 0 ? "has no volume"
            : cost.Cap == 0 ? "has a cap under one contract"
            : "is not in 'trade'";
        IEnumerable<string> needs =
            from each in slow.Take(ContractsNamed)
            let name = Words.Quote(prepared.Model.Market.Assets[each.Contract])
            select $"{name} {Reason(Screen.CostOf(prepared.Model, each.Contract), each.Days)}";
        string more = slow.Length > ContractsNamed ? $", and {Words.Count(slow.Length - ContractsNamed)} more need longer" : "";
        throw new InvalidModelException(
            "plan.auction",
            $"the book cannot be flat in {Words.Count(Settings.Days, "day")} at {Words.Percent(Settings.Participation)} of "
                + $"volume: {string.Join(", ", needs)}{more}. Allow the auction, or raise 'days' or 'participation'."
        );
    }
}
