using Closeout.Numerics;
using Closeout.Revaluation;

namespace Closeout.Tests.Revaluation;

/// <summary>Contracts on two underlyings, A and B, and two indices of volatility, I and J.</summary>
internal static class MadeUpChain
{
    public static readonly DateOnly Today = new(2026, 3, 2);
    public static readonly ImmutableArray<string> Factors = ["A", "B", "I", "J"];
    public static readonly double[] Levels = [100, 50, 20, 0.3];

    /// <summary>At the money on A, with 73 days to run, which is a fifth of a year.</summary>
    public static OptionTerms Call => new(OptionType.Call, 100, Today.AddDays(73)) { Volatility = 0.25, VolatilityFactor = "I" };

    public static Contract On(OptionTerms? terms, double? price = null, string underlying = "A") =>
        new() { Underlying = underlying, Option = terms, Price = price };

    public static ScenarioMarket MarketOf(params Contract[] contracts) =>
        new([.. contracts.Select((_, j) => $"C{j}")], [.. Levels.Select(level => ImmutableArray.Create(level / 2, level * 1.5))])
        {
            Underlyings = Factors,
            Contracts = [.. contracts],
            AsOf = Today,
        };

    public static PricedContracts Price(params Contract[] contracts) => new(MarketOf(contracts), Levels, Worker.Serial);
}
