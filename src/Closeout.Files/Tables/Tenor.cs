using System.Globalization;
using System.Text.RegularExpressions;

namespace Closeout.Files.Tables;

/// <summary>Gives each point of a yield curve one spelling: 2Y for "2 Yr", "24M" and "2 years".</summary>
internal static partial class Tenor
{
    private const int MonthsInYear = 12;
    private const string Span = @"(\d{1,3}(?:\.\d{1,2})?)[ -]?(years?|yrs?|y|months?|mths?|mos?|m|weeks?|wks?|w)";

    /// <summary>The tenor that is the whole of a name; null if it is none. With a leading zero, a name is a code.</summary>
    public static string? Of(string name) =>
        name is [(>= '1' and <= '9'), .., >= 'A'] or ['0', '.', ..] && Whole().Match(name) is { Success: true } match
            ? Spell(match.Groups[1].Value, match.Groups[2].Value)
            : null;

    /// <summary>The tenor in a series' code, as FRED and the Federal Reserve's H.15 write it; null if it is none.</summary>
    public static string? OfCode(string name) =>
        Code().Match(name) is { Success: true } match ? Spell(match.Groups["count"].Value, match.Groups["unit"].Value) : null;

    /// <summary>The one tenor in a name such as "GBP 10Y" or "DGS10"; null if it has none, or several.</summary>
    public static string? In(string name) =>
        Within().Matches(name) is [Match match] ? Spell(match.Groups[1].Value, match.Groups[2].Value) : OfCode(name);

    private static string Spell(string number, string unit)
    {
        decimal count = decimal.Parse(number, CultureInfo.InvariantCulture);
        decimal months = unit is ['m' or 'M', ..] ? count : count * MonthsInYear;
        (decimal length, char letter) =
            unit is ['w' or 'W', ..] ? (count, 'W')
            : months % MonthsInYear == 0 ? (months / MonthsInYear, 'Y')
            : (months, 'M');
        return length.ToString("0.##", CultureInfo.InvariantCulture) + letter;
    }

    [GeneratedRegex($"^{Span}$", RegexOptions.IgnoreCase | RegexOptions.ECMAScript)]
    private static partial Regex Whole();

    [GeneratedRegex($@"(?<![\d.]){Span}(?![a-z])", RegexOptions.IgnoreCase | RegexOptions.ECMAScript)]
    private static partial Regex Within();

    [GeneratedRegex(@"^(DGS(?<count>[0-9]{1,2})(?<unit>MO)?|RIFLGFC(?<unit>[MY])(?<count>[0-9]{2})_N\.B)$")]
    private static partial Regex Code();
}
