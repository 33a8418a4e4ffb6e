using System.Numerics;
using System.Runtime.CompilerServices;
using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>A block of weighted paths that every state shares. Most arrays hold one row of paths for each item.</summary>
internal sealed class PathBlock(PathLayout layout)
{
    public const int Size = MarketSampler.BlockSize;

    /// <summary>A gain so large that no cost turns it into a loss.</summary>
    public const double Unharmed = -1e300;

    /// <summary>
    /// The centred loss of each account at a clearing house. Where its member survives, it is <see cref="Unharmed"/>.
    /// </summary>
    public double[] Values { get; } = Rows(layout.AccountCount);

    /// <summary>The loss on each book of claims.</summary>
    public double[] BookLosses { get; } = Rows(layout.BookCount);

    /// <summary>1 where one of the layout's firms defaults, and 0 where it survives.</summary>
    public double[] Defaults { get; } = Rows(layout.Firms.Count);

    /// <summary>The weight wᵢ under each bearer's survival measure, with which a path counts as if the bearer survived.</summary>
    public double[] Weights { get; } = Rows(layout.BearerCount);

    /// <summary>Tₗ = exp(−shiftₗ·ε + strengthₗ·D): path by path, one for each tilt.</summary>
    public double[] Tilts { get; } = new double[Size * DefaultTilt.MaxCount];

    /// <summary>The defaults that have any importance.</summary>
    public Hits Hits { get; } = new();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Row(double[] rows, int index) => Lanes.Of(rows.AsSpan(index * Size, Size));

    /// <summary>Drawing a block writes every number, so they need not be cleared.</summary>
    private static double[] Rows(int count) => GC.AllocateUninitializedArray<double>(count * Size);
}

/// <summary>A number for each shape of importance.</summary>
[InlineArray(LossSource.ShapeCount)]
internal struct ByShape
{
    private double first;
}

/// <summary>An obligor's default on one path, with the importance Hᵢₛ of its sources there.</summary>
internal struct Hit
{
    public int Obligor;
    public int Path;
    public ByShape Importance;
}

/// <summary>A growing list of hits, in which one obligor's lie together.</summary>
internal sealed class Hits
{
    private Hit[] items = [];

    public int Count { get; set; }

    public ReadOnlySpan<Hit> All => items.AsSpan(0, Count);

    /// <summary>Places after the last hit. Those that are filled become hits when they are counted.</summary>
    public Span<Hit> Room(int count)
    {
        if (Count + count > items.Length)
        {
            Array.Resize(ref items, 2 * (Count + count));
        }

        return items.AsSpan(Count, count);
    }
}
