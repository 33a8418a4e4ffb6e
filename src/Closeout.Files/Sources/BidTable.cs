using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>One bid, with the places of its cells.</summary>
internal sealed record BidRow(Bid Bid, Place Bidder, Place Package, Place Lots, Place Premium);

/// <summary>A table of the bids that an auction received, with any number of rows for a bidder.</summary>
internal static class BidTable
{
    private static readonly Role Bidder = new("bidder", "member", "clearing member", "participant", "firm", "name");
    private static readonly Role Lots = new("lots", "number of lots", "lot count", "quantity");

    /// <summary>A "price" is not taken for it, since that may be what the bidder pays, with the opposite sign.</summary>
    private static readonly Role Premium = new("premium", "premium per lot", "premium for each lot");

    /// <summary>Reads the bids, and adds the place of each row that has no premium to a list.</summary>
    public static List<BidRow> Read(TableSource source, Spellings firms, Spellings packages, List<Place> unpriced, ReadLog log)
    {
        Table table = TableReader.Open(source, [], [Bidder, Role.Package, Lots, Premium], log);
        (int bidder, int lots, int premium) = (table.Require(Bidder), table.Require(Lots), table.Require(Premium));
        int package = table.Column(Role.Package);
        PassOverUnpriced(table, lots, premium, unpriced);

        // An auction may draw no bid at all.
        List<Row> rows = table.Body.Count == 0 ? [] : table.DataRows(bidder, [lots, premium]);
        var numbers = new NumberReader(table, rows, (Measure.Money, [premium]), (Measure.Count, [lots]));
        table.Describe([(bidder, "bidder"), (package, "package"), (lots, "lots"), (premium, "premium for each lot")]);
        string[] unread =
        [
            .. table
                .AllColumns.Except([bidder, package, lots, premium, .. table.UnitColumns])
                .Where(column => rows.Exists(row => row.Has(column)))
                .Select(table.Name),
        ];
        if (unread.Length > 0)
        {
            log.Warn(
                WarningCode.ColumnNotRead,
                $"{source.Path}: every row is taken as a live bid, whatever it says under {Words.List(unread)}."
            );
        }

        return rows.ConvertAll(row =>
        {
            double count = numbers.Number(row, lots);
            if (count != Math.Floor(count) && double.IsFinite(count))
            {
                log.Error(
                    table.At(row, lots),
                    $"a lot cannot be split, but this bid is for {Words.Number(count)}. Give a whole number of lots."
                );
            }

            int whole = (int)Math.Clamp(count, int.MinValue, int.MaxValue);
            var bid = new Bid(firms.Find(row.Text(bidder)), whole, numbers.Number(row, premium))
            {
                Package = package >= 0 && row.Has(package) ? packages.Find(row.Text(package)) : null,
            };
            Place ofPackage = package >= 0 ? table.At(row, package) : new Place(table.Grid.Label, row.Line);
            return new BidRow(bid, table.At(row, bidder), ofPackage, table.At(row, lots), table.At(row, premium));
        });
    }

    /// <summary>
    /// An invitation has a row for each package, and the bidder prices those that it wants. A line that stops at its lots may
    /// have been cut short, so that stays, as a fault.
    /// </summary>
    private static void PassOverUnpriced(Table table, int lots, int premium, List<Place> unpriced)
    {
        bool IsCutShort(Row row) => table.Grid.Separator is not null && row.Width <= premium && row.Has(lots);
        bool IsUnpriced(Row row) => !row.Has(premium) && !IsCutShort(row);
        unpriced.AddRange(table.Body.Where(IsUnpriced).Select(row => table.At(row, premium)));
        table.Remarks.AddRange(table.Body.Where(IsUnpriced));
        table.Body.RemoveAll(IsUnpriced);
    }
}
