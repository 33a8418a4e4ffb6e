using System.Globalization;
using System.Text.RegularExpressions;
using Closeout.Models;

namespace Closeout.Files.Tables;

/// <summary>
/// Prices in fractions of a point, as bonds and grains are quoted: 110'27, 110-27+, 110-27 1/4 and 110'275 in 32nds, and 450'2
/// in eighths. A move or a spread has a sign, as in -1'080. One series has one notation, which its cells settle together.
/// </summary>
internal sealed partial class Fractions
{
    /// <summary>So many different prices, all of which fit 32nds, are no whole numbers with a Swiss thousands mark.</summary>
    private const int Convincing = 8;

    /// <summary>Bonds are quoted per 100 of face value, and seldom below this.</summary>
    private const int LowestBondPrice = 50;

    /// <summary>
    /// The eighths of a tick that a third digit stands for, where it is their first decimal: 2 is 0.25, and 7 is 0.75.
    /// </summary>
    private static readonly int[] EighthsOfDecimal = [0, 1, 2, 3, -1, 4, 5, 6, 7, -1];

    /// <summary>From one eighth to seven.</summary>
    private const string Glyphs = "⅛¼⅜½⅝¾⅞";

    private readonly int denominator;
    private readonly bool countsEighths;

    private Fractions(int denominator, bool countsEighths)
    {
        this.denominator = denominator;
        this.countsEighths = countsEighths;
    }

    public static bool IsFraction(object? cell) => Match(cell) is not null;

    /// <summary>
    /// The notation of a column's cells in these rows; null if they are plain numbers. It throws if it is unclear.
    /// </summary>
    public static Fractions? Of(Table table, List<Row> rows, int column)
    {
        List<Row> marked = table.Source.Fractions == 1 ? [] : rows.FindAll(row => IsFraction(row[column]));
        if (marked.Count == 0)
        {
            return null;
        }

        Match[] quotes = [.. marked.Select(row => Match(row[column])!)];
        HashSet<string> thirds = [.. quotes.Select(quote => quote.Groups["third"].Value)];

        // Cash bonds are written with a dash, and count eighths of a tick with + for four.
        bool dashed = quotes[0].Groups["mark"].Value == "-";
        bool countsEighths = thirds.Contains("+") || (dashed && !thirds.Overlaps(["5", "7", "8"]));
        if (table.Source.Fractions is int given)
        {
            return new Fractions(given, countsEighths);
        }

        bool inEighths = Array.TrueForAll(quotes, quote => quote.Groups["ticks"].Length == 1 && !quote.Groups["over"].Success);
        var guess = new Fractions(inEighths ? 8 : 32, countsEighths);
        bool fits = marked.TrueForAll(row => guess.Parse(row[column]) is not null);
        bool mayBeThousands = marked.TrueForAll(row => row.IsNumber(column));
        if (mayBeThousands && (!fits || rows.Exists(row => row.Text(column).Contains('\'') && !IsFraction(row[column]))))
        {
            return null;
        }

        bool likeBonds =
            quotes.DistinctBy(quote => quote.Value).Count() >= Convincing
            && Array.TrueForAll(quotes, quote => Number(quote, "whole") >= LowestBondPrice);
        const string Cure =
            "Set this table's \"fractions\" to \"32nds\", \"64ths\" or \"8ths\", or to \"none\" for plain numbers.";
        Row sample = marked.Find(row => guess.Parse(row[column]) is not double value || value != Math.Floor(value)) ?? marked[0];
        if (!fits || (mayBeThousands && !likeBonds))
        {
            throw table
                .At(sample, column)
                .Fail(
                    $"{Words.Quote(sample.Text(column))} may be a price in 32nds, but the other prices do not settle it. {Cure}"
                );
        }

        table.Log.WarnOnce(
            WarningCode.ReadingAssumed,
            $"{table.Grid.Label}: prices were read in {(inEighths ? "8ths" : "32nds")}",
            $", so that {Words.Quote(sample.Text(column))} on line {table.At(sample, column).Line} is "
                + $"{guess.Parse(sample[column])!.Value.ToString(CultureInfo.InvariantCulture)}. {Cure}"
        );
        return guess;
    }

    /// <summary>Null if the cell is not in this notation.</summary>
    public double? Parse(object? cell)
    {
        if (Match(cell) is not { } quote)
        {
            return null;
        }

        double ticks = Number(quote, "ticks") + Number(quote, "decimals");
        double part = quote.Groups["part"].Success ? Number(quote, "part") / Number(quote, "parts") : 0;
        double over = quote.Groups["over"].Success ? Number(quote, "over") : denominator;
        int eighths = quote.Groups["third"].Value switch
        {
            "" => 0,
            "+" => 4,
            string digit when countsEighths => digit[0] < '8' ? digit[0] - '0' : -1,
            string digit => EighthsOfDecimal[digit[0] - '0'],
        };
        double size = Number(quote, "whole") + ((ticks + part + (eighths / 8.0)) / over);
        return ticks < over && part < 1 && eighths >= 0 ? (quote.Groups["minus"].Success ? 0 - size : size) : null;
    }

    private static double Number(Match quote, string part) =>
        quote.Groups[part].Success ? double.Parse(quote.Groups[part].ValueSpan, CultureInfo.InvariantCulture) : 0;

    private static Match? Match(object? cell)
    {
        if (cell is not string { Length: > 1 and < 20 } text)
        {
            return null;
        }

        text = Glyphs.IndexOf(text[^1]) is >= 0 and int at ? $"{text[..^1].TrimEnd()} {at + 1}/8" : text;
        text = text is ['(', .. string inner, ')'] ? $"-{inner}" : text;
        return text.AsSpan(1).ContainsAny("'’-/") && Quote().Match(text) is { Success: true } quote ? quote : null;
    }

    [GeneratedRegex(
        @"^(?:(?<minus>[-−–])|\+)?(?<whole>[0-9]{1,3}|[0-9]{4}(?=['’ ]))(?:(?<mark>['’-])(?<ticks>[0-9]{1,2})"
            + @"(?:['’]?(?<third>[0-9+])|(?<decimals>\.[0-9]+)| (?<part>[1-7])/(?<parts>[248]))?"
            + @"|[ -](?<ticks>[0-9]{1,3})(?<decimals>\.[0-9]+)?/(?<over>2|4|8|16|32|64|128|256))$"
    )]
    private static partial Regex Quote();
}
