namespace Closeout.Models;

/// <summary>The days, the limits and the assumed price impact of a close-out plan.</summary>
public sealed record PlanSettings
{
    /// <summary>The most days that a plan may have.</summary>
    public static int MaxDays => 60;

    /// <summary>The days of trading. What is left at the end of the last is auctioned.</summary>
    public int Days { get; init; } = 3;

    /// <summary>The days that remain. Null is <see cref="Days"/>, less the dates that have fills, and at least 1.</summary>
    public int? DaysLeft { get; init; }

    /// <summary>The days at risk before the first trade. A default that is under way has none.</summary>
    public double Delay { get; init; } = 1;

    /// <summary>The largest share of a contract's daily volume that may be traded in a day.</summary>
    public double Participation { get; init; } = 0.25;

    /// <summary>
    /// The average cost of each unit in a trade of a whole day's volume, beyond the spread, in daily standard deviations.
    /// </summary>
    public double Impact { get; init; } = 0.7;

    /// <summary>That cost grows as this power of the share of volume. One half is the square-root law.</summary>
    public double Exponent { get; init; } = 0.5;

    /// <summary>False requires the book to be flat by the last day.</summary>
    public bool Auction { get; init; } = true;

    /// <summary>The lots of the auction.</summary>
    public int Lots { get; init; } = 10;

    /// <summary>At least two surviving clearing members of the home exchange, or outsiders. Empty is all those members.</summary>
    public ImmutableArray<string> Bidders { get; init => field = value.OrEmpty(); } = [];

    /// <summary>The share by which the objective may exceed the least, so that the plan trades in few contracts.</summary>
    public double Within { get; init; }

    /// <summary>The contracts that may be traded. Empty is all that have a volume.</summary>
    public ImmutableArray<string> Trade { get; init => field = value.OrEmpty(); } = [];
}
