namespace Closeout.Files.Tables;

/// <summary>What a column's figures are, and so which units they may come in.</summary>
/// <param name="Expected">For a message.</param>
/// <param name="Parts">Those that it admits, with how many of each make 1.</param>
internal sealed record Measure(string Expected, params (Part Part, double InOne)[] Parts)
{
    /// <summary>A quote in a history, or a bare parameter. It is read as written, whatever is said of its unit.</summary>
    public static Measure Level { get; } = new("a number");

    /// <summary>A price, a spread or a volatility in price units.</summary>
    public static Measure Price { get; } = new("price units", (Part.Points, 1)) { IsQuote = true };

    /// <summary>A change in a price: in its units, or as a share of it.</summary>
    public static Measure Move { get; } =
        new("a move in price units or in %", (Part.Points, 1), (Part.Percent, 100), (Part.Fraction, 1))
        {
            IsQuote = true,
            IsMain = true,
        };

    /// <summary>Contracts or lots.</summary>
    public static Measure Count { get; } = new("a plain number") { IsMain = true, HasCurrency = false };

    /// <summary>The units in a contract, which its cell may name: "1,000 barrels".</summary>
    public static Measure Size { get; } = new("a plain number", (Part.Points, 1)) { HasCurrency = false };

    /// <summary>An amount in the market's currency.</summary>
    public static Measure Money { get; } = new("an amount of money") { IsMain = true };

    /// <summary>A rate, a probability, a correlation or a delta.</summary>
    public static Measure Share { get; } =
        new("a fraction or a percentage", (Part.Percent, 100), (Part.BasisPoints, 10_000), (Part.Fraction, 1))
        {
            HasScale = false,
            HasCurrency = false,
        };

    /// <summary>True if it may be written in 32nds, and is in basis points on a ladder.</summary>
    public bool IsQuote { get; private init; }

    /// <summary>True if it is what a title means by "in thousands", where a table is mainly of such figures.</summary>
    public bool IsMain { get; init; }

    public bool HasScale { get; private init; } = true;

    public bool HasCurrency { get; private init; } = true;

    /// <summary>How many of a part make 1. Null if no such figure can be in it.</summary>
    public double? InOne(Part? part, bool isLadder) =>
        part is null || (part == Part.BasisPoints && IsQuote && isLadder) ? 1
        : Array.FindIndex(Parts, each => each.Part == part) is >= 0 and int k ? Parts[k].InOne
        : null;

    /// <summary>As much of a unit as could be meant for such figures.</summary>
    public Unit Within(Unit unit) =>
        new(
            HasScale ? unit.Scale : null,
            IsQuote || InOne(unit.Part, isLadder: false) is not null ? unit.Part : null,
            HasCurrency ? unit.Currency : null
        );
}
