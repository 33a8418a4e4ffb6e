using Closeout.Numerics;

namespace Closeout.Markets;

/// <summary>Draws a list of centred losses jointly, a block of paths at a time. Immutable.</summary>
internal abstract class MarketSampler
{
    /// <summary>Paths in a block.</summary>
    public const int BlockSize = SobolSequence.BlockSize;

    /// <summary>The scratch rows, of a value for each path, that <see cref="Draw"/> needs.</summary>
    public abstract int ScratchRows { get; }

    /// <summary>
    /// False if <see cref="Draw"/> writes no values, and leaves <see cref="Read"/> to work out those that matter.
    /// </summary>
    public virtual bool WritesValues => true;

    /// <summary>Draws each path from the market's law, given that one centred loss stands at a chosen tail probability.</summary>
    /// <param name="conditions">For each path, that centred loss and its tail probability.</param>
    /// <param name="random">The source of everything else.</param>
    /// <param name="scratch">Working space.</param>
    /// <param name="values">May receive a row for each centred loss.</param>
    /// <param name="scenarios">Receives each path's scenario, on a scenario market.</param>
    public abstract void Draw(
        ReadOnlySpan<TailCondition> conditions,
        RandomStream random,
        double[] scratch,
        double[] values,
        int[] scenarios
    );

    /// <summary>For each path, a length such that no centred loss there exceeds that many of its volatilities.</summary>
    public virtual void Lengths(double[] scratch, double[] lengths) => Array.Fill(lengths, double.MaxValue);

    /// <summary>Writes one centred loss's value on each of some paths, from the arrays that <see cref="Draw"/> filled.</summary>
    public virtual void Read(int row, ReadOnlySpan<int> paths, double[] scratch, double[] values, Span<double> read)
    {
        for (int k = 0; k < paths.Length; k++)
        {
            read[k] = values[(row * BlockSize) + paths[k]];
        }
    }
}

/// <summary>The loss in this row takes the value that it exceeds with this probability. A constant loss fixes nothing.</summary>
internal readonly record struct TailCondition(int Row, double Tail);
