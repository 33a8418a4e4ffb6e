using Closeout.Numerics;

namespace Closeout.Markets;

/// <summary>Draws a list of swings jointly, a block of paths at a time. Immutable.</summary>
internal abstract class MarketSampler
{
    /// <summary>Paths in a block. Arrays hold a row of this many values for each swing.</summary>
    public const int BlockSize = 128;

    /// <summary>The scratch rows that <see cref="Draw"/> needs.</summary>
    public abstract int ScratchRows { get; }

    /// <summary>Draws each path from the market's law, given that one swing stands at a chosen place in its tail.</summary>
    /// <param name="conditions">For each path, that swing and its tail probability.</param>
    /// <param name="random">The source of everything else.</param>
    /// <param name="scratch">Working space.</param>
    /// <param name="values">Receives a row for each swing.</param>
    /// <param name="scenarios">Receives each path's scenario, on a scenario market.</param>
    public abstract void Draw(
        ReadOnlySpan<TailCondition> conditions,
        RandomStream random,
        double[] scratch,
        double[] values,
        int[] scenarios
    );
}

/// <summary>The swing at this index takes the value that it exceeds with this probability. A constant swing fixes nothing.</summary>
internal readonly record struct TailCondition(int Swing, double Tail);
