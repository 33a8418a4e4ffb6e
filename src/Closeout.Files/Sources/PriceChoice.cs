using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>Takes one of an asset's fields as its price, and says which.</summary>
internal static class PriceChoice
{
    private const string Cure = "Name the one to use with this table's \"columns\": {\"price\": \"...\"}.";

    public static Offer Among(Offer[] offers, Table table, bool ofMarks)
    {
        // A field with no figures comes last, and a column that bears just the asset's name first.
        // Marks may have gaps, which no bid or volume fills.
        bool IsEmpty(Offer offer) =>
            (ofMarks && offer.Field > PriceField.Last)
            || !(offer.Rows ?? table.Body).Exists(row => PriceLayout.IsQuote(row[offer.Column]));
        (bool, PriceField) Rank(Offer offer) =>
            (
                offer.Field != PriceField.Named && IsEmpty(offer),
                offer.Heading.Field.Length == 0 ? PriceField.Named : offer.Field
            );
        Offer[] tied = offers.Length == 1 ? offers : [.. offers.GroupBy(Rank).MinBy(same => same.Key)!];
        Offer best = tied[0];
        if (tied.Count(offer => Names.Fold(offer.Heading.Text) == Names.Fold(best.Heading.Text)) > 1)
        {
            throw table.HeaderPlace.Fail(
                $"more than one column is named {Words.Quote(best.Heading.Text)}. Rename or remove all but one."
            );
        }

        if (best.Heading.Field.Length == 0 || best.Field == PriceField.Named)
        {
            return best;
        }

        string asset = Words.Quote(best.Heading.Name);
        string fields = Words.List(offers.Select(offer => offer.Heading.Field));
        if (table.Source.Columns.TryGetValue("price", out string? named))
        {
            throw table.HeaderPlace.Fail($"{asset} has no field {Words.Quote(named)}, but only {fields}. {Cure}");
        }

        if (best.Field >= PriceField.Unknown && (best.Field == PriceField.Unknown ? tied : offers).Length > 1)
        {
            throw table.HeaderPlace.Fail($"none of {fields} is known as the closing price of {asset}. {Cure}");
        }

        string taken = $"{Words.Quote(best.Heading.Field)} was taken as the price";
        string? doubt =
            !ofMarks || !Array.Exists(offers, offer => offer.Field == PriceField.Settlement) ? Doubt(best, offers, table)
            : best.Field == PriceField.Settlement ? null
            : "in place of a settlement price";
        if (doubt is not null)
        {
            table.Log.WarnOnce(WarningCode.ReadingAssumed, taken, $", as for {asset} in {table.Grid.Label}, {doubt}. {Cure}");
        }
        else if (offers.Length > 1)
        {
            table.Log.Notes.Add($"Of {fields}, {taken}.");
        }

        return best;
    }

    /// <summary>Why the user might have meant other prices; null if there is no reason to think so.</summary>
    private static string? Doubt(Offer best, Offer[] offers, Table table)
    {
        bool Differs(Offer other) =>
            (best.Rows ?? table.Body)
                .Zip(other.Rows ?? table.Body)
                .Any(pair =>
                    PriceLayout.IsQuote(pair.Second[other.Column])
                    && pair.First.Text(best.Column) != pair.Second.Text(other.Column)
                );
        string[] others =
        [
            .. offers.Where(offer => offer.Field < PriceField.Middle && Differs(offer)).Select(offer => offer.Heading.Field),
        ];
        if (others.Length > 0)
        {
            return $"where it differs from {Words.List(others)}";
        }

        bool hasRivals = best.ByTitle || (offers.Length > 1 && Unit.Of(best.Heading.Field)?.Currency is null);
        bool unsure = best.Field > PriceField.Unknown || (best.Field == PriceField.Unknown && hasRivals);
        return unsure ? "though it is not known as a closing price" : null;
    }
}
