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
    public double[][] Values { get; } = Matrices.Zero(layout.AccountCount, Size);

    /// <summary>The loss on each book of claims.</summary>
    public double[][] BookLosses { get; } = Matrices.Zero(layout.BookCount, Size);

    /// <summary>1 where one of the layout's firms defaults, and 0 where it survives.</summary>
    public double[][] Defaults { get; } = Matrices.Zero(layout.Firms.Count, Size);

    /// <summary>The weight wᵢ under each bearer's survival measure, with which a path counts as if the bearer survived.</summary>
    public double[][] Weights { get; } = Matrices.Zero(layout.BearerCount, Size);

    /// <summary>Tₗ = exp(−shiftₗ·ε + strengthₗ·D): path by path, one for each tilt.</summary>
    public double[] Tilts { get; } = new double[Size * DefaultTilt.MaxCount];

    /// <summary>The defaults that have any importance.</summary>
    public Hits Hits { get; } = new();

    /// <summary>A row as vectors. Its length is a constant, so loops over several rows need no bounds checks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Row(double[][] rows, int index) => Lanes.Of(rows[index].AsSpan(0, Size));

    /// <summary>Makes it a block in which nobody has defaulted.</summary>
    public void Clear()
    {
        Matrices.Fill(Values, Unharmed);
        Matrices.Fill(BookLosses, 0);
        Matrices.Fill(Defaults, 0);
        Matrices.Fill(Weights, 0);
        Hits.Count = 0;
    }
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
