using System.Numerics.Tensors;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Revaluation;

namespace Closeout.Markets;

/// <summary>
/// A table of scenarios, centred: those of the contracts, or those of the risk factors on which they are revalued. Scenarios
/// with no weight are left out.
/// </summary>
internal sealed class ScenarioLaw : MarketLaw
{
    private readonly ScenarioMarket market;
    private readonly int[] kept;
    private readonly Worker threads;

    /// <summary>The mean of each column of the table.</summary>
    private readonly double[] levels;

    /// <summary>Null unless the table is of risk factors.</summary>
    private readonly PricedContracts? contracts;

    public ScenarioLaw(ScenarioMarket market, Worker worker)
        : base(market)
    {
        this.market = market;

        // The law outlives the call that made it, and so its cancellation.
        threads = Worker.Serial with { Threads = worker.Threads };
        (kept, Probabilities) = Weigh(market);
        levels = Levels(market);
        contracts = market.Underlyings.IsEmpty ? null : new PricedContracts(market, levels, worker);
        Mean = contracts?.Prices ?? levels;
        Moves = contracts?.Moves([.. market.Payoffs.Select(Centre)]) ?? new OwnMoves(this);
    }

    public ImmutableArray<string> Assets => market.Assets;

    public override double[] Mean { get; }

    public double[] Probabilities { get; }

    /// <summary>P − μ, but for a constant in each contract: an option's moves have a mean, which stands for its decay.</summary>
    public MoveTable Moves { get; }

    /// <summary>True if the table is of risk factors.</summary>
    public bool IsRevalued => contracts is not null;

    /// <summary>
    /// True if it has options, or very many contracts. Most are then portfolios of others, which is no news.
    /// </summary>
    public bool IsChain => contracts is { HasOptions: true } || market.IsWide;

    public override IReadOnlyList<Warning> Warnings => contracts?.Warnings ?? [];

    /// <summary>The standard deviation of each risk factor.</summary>
    private Dictionary<string, double> StandardMoves =>
        field ??= market.Underlyings.Zip(FactorVolatilities()).ToDictionary();

    private Dictionary<string, int> Places => field ??= Assets.Index().ToDictionary(each => each.Item, each => each.Index);

    /// <summary>The mean of each column of a sound table.</summary>
    public static double[] Levels(ScenarioMarket market)
    {
        (int[] kept, double[] probabilities) = Weigh(market);
        var scratch = new double[kept.Length];
        return [.. market.Payoffs.Select(column => MeanOf(Gather(column, kept, scratch), probabilities, scratch))];
    }

    public override ScenarioLoss Loss(Book position) =>
        position.Recall<ScenarioLoss>(this)
        ?? position.Remember(this, new ScenarioLoss(Probabilities, Centred(position.Gains(Moves), -1)));

    public override void Revalue(Book[] books, Worker worker) => Book.Revalue(books, Moves, worker);

    public override MarkedContracts Marked() => new(market, levels, Mean, contracts);

    public override double[] FactorVolatilities() =>
        [.. market.Payoffs.Select(column => TailStatistics.Volatility(Centre(column), Probabilities))];

    public override double[] Volatilities(int[] assets) =>
        Moves.Each(assets, moves => TailStatistics.Volatility(moves, Probabilities), threads);

    public override double[] Covariances(CentredLoss loss) =>
        WeightedMoves(Vectors.Multiply(Probabilities, ((ScenarioLoss)loss).Values));

    /// <summary>Weights that add up to 0, and so give the same on <see cref="Moves"/> as these do on P − μ.</summary>
    public double[] Balanced(double[] weights) => Vectors.Combine(weights, -Vectors.Sum(weights), Probabilities);

    /// <summary>For each contract, Σ weight·(P − μ).</summary>
    public double[] WeightedMoves(double[] weights)
    {
        double[] balanced = Balanced(weights);
        return Vectors.MaxAbs(weights) == 0
            ? new double[Mean.Length]
            : Moves.Each([.. Enumerable.Range(0, Mean.Length)], moves => Vectors.Dot(balanced, moves), threads);
    }

    /// <summary>
    /// For each of some contracts, P − μ times the root of each probability: a row of a root of the covariance.
    /// </summary>
    public double[][] Roots(int[] assets)
    {
        double[] roots = Array.ConvertAll(Probabilities, Math.Sqrt);
        return Moves.Each(assets, moves => Vectors.Multiply(roots, Centred(moves, 1)), threads);
    }

    /// <summary>The size of the figures that a contract's moves are differences of, and so the scale of their rounding.</summary>
    public double Magnitude(int asset)
    {
        Contract? contract = contracts is null ? null : market.Contracts[asset];
        return Math.Abs(Mean[asset]) + (contract?.Option is { } option ? option.FxRate * Math.Abs(option.Strike) : 0);
    }

    public override ImmutableArray<Greeks> Greeks(Book book) =>
        contracts is { HasOptions: true } ? [.. contracts.Greeks(book.Units).Select(WithStandardMove)] : [];

    public override MoveTable Stressed(IReadOnlyList<StressScenario> stresses, Prices price) =>
        IsRevalued ? Revalued(stresses, [1], price) : base.Stressed(stresses, price);

    /// <summary>
    /// Each multiple of each stress of the risk factors. A contract is revalued in full, with no centring, unless the stress has
    /// its own move.
    /// </summary>
    public MoveTable Revalued(IReadOnlyList<StressScenario> stresses, double[] multiples, Prices price)
    {
        double[][] byCase = [.. stresses.SelectMany(_ => multiples, (stress, times) => Vectors.Scale(times, stress.At(levels)))];
        IEnumerable<(int Contract, int Stress, double Move)> own =
            from k in Enumerable.Range(0, stresses.Count)
            from given in stresses[k].OwnMoves
            let j = Places[given.Asset]
            select (j, k, given.Move + (given.RelativeMove * price.Values[j]));
        return new OverriddenMoves(
            contracts!.Moves(Matrices.Transpose(byCase, levels.Length)),
            own.ToLookup(each => each.Contract, each => (each.Stress, each.Move)),
            multiples
        );
    }

    public override CentredLoss Deviation(Receivable receivable) =>
        new ScenarioLoss(Probabilities, Centre(((ScenarioReceivable)receivable).Values));

    public override double Expected(Receivable receivable)
    {
        var scratch = new double[kept.Length];
        return MeanOf(Gather(((ScenarioReceivable)receivable).Values, kept, scratch), Probabilities, scratch);
    }

    public override MarketSampler Sampler(IReadOnlyList<CentredLoss> losses) =>
        new TableSampler([.. losses.Cast<ScenarioLoss>()]);

    /// <summary>A column of the table as moves about its mean.</summary>
    public double[] Centre(ImmutableArray<double> column) => Centred(Gather(column, kept, new double[kept.Length]), Scale);

    private Greeks WithStandardMove(Greeks greeks) =>
        new(greeks.Name, greeks.Delta, greeks.Gamma, greeks.Vega) { StandardMove = StandardMoves[greeks.Name] };

    private static (int[] Kept, double[] Probabilities) Weigh(ScenarioMarket market)
    {
        int count = market.Payoffs[0].Length;
        int[] kept = [.. Enumerable.Range(0, count).Where(s => market.Weights.IsEmpty || market.Weights[s] > 0)];
        double total = market.Weights.IsEmpty ? kept.Length : market.Weights.Sum();
        return (kept, Array.ConvertAll(kept, s => (market.Weights.IsEmpty ? 1 : market.Weights[s]) / total));
    }

    /// <summary>The scenarios that have a weight. The buffer is used only if some have none.</summary>
    private static ReadOnlySpan<double> Gather(ImmutableArray<double> column, int[] kept, double[] buffer)
    {
        if (kept.Length == column.Length)
        {
            return column.AsSpan();
        }

        for (int s = 0; s < kept.Length; s++)
        {
            buffer[s] = column[kept[s]];
        }

        return buffer;
    }

    /// <summary>Summed about the first value, so that a constant has exactly that mean.</summary>
    private static double MeanOf(ReadOnlySpan<double> values, double[] probabilities, double[] scratch)
    {
        double first = values[0];
        TensorPrimitives.Subtract(values, first, scratch);
        return first + Vectors.Dot(probabilities, scratch);
    }

    /// <summary>factor·(x − E[x]).</summary>
    private double[] Centred(ReadOnlySpan<double> values, double factor)
    {
        var centred = new double[values.Length];
        TensorPrimitives.Subtract(values, MeanOf(values, Probabilities, centred), centred);
        return Vectors.Scale(factor, centred);
    }

    /// <summary>The contracts' own columns, centred as they are read, so that a wide table is not held twice.</summary>
    private sealed class OwnMoves(ScenarioLaw law) : MoveTable
    {
        public override int Cases => law.kept.Length;

        public override MoveReader Open() => new Reader(law, new double[Cases]);

        private sealed class Reader(ScenarioLaw law, double[] moves) : MoveReader
        {
            public override ReadOnlySpan<double> Read(int contract)
            {
                ReadOnlySpan<double> payoffs = Gather(law.market.Payoffs[contract], law.kept, moves);
                Vectors.Rescale(payoffs, law.levels[contract], law.Scale, moves);
                return moves;
            }
        }
    }

    private sealed class TableSampler(ScenarioLoss[] losses) : MarketSampler
    {
        public override MarketBlock NewBlock() => new(0);

        public override void Draw(ReadOnlySpan<TailCondition> conditions, RandomStream random, MarketBlock block)
        {
            for (int path = 0; path < BlockSize; path++)
            {
                block.Scenarios[path] = losses[conditions[path].Row].ScenarioAt(conditions[path].Tail);
            }
        }

        public override void Read(int row, ReadOnlySpan<int> paths, MarketBlock block, Span<double> read)
        {
            double[] column = losses[row].Values;
            for (int k = 0; k < paths.Length; k++)
            {
                read[k] = column[block.Scenarios[paths[k]]];
            }
        }
    }
}
