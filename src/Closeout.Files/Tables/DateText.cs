using System.Globalization;
using System.Text.RegularExpressions;

namespace Closeout.Files.Tables;

/// <summary>Reads one date in its usual spellings. A time of day, a zone and a weekday are passed over.</summary>
internal static partial class DateText
{
    /// <summary>Two-digit years below this are in the 2000s.</summary>
    private const int CenturyPivot = 50;

    /// <summary>How each month's name starts in English, German, French, Spanish, Italian and Dutch.</summary>
    private static readonly string[][] Months =
    [
        ["JAN", "JÄN", "ENE", "GEN"],
        ["FEB", "FÉV", "FEV"],
        ["MAR", "MÄR", "MRZ", "MAA", "MRT"],
        ["APR", "AVR", "ABR"],
        ["MAY", "MAI", "MAG", "MEI"],
        ["JUN", "JUIN", "GIU"],
        ["JUL", "JUIL", "LUG"],
        ["AUG", "AOÛ", "AOU", "AGO"],
        ["SEP", "SET"],
        ["OCT", "OKT", "OTT"],
        ["NOV"],
        ["DEC", "DEZ", "DÉC", "DIC"],
    ];

    /// <summary>The date under an order, which matters only where the text does not show its own.</summary>
    public static DateOnly? Parse(object? cell, DateOrder order)
    {
        if (cell is DateTime moment)
        {
            return DateOnly.FromDateTime(moment);
        }

        string text = TextOf(cell);
        if (text.Length > 64 || !text.AsSpan().ContainsAnyInRange('0', '9'))
        {
            return null;
        }

        if (Bare(text) is double number)
        {
            return FromNumber(number);
        }

        (List<string> parts, int month) = Split(WithoutTime(text));
        return (parts.Count, month) switch
        {
            (1 or 2, 0) when parts is [{ Length: 8 }] or [{ Length: 8 }, { Length: 6 }] => FromNumber(Bare(parts[0])!.Value),
            (2, > 0) => parts[0].Length == 4 || (order == DateOrder.Ymd && parts[1].Length < 4)
                ? Make(parts[0], month, parts[1])
                : Make(parts[1], month, parts[0]),
            (3, 0) when parts[0].Length == 4 || order == DateOrder.Ymd => Make(parts[0], Whole(parts[1]), parts[2]),
            (3, 0) when order == DateOrder.Dmy => Make(parts[2], Whole(parts[1]), parts[0]),
            (3, 0) => Make(parts[2], Whole(parts[0]), parts[1]),
            _ => null,
        };
    }

    /// <summary>The first day of a month that is written with no day, such as 202606, 2026-06 or Jun26; or null.</summary>
    public static DateOnly? Month(string text) =>
        text.Length > 20
            ? null
            : Split(text) switch
            {
                ([string year], > 0 and int month) => Make(year, month, "1"),
                ([['2', '0', _, _, _, _] both], 0) => Make(both[..4], Whole(both[4..]), "1"),
                ([{ Length: 4 } year, string month], 0) => Make(year, Whole(month), "1"),
                ([string month, { Length: 4 } year], 0) => Make(year, Whole(month), "1"),
                _ => null,
            };

    public static bool IsDate(object? cell) =>
        (Parse(cell, DateOrder.Dmy) ?? Parse(cell, DateOrder.Mdy) ?? Parse(cell, DateOrder.Ymd)) is not null;

    /// <summary>A date written as 2026-01-31, or null.</summary>
    public static DateOnly? FromIso(string? text) =>
        DateOnly.TryParseExact(text, "yyyy-M-d", CultureInfo.InvariantCulture, DateTimeStyles.AllowWhiteSpaces, out DateOnly date)
            ? date
            : null;

    /// <summary>True for a date that could not be taken for a number.</summary>
    public static bool IsSpeltOut(object? cell) => cell is DateTime || (!NumberText.IsNumber(cell) && IsDate(cell));

    /// <summary>The time of day, if the cell is a Unix time or says that it is in UTC.</summary>
    public static TimeSpan? UtcTime(object? cell)
    {
        string text = TextOf(cell);
        return Bare(text) is double number ? FromUnix(number)?.TimeOfDay
            : TimeSpan.TryParseExact(
                InUtc().Match(text).Groups[1].Value,
                @"hh\:mm",
                CultureInfo.InvariantCulture,
                out TimeSpan time
            )
                ? time
            : null;
    }

    private static string TextOf(object? cell) =>
        cell is double number ? number.ToString("0.#####", CultureInfo.InvariantCulture) : cell as string ?? "";

    /// <summary>Digits, with at most one decimal mark of either kind.</summary>
    private static double? Bare(string text) =>
        text is [>= '0' and <= '9', ..]
        && double.TryParse(
            text.Replace(',', '.'),
            NumberStyles.AllowDecimalPoint,
            CultureInfo.InvariantCulture,
            out double number
        )
            ? number
            : null;

    /// <summary>20240131, perhaps with a time after it; a spreadsheet's count of days; or a Unix time.</summary>
    private static DateOnly? FromNumber(double number) =>
        number switch
        {
            >= 10_000 and < 80_000 => DateOnly.FromDateTime(DateTime.FromOADate(Math.Floor(number))),
            >= 1.8e7 and < 2.3e7 when number == Math.Floor(number) => Make(
                (int)number / 10_000,
                (int)number / 100 % 100,
                (int)number % 100
            ),
            >= 1.9e11 and < 2.1e11 => FromNumber(Math.Floor(number / 1e4)),
            >= 1.9e13 and < 2.1e13 => FromNumber(Math.Floor(number / 1e6)),
            _ => FromUnix(number) is DateTime moment ? DateOnly.FromDateTime(moment) : null,
        };

    /// <summary>
    /// Seconds since 1970, or thousandths, millionths or billionths of them. The years 1973 to 2099 tell them apart.
    /// </summary>
    private static DateTime? FromUnix(double number)
    {
        const double Earliest = 1e8;
        const double Latest = 4.1e9;
        for (double perSecond = 1; perSecond <= 1e9; perSecond *= 1000)
        {
            if (number / perSecond is >= Earliest and < Latest)
            {
                return DateTime.UnixEpoch.AddSeconds(Math.Round(number / perSecond, 3));
            }
        }

        return null;
    }

    private static string WithoutTime(string text)
    {
        int colon = text.IndexOf(':');
        return colon < 0 ? text
            : text[..colon].TrimEnd("0123456789".ToCharArray()) is var date && date is [.., >= '0' and <= '9', 'T'] ? date[..^1]
            : date;
    }

    /// <summary>The runs of digits, and the month if one is named: 0 if none is, and −1 if there is any other word.</summary>
    private static (List<string> Parts, int Month) Split(string text)
    {
        var parts = new List<string>();
        int month = 0;
        foreach (ValueMatch match in Runs().EnumerateMatches(text))
        {
            string run = text.Substring(match.Index, match.Length).ToUpperInvariant();
            if (char.IsAsciiDigit(run[0]))
            {
                parts.Add(run);
            }
            else if (!Filler().IsMatch(run))
            {
                bool Begins(string start) => run.StartsWith(start, StringComparison.Ordinal);
                int named = 1 + Array.FindIndex(Months, starts => Array.Exists(starts, Begins));
                month = month == 0 && named > 0 ? named : -1;
            }
        }

        return (parts, month);
    }

    private static int Whole(string digits) => digits.Length > 4 ? 0 : int.Parse(digits, CultureInfo.InvariantCulture);

    private static DateOnly? Make(string year, int month, string day)
    {
        int century =
            year.Length == 4 ? 0
            : Whole(year) < CenturyPivot ? 2000
            : 1900;
        return year.Length is 2 or 4 && day.Length <= 2 ? Make(century + Whole(year), month, Whole(day)) : null;
    }

    public static DateOnly? Make(int year, int month, int day) =>
        year is >= 1000 and <= 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateOnly(year, month, day)
            : null;

    [GeneratedRegex(@"[0-9]+|\p{L}+")]
    private static partial Regex Runs();

    /// <summary>Weekdays, ordinals' endings, and the words between a date's parts.</summary>
    [GeneratedRegex("^(MON|TUE|WED|THU|FRI|SAT|SUN|(ST|ND|RD|TH|OF|DE|年|月|日)$)")]
    private static partial Regex Filler();

    [GeneratedRegex(@"^[^:]*([0-9]{2}:[0-9]{2}).*(Z|UTC|GMT|\+00(:?00)?)$")]
    private static partial Regex InUtc();
}
