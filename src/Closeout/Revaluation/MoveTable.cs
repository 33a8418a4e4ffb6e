namespace Closeout.Revaluation;

/// <summary>
/// How one unit of each contract moves in each of some cases: a market's scenarios, or its named stresses. A wide market's table
/// would fill the memory, so it is only ever read a contract at a time. It is safe to share between threads.
/// </summary>
internal abstract class MoveTable
{
    public abstract int Cases { get; }

    /// <summary>A reader for one thread. It is quickest on contracts in rising order.</summary>
    public abstract MoveReader Open();
}

/// <summary>Reads a <see cref="MoveTable"/>. What it gives for a contract never depends on what it has read before.</summary>
internal abstract class MoveReader
{
    /// <summary>The contract's move in each case, in the market's currency. The next call may write over it.</summary>
    public abstract ReadOnlySpan<double> Read(int contract);
}
