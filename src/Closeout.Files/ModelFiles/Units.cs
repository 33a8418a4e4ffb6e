using System.Runtime.InteropServices;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Files.ModelFiles;

/// <summary>
/// Files count contracts, at prices in each asset's own currency. A model counts units, at prices in the market's currency.
/// Every quantity and price passes through here once, as it is read. Amounts of money are in the market's currency already.
/// A list of the wrong length is left as it is, for validation to name.
/// </summary>
/// <param name="Multipliers">Units in one contract of each asset, on one exchange.</param>
/// <param name="Rates">What one of each asset's currency is worth in the market's.</param>
internal sealed record Units(ImmutableArray<double> Multipliers, ImmutableArray<double> Rates)
{
    /// <summary>The currency of each asset that is not quoted in the market's.</summary>
    public IReadOnlyDictionary<string, string> Foreign { get; init; } = ImmutableDictionary<string, string>.Empty;

    public double Quantity(int asset, double contracts) => contracts * Multipliers[asset];

    public SparseVector Quantities(SparseVector contracts) =>
        contracts.Length == Multipliers.Length ? contracts.Times(Multipliers.AsSpan()) : contracts;

    /// <summary>Anything in an asset's price units: a price, a move, a spread, a volatility or a covariance with money.</summary>
    public double Price(int asset, double quoted) => quoted * Rates[asset];

    public ImmutableArray<double> Prices(ImmutableArray<double> quoted) =>
        quoted.Length == Rates.Length
            ? ImmutableCollectionsMarshal.AsImmutableArray(Vectors.Multiply(quoted.AsSpan(), Rates.AsSpan()))
            : quoted;

    /// <summary>The law of the assets' own prices.</summary>
    public Market Law(Market quoted) =>
        quoted switch
        {
            EllipticalMarket moments => moments with { Mean = Prices(moments.Mean), Covariance = Covariance(moments.Covariance) },
            ScenarioMarket table => table with { Payoffs = [.. table.Payoffs.Select(Payoffs)] },
            _ => quoted,
        };

    private ImmutableArray<double> Payoffs(ImmutableArray<double> quoted, int asset) =>
        Rates[asset] == 1 ? quoted : ImmutableArray.CreateRange(quoted, payoff => Price(asset, payoff));

    /// <summary>The covariance of the assets' prices, which takes a rate for its row and one for its column.</summary>
    private ImmutableArray<ImmutableArray<double>> Covariance(ImmutableArray<ImmutableArray<double>> quoted) =>
        quoted.Length != Rates.Length || Rates.All(rate => rate == 1)
            ? quoted
            : [.. quoted.Select((row, j) => ImmutableArray.CreateRange(Prices(row), value => Price(j, value)))];
}
