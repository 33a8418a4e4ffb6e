using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Resolutions;
using Closeout.Strategies;
using Closeout.Waterfalls;

namespace Closeout.Stress;

/// <summary>Resolves every set of up to some number of members. Each case depends on its number alone, so any machine can take any case.</summary>
internal sealed class Sweep
{
    public const int MaxCases = 20_000_000;

    /// <summary>Cheap cases are handed to threads this many at a time.</summary>
    private const int CheapBatch = 64;

    private const string Stage = "Resolving defaults";

    private readonly PreparedModel prepared;
    private readonly Resources resources;
    private readonly FittedParticipant[] members;
    private readonly Worker worker;

    public Sweep(PreparedModel prepared, int size, Worker worker)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(size, 1);
        this.prepared = prepared;
        this.worker = worker;
        FittedExchange home = prepared.Market.Home;
        members = prepared.Market.PossibleDefaulters;
        int most = Math.Min(size, Math.Min(members.Length, home.Members.Length - 1));
        string path = $"exchanges[{home.Index}]";
        if (most < 1)
        {
            throw new InvalidModelException(
                path,
                $"a sweep needs a clearing member that is on {Words.Quote(home.Name)} alone, and another to survive it. Add members."
            );
        }

        if (!(Subsets.Count(members.Length, most) <= MaxCases))
        {
            throw new InvalidModelException(
                path,
                $"up to {most} of {members.Length} members make more than the limit of {Words.Count(MaxCases)} cases. Use a smaller --size."
            );
        }

        resources = prepared.Resources(worker);
        List<Warning> warnings = ResultWarnings.OfModel(prepared, worker);
        if (members.Length < home.Members.Length)
        {
            string names = Words.List(home.Members.Except(members).Select(member => member.Name));
            string text = $"{names} never default in this sweep: the model excludes a defaulter that is on two exchanges.";
            warnings.Add(new(WarningCode.SweepLimited, text));
        }

        if (most < size)
        {
            string text = $"The sweep stops at {Words.Count(most, "defaulter")}: no more can default and leave a survivor.";
            warnings.Add(new(WarningCode.SweepLimited, text));
        }

        Header = new SweepHeader(
            prepared.Model.Conventions,
            prepared.RankBy,
            home.Name,
            most,
            [.. members.Select(member => member.Name)],
            [.. prepared.Strategies.Select(each => each.Strategy.Name)],
            prepared.Engine?.Network.Settings.Seed,
            resources.StressLevel,
            [.. prepared.Market.Exchanges.Select(exchange => DepthDescription.Of(exchange).Description)],
            [.. warnings]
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
        var book = new DefaultedBook(prepared.Market.Home, Array.ConvertAll(Subsets.At(members.Length, index), k => members[k]));
        PricedDefault priced = prepared.Price(book, prepared.Strategies, nested);
        PricedStrategy best = priced.Best;
        PricedDefault advised = priced.Under(prepared.RecommendBy);
        PricedStrategy recommended = advised.Best;
        var stress = new DefaultStress(prepared.Market.Law, resources, book);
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
            Margin = resources.Margin(book),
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
