using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Resolutions;
using Closeout.Strategies;
using Closeout.Waterfalls;

namespace Closeout.Stress;

/// <summary>
/// Resolves every set of up to some number of members. Each case depends on its number alone, so any machine can take any
/// case.
/// </summary>
internal sealed class Sweep
{
    public const int MaxCases = 20_000_000;

    /// <summary>Cheap cases are handed to threads this many at a time.</summary>
    private const int CheapBatch = 64;

    private const string Stage = "Resolving defaults";

    private readonly PreparedModel prepared;
    private readonly Resources resources;
    private readonly DefaulterSets sets;
    private readonly Worker worker;

    public Sweep(PreparedModel prepared, int size, Worker worker)
    {
        this.prepared = prepared;
        this.worker = worker;
        var limits = new List<Warning>();
        sets = new DefaulterSets(prepared.Market, prepared.Home);
        size = sets.SweepSize(size, MaxCases, limits);
        resources = prepared.Resources(prepared.Home, worker);
        Header = new SweepHeader(
            prepared.Model.Conventions,
            prepared.RankBy,
            prepared.Home.Name,
            size,
            [.. sets.Members],
            [.. prepared.Strategies.Select(each => each.Strategy.Name)],
            prepared.Engine?.Network.Settings.Seed,
            resources.StressLevel,
            [.. prepared.Market.Exchanges.Select(exchange => DepthDescription.Of(exchange).Description)],
            [.. ResultWarnings.OfModel(prepared, worker), .. limits]
        )
        {
            RecommendBy = prepared.RecommendBy,
            Fund = resources.Fund,
            Scenarios = [.. prepared.Model.Waterfall.Scenarios.Select(scenario => scenario.Name)],
        };
    }

    public SweepHeader Header { get; }

    public SweepResult All()
    {
        var rows = new SweepRow[Header.Count];
        Run(rows.Length, index => index, row => rows[row.Index] = row);
        return new SweepResult(Header, rows);
    }

    /// <summary>Resolves some cases, and hands each to a sink as it is done: in any order, but one at a time.</summary>
    public void Run(int count, Func<int, int> indexAt, Action<SweepRow> sink)
    {
        int batch = prepared.Engine is null && prepared.Model.Market is EllipticalMarket ? CheapBatch : 1;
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
        PricedDefault priced = prepared.Price(@default, prepared.Strategies, nested);
        PricedStrategy best = priced.Best;
        PricedDefault advised = priced.Under(prepared.RecommendBy);
        PricedStrategy recommended = advised.Best;
        DefaultStress stress = prepared.Stress(@default, nested, best.Path);
        double cash = best.Costs.CashCost;
        StressedLosses worst = stress.Worst(cash);
        List<WarningCode> codes =
        [
            .. ResultWarnings.OfDefault(priced).Concat(ResultWarnings.OfStress(stress)).Select(each => each.Code),
        ];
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
            Margin = resources.Margin(@default),
            StressLoss = worst.StressLoss,
            Exposure = stress.Exposure(0),
            ExposureWithCost = stress.Exposure(cash),
            Advice = new SweepAdvice(
                (short)Array.IndexOf(advised.Strategies, recommended),
                recommended.Cost,
                recommended.Costs.CashCost,
                WaterfallReach.Of(stress, recommended.Costs.CashCost)
            ),
        };
    }
}
