using Closeout.Models;

namespace Closeout.Reports.Wording;

/// <summary>A book's greeks in plain sentences. There are none without options.</summary>
internal static class GreeksVerdict
{
    /// <summary>An amount below this share of the book's size is rounding.</summary>
    private const double Rounding = 1e-9;

    /// <summary>Underlyings whose net is below this share of their gross are flat together.</summary>
    private const double Flat = 0.01;

    /// <summary>What the book is, and then what any orders remove and leave.</summary>
    public static string[] Of(BookGreeks book)
    {
        if (book.Underlyings.Length == 0)
        {
            return [];
        }

        GreekRow[] before = book.On(0);
        GreekRow[] after = book.On(book.Days - 1);
        double nil = Rounding * before.Sum(row => row.Size);
        string stands = $"The book is {Stance(before, nil)}.";
        if (before.SequenceEqual(after.Select(row => row with { Day = 0 })))
        {
            return [stands];
        }

        string gross = book.Underlyings.Length > 1 ? "gross " : "";
        string[] changes =
        [
            .. from kind in BookGreeks.Kinds
            let was = before.Sum(row => Math.Abs(kind.Amount(row)))
            let now = after.Sum(row => Math.Abs(kind.Amount(row)))
            where Math.Max(was, now) > nil
            let change = Change(gross + kind.Name, was > nil ? now / was : null)
            group change.Amount by change.Verb into amounts
            select $"{amounts.Key} {Series([.. amounts])}",
        ];
        string left = after.Sum(row => row.Size) > nil
            ? $"What they leave to the auction is {Stance(after, nil)}."
            : "They leave no greeks to the auction.";
        return changes.Length == 0 ? [stands] : [stands, $"The orders {string.Join(", and ", changes)}. {left}"];
    }

    /// <summary>The units of the table, and where the rest of it is.</summary>
    public static string[] Key(BookGreeks book, int shown)
    {
        if (book.Underlyings.Length == 0)
        {
            return [];
        }

        string money = book.Currency ?? "money";
        string key =
            $"Delta is the {money} gained as the underlying rises by one unit, and gamma is the change in delta. Vega is the "
            + $"{money} gained as volatilities rise by a point: 0.01, or one price unit under the normal model. The gains are "
            + "on a rise of one standard deviation of the scenarios.";
        if (book.Underlyings.Length > 1)
        {
            key += " Underlyings are ranked and added up by those gains, and by vega.";
        }

        int more = book.Underlyings.Length - shown;
        return [more > 0 ? $"{key} JSON and the workbook have the other {Words.Count(more)} too." : key];
    }

    /// <summary>Long or short of each greek, and in what.</summary>
    private static string Stance(GreekRow[] rows, double nil)
    {
        string Side(Func<GreekRow, double> amount)
        {
            double net = rows.Sum(amount);
            bool flat = Math.Abs(net) <= Math.Max(nil, Flat * rows.Sum(row => Math.Abs(amount(row))));
            return flat ? "flat" : net > 0 ? "long" : "short";
        }

        string sides = Series([.. BookGreeks.Kinds.Select(kind => $"{Side(kind.Amount)} {kind.Name}")]);
        string largest = Words.Quote(rows.MaxBy(row => row.Size)!.Name);
        int held = rows.Count(row => row.Size > 0);
        return held > 1 ? $"net {sides} over {Words.Count(held)} underlyings, and largest in {largest}" : $"{sides} in {largest}";
    }

    /// <param name="greek">Its name.</param>
    /// <param name="left">Its size after the orders, over that before. Null if there was none.</param>
    private static (string Verb, string Amount) Change(string greek, double? left) =>
        left switch
        {
            null => ("bring in", greek),
            < Rounding => ("remove", $"all of its {greek}"),
            < 1 - Rounding => ("remove", $"{Words.Percent(1 - left.Value)} of its {greek}"),
            <= 1 + Rounding => ("remove", $"none of its {greek}"),
            _ => ("add", $"{Words.Percent(left.Value - 1)} to its {greek}"),
        };

    private static string Series(string[] parts) =>
        parts.Length == 1 ? parts[0] : $"{string.Join(", ", parts[..^1])} and {parts[^1]}";
}
