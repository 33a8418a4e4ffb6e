using System.Runtime.InteropServices;
using Closeout.Numerics;

namespace Closeout.Models;

/// <summary>What is known of the business that a participant hedges on an exchange.</summary>
public abstract record Exposure
{
    private protected Exposure() { }
}

/// <summary>A random amount that a participant receives at the horizon, from outside the exchange.</summary>
public abstract record Receivable : Exposure
{
    private protected Receivable() { }
}

/// <summary>A receivable on an <see cref="EllipticalMarket"/>.</summary>
/// <param name="Variance">Its variance, at least the part that <paramref name="Covariance"/> explains.</param>
/// <param name="Covariance">Its covariance with each asset's payoff.</param>
public sealed record MomentReceivable(double Variance, ImmutableArray<double> Covariance) : Receivable
{
    /// <summary>Its expected value, which only FVA and OTC losses depend on.</summary>
    public double Mean { get; init; }
}

/// <summary>A receivable on a <see cref="ScenarioMarket"/>.</summary>
/// <param name="Values">The amount received in each scenario.</param>
public sealed record ScenarioReceivable(ImmutableArray<double> Values) : Receivable;

/// <summary>A position seen on the exchange. The receivable that makes it optimal is implied from it.</summary>
/// <param name="Position">Units held of each asset; negative is short.</param>
public sealed record ObservedPosition(ImmutableArray<double> Position) : Exposure
{
    /// <summary>Units held of each asset; negative is short. Past 2,000 assets, each call may build it again.</summary>
    public ImmutableArray<double> Position
    {
        get => ImmutableCollectionsMarshal.AsImmutableArray(Units?.Dense());
        init => Units = Wrap(value);
    }

    /// <summary>The correlation of the position with what it hedges, in (0, 1]. A lower one is a deeper market.</summary>
    public double HedgeCorrelation { get; init; } = 0.8;

    /// <summary>The volatility, in money, that no asset hedges. When given, it replaces <see cref="HedgeCorrelation"/>.</summary>
    public double? ResidualVolatility { get; init; }

    /// <summary>The position as it is kept. Null if a program has left it unset.</summary>
    internal SparseVector? Units { get; init; } = Wrap(Position);

    /// <summary>A position in a few of many assets, which takes no room for the others.</summary>
    /// <param name="assets">How many the market has.</param>
    /// <param name="held">Units held, by each asset's place among the market's.</param>
    public static ObservedPosition Sparse(int assets, IReadOnlyDictionary<int, double> held)
    {
        ArgumentNullException.ThrowIfNull(held);
        ArgumentOutOfRangeException.ThrowIfNegative(held.Keys.DefaultIfEmpty().Min(), nameof(held));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(held.Keys.DefaultIfEmpty().Max(), assets, nameof(held));
        return new([]) { Units = SparseVector.Of(assets, [.. held.Keys], [.. held.Values]) };
    }

    private static SparseVector? Wrap(ImmutableArray<double> position) =>
        position.IsDefault ? null : SparseVector.Of(ImmutableCollectionsMarshal.AsArray(position)!);
}

/// <summary>A receivable that is the sum of bilateral ones.</summary>
/// <param name="Counterparties">At least one.</param>
public sealed record OtcBook(ImmutableArray<OtcCounterparty> Counterparties) : Exposure;

/// <summary>An end user outside the exchanges who owes a participant a receivable.</summary>
/// <param name="Name">Unique within its book.</param>
/// <param name="Receivable">What it owes.</param>
public sealed record OtcCounterparty(string Name, Receivable Receivable)
{
    /// <summary>Over the credit horizon, in [0, 1).</summary>
    public double DefaultProbability { get; init; }

    /// <summary>Margin that it has posted to the participant.</summary>
    public double MarginReceived { get; init; }

    /// <summary>Margin that the participant has posted to it.</summary>
    public double MarginPosted { get; init; }
}
