using System.Numerics;
using System.Runtime.CompilerServices;
using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>A block of weighted paths that every state shares. Each array holds one row of paths for each item.</summary>
internal sealed class PathBlock(int losses, int obligors, int firms)
{
    public const int Size = MarketSampler.BlockSize;

    /// <summary>Each centred loss's value.</summary>
    public double[] Values { get; } = new double[losses * Size];

    /// <summary>1 where an obligor defaults, and 0 where it survives.</summary>
    public double[] Defaults { get; } = new double[obligors * Size];

    /// <summary>The weight wᵢ under each firm's survival measure, with which a path counts as if the firm survived.</summary>
    public double[] Weights { get; } = new double[firms * Size];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Row(double[] rows, int index) => Lanes.Of(rows.AsSpan(index * Size, Size));
}

/// <summary>Numbers the centred losses that a simulation must draw. States share most of theirs.</summary>
internal sealed class LossIndex
{
    private readonly Dictionary<CentredLoss, int> rows = [];
    private readonly List<CentredLoss> losses = [];

    public IReadOnlyList<CentredLoss> Losses => losses;

    public int Row(CentredLoss loss)
    {
        if (rows.TryAdd(loss, losses.Count))
        {
            losses.Add(loss);
        }

        return rows[loss];
    }
}
