namespace Closeout.Models;

/// <summary>The days, the limits and the assumed price impact of a close-out plan.</summary>
public sealed record PlanSettings
{
    /// <summary>The most days that a plan may have.</summary>
    public static int MaxDays => 60;

    /// <summary>The days of trading. What is left at the end of the last is auctioned.</summary>
    public int Days { get; init; } = 3;

    /// <summary>The days at risk before the first trade.</summary>
    public double Delay { get; init; } = 1;

    /// <summary>The largest share of a contract's daily volume that may be traded in a day.</summary>
    public double Participation { get; init; } = 0.25;

    /// <summary>Trading a whole day's volume moves the price by this many daily standard deviations.</summary>
    public double Impact { get; init; } = 0.7;

    /// <summary>Impact grows as this power of the share of volume. One half is the square-root law.</summary>
    public double Exponent { get; init; } = 0.5;

    /// <summary>False requires the book to be flat by the last day.</summary>
    public bool Auction { get; init; } = true;

    /// <summary>The lots of the auction.</summary>
    public int Lots { get; init; } = 10;

    /// <summary>At least two surviving clearing members of the home exchange, or outsiders. Empty is all those members.</summary>
    public ImmutableArray<string> Bidders { get; init => field = value.OrEmpty(); } = [];
}
