using Closeout.Numerics;

namespace Closeout.Resolutions;

/// <summary>The cost that orders strategies and chooses takers.</summary>
public enum RankBy
{
    /// <summary>The paper's funds transfer price: market cost plus credit cost.</summary>
    Ftp,

    /// <summary>FTP plus basis plus the taker's risk.</summary>
    AllIn,

    /// <summary>What the clearing house itself pays.</summary>
    Cash,
}

/// <summary>How to run a calculation. The thread count never changes a result.</summary>
public sealed record ResolutionOptions
{
    /// <summary>
    /// The cost that orders strategies, chooses takers and recommends. Unless it is set, <see cref="Models.Model.RankBy"/>
    /// decides.
    /// </summary>
    public RankBy RankBy
    {
        get => NamedRankBy ?? RankBy.Ftp;
        init => NamedRankBy = value;
    }

    /// <summary>Leaves out credit cost, and so auctions without lots, even when the model has credit settings.</summary>
    public bool MarketOnly { get; init; }

    /// <summary>The most threads to use. Null is every core.</summary>
    public int? Threads { get; init; }

    /// <summary>Told how far long work has come. It may be called from any thread.</summary>
    public IProgress<WorkProgress>? Progress { get; init; }

    internal RankBy? NamedRankBy { get; private init; }

    internal Worker ToWorker(CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Threads ?? 1, 1, nameof(Threads));
        return new Worker(
            Threads ?? Environment.ProcessorCount,
            Progress is { } sink ? (stage, done) => sink.Report(new(stage, done)) : null,
            cancellation
        );
    }
}

/// <summary>How far a calculation has come.</summary>
/// <param name="Stage">What is being done, in a few words.</param>
/// <param name="Fraction">An estimate of the part of this stage that is done, from 0 to 1.</param>
public readonly record struct WorkProgress(string Stage, double Fraction);
