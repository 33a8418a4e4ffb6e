using Closeout.Models;

namespace Closeout.Resolutions;

/// <summary>One firm's part of a strategy's FTP.</summary>
public sealed record Payer
{
    internal Payer() { }

    /// <summary>The firm, or <see cref="Model.CcpName"/>.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>The margin that it pays as prices move.</summary>
    public double LiquidityCost { get; internal init; }

    /// <summary>The change in its risk measure.</summary>
    public double RiskChange { get; internal init; }

    /// <summary>Its liquidity cost plus its risk change.</summary>
    public double MarketCost => LiquidityCost + RiskChange;

    /// <summary>Its XVA when all is done, less its XVA before the default.</summary>
    public double CreditCost { get; internal init; }

    /// <summary>Market cost plus credit cost.</summary>
    public double Total => MarketCost + CreditCost;

    /// <summary>The simulation error of the credit cost.</summary>
    public double StandardError { get; internal init; }
}

/// <summary>One participant's part of a market cost, summed over the exchanges traded on.</summary>
public sealed record ParticipantCost
{
    internal ParticipantCost() { }

    /// <summary>The participant, or <see cref="Model.CcpName"/>.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>The margin that it pays as prices move.</summary>
    public double LiquidityCost { get; internal init; }

    /// <summary>The change in its risk measure.</summary>
    public double RiskChange { get; internal init; }
}
