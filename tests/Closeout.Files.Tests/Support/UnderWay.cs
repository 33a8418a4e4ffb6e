namespace Closeout.Files.Tests.Support;

/// <summary>Small made-up defaults of 6 March 2026, with marks or fills in the table "t".</summary>
internal static class UnderWay
{
    public const string Futures = Moments + """, "asOf": "2026-03-06" """;

    /// <summary>Two months of a future and two puts on the factor X, whose index of volatility is V.</summary>
    public const string Options = """ "scenarios": "s", "contracts": "c", "asOf": "2026-03-06" """;

    public const string OptionBook = """
        "participants": [{"name": "A", "position": [1, 0, -2, 0]}, {"name": "B", "position": [-1, 0, 2, 0]}]
        """;

    public static readonly (string, string)[] OptionFiles =
    [
        ("s", "scenario,X,V\n1,90,26\n2,100,20\n3,110,14\n"),
        (
            "c",
            "asset,underlying,type,strike,expiry,volatility,volatilityFactor,multiplier\n"
                + "XH6,X,future,,2026-03-20,,,10\nXM6,X,future,,2026-06-19,,,10\n"
                + "P95,X,put,95,2026-06-19,0.2,V,10\nP90,X,put,90,2026-06-19,0.2,V,10\n"
        ),
    ];

    public static DateOnly March(int day) => new(2026, 3, day);

    public static string With(string keys, string market = Futures, string exchange = Members) =>
        Text(market, exchange).Replace("\"members\": [\"A\"]", $"\"members\": [\"A\"], {keys}", StringComparison.Ordinal);

    public static void Warns(string expected, ModelFile file) =>
        Assert.Contains(expected, Assert.Single(file.Warnings), StringComparison.Ordinal);
}
