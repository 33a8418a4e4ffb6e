using System.Globalization;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>What tells one contract on an underlying from the others.</summary>
/// <param name="Type">Null for a future, or anything else that is linear.</param>
/// <param name="Strike">0 unless it is an option.</param>
/// <param name="Expiry">Null if a future has none.</param>
/// <param name="ByMonth">True if only a future's month is known, for which the first day stands.</param>
internal readonly record struct Series(OptionType? Type, double Strike, DateOnly? Expiry, bool ByMonth = false)
{
    /// <summary>After its root, an OCC symbol has the expiry as yymmdd, C or P, and the strike in thousandths.</summary>
    private const int DateDigits = 6;
    private const int StrikeDigits = 8;

    /// <summary>The root and the terms of a symbol such as "SPXW  260320P04400000", padded or not. Null for other text.</summary>
    public static (string Root, Series Series)? OfSymbol(ReadOnlySpan<char> text)
    {
        int start = text.Length - DateDigits - 1 - StrikeDigits;
        if (
            start < 1
            || text[start + DateDigits] is not ('C' or 'P' or 'c' or 'p')
            || !int.TryParse(text.Slice(start, DateDigits), NumberStyles.None, CultureInfo.InvariantCulture, out int date)
            || !int.TryParse(text[^StrikeDigits..], NumberStyles.None, CultureInfo.InvariantCulture, out int thousandths)
            || DateText.Make(2000 + (date / 10_000), date / 100 % 100, date % 100) is not DateOnly expiry
        )
        {
            return null;
        }

        // Vendors put "O:", a dot or a dash before the root, and pad it with spaces or lines.
        ReadOnlySpan<char> root = text[(text.LastIndexOf(':') + 1)..start].Trim(" .-_");
        OptionType type = text[start + DateDigits] is 'C' or 'c' ? OptionType.Call : OptionType.Put;
        return root.IsEmpty ? null : (root.ToString(), new Series(type, thousandths / 1000.0, expiry));
    }

    /// <summary>This future, known only by its month.</summary>
    public Series InMonth() => new(null, 0, Expiry?.AddDays(1 - Expiry.Value.Day), ByMonth: true);

    /// <summary>Such as "SPX 2026-03-20 P4400", or "SPX 2026-03-20" for a future.</summary>
    public string Name(string root) =>
        (Type, Expiry) switch
        {
            (_, null) => root,
            (null, DateOnly month) when ByMonth => string.Create(CultureInfo.InvariantCulture, $"{root} {month:yyyy-MM}"),
            (null, DateOnly day) => string.Create(CultureInfo.InvariantCulture, $"{root} {day:O}"),
            (_, DateOnly day) => string.Create(
                CultureInfo.InvariantCulture,
                $"{root} {day:O} {(Type == OptionType.Call ? 'C' : 'P')}{Strike}"
            ),
        };
}
