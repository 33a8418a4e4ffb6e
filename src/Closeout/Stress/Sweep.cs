using Closeout.Models;
using Closeout.Numerics;
using Closeout.Resolutions;
using Closeout.Strategies;
using Closeout.Validation;

namespace Closeout.Stress;

/// <summary>Resolves every set of up to some number of members. Each case depends on its number alone, so any machine can take any case.</summary>
internal sealed class Sweep
{
    public const int MaxCases = 20_000_000;

    /// <summary>Cheap cases are handed to threads this many at a time.</summary>
    private const int CheapBatch = 64;

    private readonly PreparedModel prepared;
    private readonly Resources resources;
    private readonly int[] places;
    private readonly Worker worker;

    public Sweep(Model model, int size, ResolutionOptions options, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(size, 1);
        worker = options.ToWorker(cancellation);
        prepared = new PreparedModel(ModelValidator.Require(model, needsDefaulters: false), options, worker);
        resources = new Resources(prepared);
        FittedExchange home = prepared.Market.Home;
        places = Resources.PossibleDefaulters(prepared.Market.Model);
        int most = Math.Min(size, Math.Min(places.Length, resources.Members.Length - 1));
        string path = $"exchanges[{home.Index}]";
        if (most < 1)
        {
            throw new InvalidModelException(
                path,
                $"a sweep needs a clearing member that is on {Words.Quote(home.Name)} alone, and another to survive it. Add members."
            );
        }

        if (!(Subsets.Count(places.Length, most) <= MaxCases))
        {
            throw new InvalidModelException(
                path,
                $"up to {most} of {places.Length} members make more than the limit of {Words.Count(MaxCases)} cases. Use a smaller --size."
            );
        }

        List<string> warnings = [.. ResolutionWarnings.OfModel(prepared)];
        if (places.Length < resources.Members.Length)
        {
            warnings.Add(
                $"{Words.List(resources.Members.Except(places).Select(place => home.Names[place]))} never default in this sweep: the model excludes a defaulter that is on two exchanges."
            );
        }

        if (most < size)
        {
            warnings.Add($"The sweep stops at {Words.Count(most, "defaulter")}: no more can default and leave a survivor.");
        }

        Header = new SweepHeader(
            model.Conventions,
            options.RankBy,
            home.Name,
            most,
            [.. places.Select(place => home.Names[place])],
            [.. prepared.Plans.Select(plan => plan.Strategy.Name)],
            prepared.Engine?.Network.Settings.Seed,
            Resources.StressLevel(model),
            [.. ResolutionBuilder.Depths(prepared.Market).Select(depth => depth.Description)],
            [.. warnings]
        );
    }

    public SweepHeader Header { get; }

    /// <summary>Every case, in order of number.</summary>
    public SweepCase[] All()
    {
        var cases = new SweepCase[Header.Count];
        Run(cases.Length, index => index, each => cases[each.Index] = each);
        return cases;
    }

    /// <summary>Resolves some cases, and hands each to a sink as it is done: in any order, but one at a time.</summary>
    public void Run(int count, Func<int, int> indexAt, Action<SweepCase> sink)
    {
        int batch = prepared.Engine is null && prepared.Market.Model.Market is EllipticalMarket ? CheapBatch : 1;
        Worker nested = worker.Nested;
        var gate = new Lock();
        int done = 0;
        worker.For(
            (count + batch - 1) / batch,
            b =>
            {
                var cases = new SweepCase[Math.Min(batch, count - (b * batch))];
                for (int k = 0; k < cases.Length; k++)
                {
                    cases[k] = Resolve(indexAt((b * batch) + k), nested);
                }

                lock (gate)
                {
                    Array.ForEach(cases, sink);
                    worker.Report?.Invoke("Resolving defaults", (double)(done += cases.Length) / count);
                }
            }
        );
    }

    private static Doubts DoubtsOf(PricedDefault priced)
    {
        Doubts doubts = Doubts.None;
        foreach (PricedStrategy strategy in priced.Strategies)
        {
            doubts |= strategy.Market.Converged ? Doubts.None : Doubts.Unconverged;
            doubts |= Array.TrueForAll(
                strategy.Market.Trades,
                trade => trade.After is { PositionsUnique: true, PriceUnique: true }
            )
                ? Doubts.None
                : Doubts.NotUnique;
            doubts |= Array.Exists(strategy.Credit.Takers, taker => taker.Trial.Screened) ? Doubts.Screened : Doubts.None;
        }

        if (priced.Credit is { } credit)
        {
            doubts |= credit.WorstRelativeError > credit.Network.Settings.Precision ? Doubts.Imprecise : Doubts.None;
            doubts |= ResolutionWarnings.FundedByCapital(credit).Length > 0 ? Doubts.FundedByCapital : Doubts.None;
        }

        return doubts;
    }

    private SweepCase Resolve(int index, Worker nested)
    {
        var book = new DefaultedBook(
            prepared.Market.Home,
            Array.ConvertAll(Subsets.At(places.Length, index), member => places[member])
        );
        PricedDefault priced = prepared.Price(book, prepared.Plans, nested);
        PricedStrategy best = priced.Best(prepared.RankBy);
        return new SweepCase(
            index,
            (short)Array.IndexOf(prepared.Plans, best.Market.Plan),
            DoubtsOf(priced),
            best.Market.MarketCost,
            best.Ftp,
            best.AllIn,
            best.CreditCost.StandardError,
            resources.Margin(book),
            Resources.StressLoss(prepared.Market, book)
        );
    }
}
