using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Resolutions;
using Closeout.Strategies;
using Closeout.Waterfalls;

namespace Closeout.Stress;

/// <summary>
/// Closes out every set of up to some number of members, by the model's strategies or by a plan. Each case depends on its number
/// alone, so any machine can take any case.
/// </summary>
internal sealed class Sweep
{
    public const int MaxCases = 20_000_000;

    /// <summary>Cheap cases are handed to threads this many at a time.</summary>
    private const int CheapBatch = 64;

    private const string Stage = "Resolving defaults";

    private readonly PreparedModel prepared;
    private readonly Resources resources;
    private readonly StressTest marginTest;
    private readonly DefaulterSets sets;
    private readonly SystemSweep? system;
    private readonly IPlanner? planner;
    private readonly Worker worker;

    public Sweep(PreparedModel prepared, int size, IPlanner? planner, Worker worker)
    {
        this.planner = planner;
        this.prepared = prepared;
        this.worker = worker;
        var limits = new List<Warning>();
        sets = prepared.Defaults(size, worker);
        size = sets.SweepSize(size, MaxCases, limits);
        if (prepared.Model.Default.IsUnderWay)
        {
            const string Text =
                "The default is under way, so each case bears its own book's loss at the marks, and a price with no mark stays. "
                + "The fills count only in the cases that have all of the model's own defaulters.";
            limits.Add(new(WarningCode.SweepLimited, Text));
        }

        system = planner is null && size >= 2 ? SystemSweep.Of(prepared, limits, worker) : null;
        resources = prepared.Resources(prepared.Home, worker);
        marginTest = new StressTest(prepared.Model.WaterfallMarginLevel);
        Header = new SweepHeader(
            prepared.Model.Conventions,
            prepared.RankBy,
            prepared.Home.Name,
            size,
            [.. sets.Members],
            planner is null ? [.. prepared.Strategies.Select(each => each.Strategy.Name)] : [IPlanner.PlanName],
            prepared.Engine?.Network.Settings.Seed,
            prepared.StressTest.Level,
            [.. prepared.Market.Exchanges.Select(exchange => DepthDescription.Of(exchange).Description)],
            [.. planner?.Warnings() ?? ResultWarnings.OfModel(prepared, worker), .. limits]
        )
        {
            RecommendBy = prepared.RecommendBy,
            Fund = resources.Fund.Amount,
            FundModelled = resources.Fund.Modelled,
            MarginModelled = Array.Exists(prepared.Home.Members, member => member.Given.PostedMargin is null),
            HasClients = prepared.Home.Members.Length < prepared.Home.Participants.Length,
            HasLosses = true,
            Firms = system?.Firms ?? [],
            Exchanges = system is null ? [] : [.. prepared.Market.Exchanges.Select(exchange => exchange.Name)],
            Porting = prepared.Model.Default.Porting?.Describe(),
            Plan = planner is null ? null : prepared.Model.Plan,
            Scenarios = [.. prepared.Model.Waterfall.Scenarios.Select(scenario => scenario.Name)],
        };
    }

    public SweepHeader Header { get; }

    /// <summary>Every case, in order of number.</summary>
    public SweepRow[] All()
    {
        var rows = new SweepRow[Header.Count];
        Run(rows.Length, index => index, row => rows[row.Index] = row);
        return rows;
    }

    /// <summary>Resolves some cases, and hands each to a sink as it is done: in any order, but one at a time.</summary>
    public void Run(int count, Func<int, int> indexAt, Action<SweepRow> sink)
    {
        int batch = planner is null && prepared is { Engine: null, Model.Market: EllipticalMarket } ? CheapBatch : 1;
        Worker nested = worker.Nested;
        var gate = new Lock();
        int done = 0;
        worker.Report?.Invoke(Stage, 0);
        worker.For(
            (count + batch - 1) / batch,
            b =>
            {
                var rows = new SweepRow[Math.Min(batch, count - (b * batch))];
                for (int k = 0; k < rows.Length; k++)
                {
                    rows[k] = Resolve(indexAt((b * batch) + k), nested);
                }

                lock (gate)
                {
                    Array.ForEach(rows, sink);
                    done += rows.Length;
                    worker.Report?.Invoke(Stage, (double)done / count);
                }
            }
        );
    }

    private SweepRow Resolve(int index, Worker nested)
    {
        DefaultCase @default = sets.At(index);
        (PricedDefault Priced, PlanFigures Figures, WarningCode[] Warnings)? plan = planner?.Plan(@default);
        PricedDefault priced = plan?.Priced ?? prepared.Price(@default, prepared.Strategies, nested);
        PricedStrategy best = priced.Best;
        PricedDefault advised = priced.Under(prepared.RecommendBy);
        PricedStrategy recommended = advised.Best;
        DefaultStress stress = prepared.Stress(@default, nested, best.Path);
        double cash = best.Costs.CashCost;
        StressedLosses worst = stress.Worst(cash);
        var reach = WaterfallReach.Of(new LossAllocation(stress, worst));
        double exposure = stress.Exposure(cash);
        var atMargin = new DefaultStress(prepared.Market.Law, marginTest, resources, @default, best.Path);
        List<WarningCode> codes = [.. Codes(priced, stress), .. plan?.Warnings ?? []];
        double unported = Unported(@default, codes, nested) ?? exposure;
        SystemCase? everywhere = system?.Worst(index, Header.Count, codes);
        if (recommended.Name != best.Name || recommended.Takers.FirstOrDefault()?.Name != best.Takers.FirstOrDefault()?.Name)
        {
            codes.Add(WarningCode.RankedByFtp);
        }

        return new SweepRow
        {
            Index = index,
            Strategy = (short)Array.IndexOf(priced.Strategies, best),
            Scenario = (short)worst.Move.Given,
            Warnings = WarningCodes.Of(codes),
            Costs = best.Costs,
            Margin = resources.Margin(@default).Amount,
            StressLoss = worst.StressLoss,
            Exposure = stress.Exposure(0),
            ExposureWithCost = exposure,
            ExposureUnported = unported,
            Loss = worst.Loss,
            Shortfall = worst.Shortfall,
            Reach = reach,
            MarginGap = atMargin.Exposure(cash),
            Plan = plan?.Figures,
            System = everywhere,
            Advice = new SweepAdvice(
                (short)Array.IndexOf(advised.Strategies, recommended),
                recommended.Cost,
                recommended.Costs.CashCost,
                recommended.Costs.CashCost == cash ? reach : WaterfallReach.Of(stress, recommended.Costs.CashCost)
            ),
        };
    }

    private static IEnumerable<WarningCode> Codes(PricedDefault priced, DefaultStress stress) =>
        ResultWarnings.OfDefault(priced).Concat(ResultWarnings.OfStress(stress)).Select(each => each.Code);

    /// <summary>
    /// The exposure with no client ported, whose warnings join the case's. Null if that is the same default, or if Cover-2 does
    /// not ask.
    /// </summary>
    private double? Unported(DefaultCase @default, List<WarningCode> codes, Worker nested)
    {
        if (planner is not null || !Header.HasClients || Header.Size < 2 || @default.Names.Length > 2)
        {
            return null;
        }

        DefaultCase unported = prepared.Accounts(nested).Default(@default.Firms, PortedClients.None);
        if (unported.Accounts.Length == @default.Accounts.Length)
        {
            return null;
        }

        PricedDefault priced = prepared.Price(unported, prepared.Strategies, nested);
        DefaultStress stress = prepared.Stress(unported, nested);
        codes.AddRange(Codes(priced, stress));
        return stress.Exposure(priced.Best.Costs.CashCost);
    }
}
