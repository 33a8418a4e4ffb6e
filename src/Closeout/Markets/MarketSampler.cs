using Closeout.Numerics;

namespace Closeout.Markets;

/// <summary>Draws a list of centred losses jointly, a block of paths at a time. Immutable.</summary>
internal abstract class MarketSampler
{
    /// <summary>Paths in a block. Arrays hold a row of this many values for each centred loss.</summary>
    public const int BlockSize = 128;

    /// <summary>The scratch rows that <see cref="Draw"/> needs.</summary>
    public abstract int ScratchRows { get; }

    /// <summary>Draws each path from the market's law, given that one centred loss stands at a chosen tail probability.</summary>
    /// <param name="conditions">For each path, that centred loss and its tail probability.</param>
    /// <param name="random">The source of everything else.</param>
    /// <param name="scratch">Working space.</param>
    /// <param name="values">Receives a row for each centred loss.</param>
    /// <param name="scenarios">Receives each path's scenario, on a scenario market.</param>
    public abstract void Draw(
        ReadOnlySpan<TailCondition> conditions,
        RandomStream random,
        double[] scratch,
        double[] values,
        int[] scenarios
    );
}

/// <summary>The loss in this row takes the value that it exceeds with this probability. A constant loss fixes nothing.</summary>
internal readonly record struct TailCondition(int Row, double Tail);
