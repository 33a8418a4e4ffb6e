namespace Closeout.Models;

/// <summary>A hedger on one exchange. One name on two exchanges is one firm.</summary>
/// <param name="Name">Kept as written. <c>CCP</c> is reserved.</param>
/// <param name="Exposure">Its receivable, its OTC book or its observed position.</param>
public sealed record Participant(string Name, Exposure Exposure)
{
    /// <summary>What it minimises; expected shortfall at 0.975 unless given.</summary>
    public RiskMeasure Risk { get; init; } = RiskMeasure.Default;

    /// <summary>Over the credit horizon, in [0, 1). Null takes that of the credit settings.</summary>
    public double? DefaultProbability { get; init; }

    /// <summary>Makes it a client. Null is a clearing member.</summary>
    public Clearing? ClearsThrough { get; init; }

    /// <summary>
    /// The margin actually posted, for the waterfall: on a member's house account, or on all of a client's accounts. It is after
    /// haircuts, and without any margin held against the value of options. Null takes the model's.
    /// </summary>
    public double? PostedMargin { get; init; }

    /// <summary>Its actual default fund contribution, for the waterfall. Null takes the model's.</summary>
    public double? PostedContribution { get; init; }
}

/// <summary>How a client reaches the clearing house.</summary>
public abstract record Clearing
{
    private protected Clearing() { }
}

/// <summary>Through given members.</summary>
/// <param name="Shares">They add up to 1.</param>
public sealed record FixedClearing(ImmutableArray<ClearingShare> Shares) : Clearing;

/// <summary>Through the one member that makes total XVA least before the default.</summary>
public sealed record BestClearing : Clearing;

/// <summary>The part of a client's position that one member clears.</summary>
/// <param name="Member">A clearing member of the client's exchange.</param>
/// <param name="Share">In [0, 1].</param>
public sealed record ClearingShare(string Member, double Share);
