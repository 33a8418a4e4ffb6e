namespace Closeout.Models;

/// <summary>What the defaulters' book lost on one date: the variation margin that the clearing house had to pay for it.</summary>
public sealed class DailyLoss
{
    internal DailyLoss(DateOnly date) => Date = date;

    /// <summary>A date with marks or fills.</summary>
    public DateOnly Date { get; }

    /// <summary>False if it has only fills, which are then valued at the marks before them.</summary>
    public bool Marked { get; internal init; }

    /// <summary>How many fills it has.</summary>
    public int Fills { get; internal init; }

    /// <summary>The loss on what was held that morning, as the marks moved.</summary>
    public double MarketLoss { get; internal init; }

    /// <summary>The loss on that day's fills, from their prices to that evening's marks.</summary>
    public double FillLoss { get; internal init; }

    /// <summary>The fees on those fills.</summary>
    public double Fees { get; internal init; }

    /// <summary>Those three together. A gain is negative.</summary>
    public double Loss => MarketLoss + FillLoss + Fees;

    /// <summary>The sum of that and every earlier date's.</summary>
    public double LossSoFar { get; internal init; }
}
