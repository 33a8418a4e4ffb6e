using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>One bid, with the places of its cells.</summary>
internal sealed record BidRow(Bid Bid, Place Bidder, Place Lots, Place Premium);

/// <summary>A table of the bids that an auction received, with any number of rows for a bidder.</summary>
internal static class BidTable
{
    private static readonly Role Bidder = new("bidder", "member", "clearing member", "participant", "firm", "name");
    private static readonly Role Lots = new("lots", "number of lots", "lot count", "quantity");

    /// <summary>A "price" is not taken for it, since that may be what the bidder pays, with the opposite sign.</summary>
    private static readonly Role Premium = new("premium", "premium per lot", "premium for each lot");

    /// <summary>Reads the table. A bidder may be spelled in another case than the model's name for it.</summary>
    public static List<BidRow> Read(TableSource source, IReadOnlyList<string> firms, ReadLog log)
    {
        Table table = TableReader.Open(source, [], [Bidder, Lots, Premium], log);
        (int bidder, int lots, int premium) = (table.Require(Bidder), table.Require(Lots), table.Require(Premium));
        table.Describe([(bidder, "bidder"), (lots, "lots"), (premium, "premium for each lot")]);

        // An auction may draw no bid at all.
        List<Row> rows = table.Body.Count == 0 ? [] : table.DataRows(bidder, [lots, premium]);
        string[] unread =
        [
            .. table
                .AllColumns.Except([bidder, lots, premium])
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

        var numbers = new NumberReader(table, rows, [lots, premium]);
        var index = new NameIndex(firms);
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

            if (NumberText.IsPercentage(row[premium]))
            {
                log.Error(table.At(row, premium), "a premium is an amount for each lot, not a percentage. Give the amount.");
            }

            string name = index.Find(row.Text(bidder)) is >= 0 and int known ? firms[known] : row.Text(bidder);
            var bid = new Bid(name, (int)Math.Clamp(count, int.MinValue, int.MaxValue), numbers.Number(row, premium));
            return new BidRow(bid, table.At(row, bidder), table.At(row, lots), table.At(row, premium));
        });
    }
}
