using Closeout.Numerics;

namespace Closeout.Markets;

/// <summary>
/// Draws the market a block of paths at a time, and reads a list of centred losses on the paths that ask for them. Immutable.
/// </summary>
internal abstract class MarketSampler
{
    /// <summary>Paths in a block.</summary>
    public const int BlockSize = SobolSequence.BlockSize;

    public abstract MarketBlock NewBlock();

    /// <summary>Draws each path from the market's law, given that one centred loss stands at a chosen tail probability.</summary>
    /// <param name="conditions">For each path, that centred loss and its tail probability.</param>
    /// <param name="random">The source of everything else.</param>
    /// <param name="block">Receives the paths.</param>
    public abstract void Draw(ReadOnlySpan<TailCondition> conditions, RandomStream random, MarketBlock block);

    /// <summary>For each path, a length such that no centred loss there exceeds that many of its volatilities.</summary>
    public virtual void Lengths(MarketBlock block, double[] lengths) => Array.Fill(lengths, double.MaxValue);

    /// <summary>Writes one centred loss's value on each of some paths.</summary>
    public abstract void Read(int row, ReadOnlySpan<int> paths, MarketBlock block, Span<double> read);
}

/// <summary>The market on a block of paths.</summary>
internal sealed class MarketBlock(int factors)
{
    /// <summary>On a normal or Student market, a row of factors for each path.</summary>
    public double[][] Factors { get; } = Matrices.Zero(MarketSampler.BlockSize, Lanes.Pad(factors));

    /// <summary>On a scenario market, each path's scenario.</summary>
    public int[] Scenarios { get; } = new int[MarketSampler.BlockSize];
}

/// <summary>The loss in this row takes the value that it exceeds with this probability. A constant loss fixes nothing.</summary>
internal readonly record struct TailCondition(int Row, double Tail);
