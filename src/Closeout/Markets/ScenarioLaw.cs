using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Markets;

/// <summary>A table of scenarios, centred. Scenarios with no weight are left out.</summary>
internal sealed class ScenarioLaw : MarketLaw
{
    private readonly int[] kept;

    public ScenarioLaw(ScenarioMarket market)
        : base(market)
    {
        Assets = market.Assets;
        kept = [.. Enumerable.Range(0, market.Payoffs[0].Length).Where(s => market.Weights.IsEmpty || market.Weights[s] > 0)];
        double total = market.Weights.IsEmpty ? kept.Length : market.Weights.Sum();
        Probabilities = Array.ConvertAll(kept, s => (market.Weights.IsEmpty ? 1 : market.Weights[s]) / total);
        Mean = [.. market.Payoffs.Select(MeanOf)];
        Moves = [.. market.Payoffs.Select(Centre)];
    }

    public ImmutableArray<string> Assets { get; }

    public override double[] Mean { get; }

    public double[] Probabilities { get; }

    /// <summary>For each asset, P − μ in each scenario.</summary>
    public double[][] Moves { get; }

    public override CentredLoss Loss(ReadOnlySpan<double> position)
    {
        var values = new double[kept.Length];
        for (int j = 0; j < Moves.Length; j++)
        {
            Vectors.AddScaled(values, -position[j], Moves[j]);
        }

        return new ScenarioLoss(Probabilities, values);
    }

    public override CentredLoss Deviation(Receivable receivable) =>
        new ScenarioLoss(Probabilities, Centre(((ScenarioReceivable)receivable).Values));

    public override double Expected(Receivable receivable) => MeanOf(((ScenarioReceivable)receivable).Values);

    public override MarketSampler Sampler(IReadOnlyList<CentredLoss> losses) =>
        new TableSampler([.. losses.Cast<ScenarioLoss>()]);

    public double[] Centre(ImmutableArray<double> column)
    {
        double mean = MeanOf(column);
        return Array.ConvertAll(kept, s => Scale * (column[s] - mean));
    }

    /// <summary>Summed about the first value, so that a constant column has exactly that mean.</summary>
    private double MeanOf(ImmutableArray<double> column)
    {
        double first = column[kept[0]];
        return first + Vectors.Dot(Probabilities, Array.ConvertAll(kept, s => column[s] - first));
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
