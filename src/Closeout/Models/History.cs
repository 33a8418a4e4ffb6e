namespace Closeout.Models;

/// <summary>
/// The past of a market's risk factors, and how its law is estimated from them. The market's own kind says whether that gives a
/// covariance or scenarios, and <see cref="Market.MovesAreRelative"/> whether a change is a ratio or a difference.
/// </summary>
/// <param name="Dates">Oldest first.</param>
/// <param name="Series">For each underlying, or for each asset if the market has none, its level on each date.</param>
public sealed record History(ImmutableArray<DateOnly> Dates, ImmutableArray<ImmutableArray<double>> Series)
{
    /// <summary>The weight of a change against that of one a date later, in a factor's recent volatility. Null is off.</summary>
    public double? Decay { get; init; }

    /// <summary>The share by which a covariance's correlations are shrunk towards 0. Null estimates the best.</summary>
    public double? Shrinkage { get; init; } = 0;
}

/// <summary>The windows of a history that a close-out is replayed through.</summary>
public sealed record ReplaySettings
{
    /// <summary>The first start date. Null is the earliest that the history allows.</summary>
    public DateOnly? From { get; init; }

    /// <summary>The last start date. Null is the latest that it allows.</summary>
    public DateOnly? To { get; init; }

    /// <summary>
    /// The daily changes, up to each start date, that its law is estimated from. Null keeps the model's own law.
    /// </summary>
    public int? Window { get; init; } = 250;
}
