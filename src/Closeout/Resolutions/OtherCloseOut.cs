namespace Closeout.Resolutions;

/// <summary>Another clearing house's liquidation of the same defaulters, on its own exchange.</summary>
public sealed class OtherCloseOut
{
    internal OtherCloseOut(ExchangeEquilibrium after) => After = after;

    /// <summary>Its exchange.</summary>
    public string Name => After.Exchange;

    /// <summary>Its members that default.</summary>
    public ImmutableArray<string> Defaulters { get; internal init; } = [];

    /// <summary>The market cost on its exchange.</summary>
    public double MarketCost { get; internal init; }

    /// <summary>What it pays.</summary>
    public double CashCost { get; internal init; }

    /// <summary>The change in all survivors' XVA as its defaulters leave and it trades. 0 without credit cost.</summary>
    public double CreditCost { get; internal init; }

    /// <summary>The simulation error of that.</summary>
    public double StandardError { get; internal init; }

    /// <summary>
    /// The correlation of its book's loss with the studied one's: below 0, they offset each other. Null if either has no risk.
    /// </summary>
    public double? Correlation { get; internal init; }

    /// <summary>Where its defaulters' clients go, at a cost that is in no other figure. Null if none move.</summary>
    public Porting? Porting { get; internal init; }

    /// <summary>Its exchange after the sale.</summary>
    public ExchangeEquilibrium After { get; }
}
