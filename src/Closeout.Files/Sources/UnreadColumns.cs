using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>
/// Says what becomes of the columns of a table of positions that have no role, where they could change a figure.
/// </summary>
internal static class UnreadColumns
{
    public static void Check(PositionColumns columns, PositionRows read, IReadOnlyList<string> assets)
    {
        Table table = columns.Table;
        List<Row> rows = read.Rows;
        double Sum(Row row) =>
            columns.Values.Sum(value =>
                (read.Numbers.Find(row, value.Column) ?? 0) is var size && value.Side < 0 ? -Math.Abs(size) : size
            );
        bool IsSum(int column) => rows.TrueForAll(row => Totals.Agree(read.Numbers.Find(row, column) ?? 0, Sum(row)));
        foreach (
            int column in columns.Free.Where(column => !table.IsSettled(column) && rows.Exists(row => row[column] is not null))
        )
        {
            string header = table.Headers[column];
            bool hasNumbers = rows.Exists(row => NumberText.IsNumber(row[column]));
            if (table.IsRowCounter(column, table.Body) || table.IsRowCounter(column, rows))
            {
                continue;
            }

            if (columns.Asset < 0 && hasNumbers && !PositionWords.IsTotal(header) && !(columns.Values.Count > 1 && IsSum(column)))
            {
                // In a wide table, these would be positions lost in silence.
                table.Log.Error(
                    table.AtHeader(column),
                    $"this column holds numbers, but the market has no asset {Words.Quote(header)}. "
                        + $"{Words.Suggest(header, assets)} "
                        + "If they are not positions, list it in this table's \"ignoreColumns\"."
                );
            }
            else if (
                PositionWords.Scale.IsIn(header)
                && !PositionWords.NoQuantity.IsIn(header.Replace("delta", "", StringComparison.OrdinalIgnoreCase))
                && rows.Exists(row => Scales(row[column], read.Numbers.Find(row, column), hasNumbers))
            )
            {
                Warn(
                    table,
                    column,
                    "though it may scale the positions. If it does, name it with this table's \"columns\": "
                        + "{\"multiplier\": \"...\"}"
                );
            }
            else if (
                columns.Asset >= 0
                && hasNumbers
                && QuantityColumns.MayBe(header)
                && !table.Source.Gives(Role.Position)
                && !IsSum(column)
                && !IsPartOfNet(columns, read, column)
            )
            {
                Warn(
                    table,
                    column,
                    $"though it may be the position, and differs from {table.Name(columns.Values[0].Column)}. "
                        + $"Choose with this table's \"columns\": {{\"position\": \"...\"}}"
                );
            }
            else if (columns.Asset < 0)
            {
                table.Log.Notes.Add(
                    $"{table.Grid.Label}: passed over the column {Words.Quote(header)}, which holds no positions."
                );
            }
        }

        if (
            columns.Values.Find(value =>
                value.Asset < 0 && value.Member is null && PositionWords.Thousands.IsIn(table.Headers[value.Column])
            ) is
            { } scaled
        )
        {
            table.Log.Warn(
                WarningCode.ReadingAssumed,
                $"{table.Grid.Label}: the figures in {table.Name(scaled.Column)} were read as they stand, "
                    + "though the header may give them "
                    + "in thousands or millions. If it does, put that factor in the market's \"multipliers\"."
            );
        }

        bool Scales(object? cell, double? number, bool numeric) =>
            cell is not null && (numeric ? number != 1 : PositionWords.Thousands.IsIn(cell.ToString()!));
    }

    /// <summary>
    /// Where no position is short, a column that was not read and has two or three values may hold the signs; −1 if none has.
    /// </summary>
    public static int MayHoldSigns(PositionColumns columns, List<Row> rows)
    {
        const int MostSides = 3;
        Table table = columns.Table;
        bool SplitsAnAsset(int column) =>
            rows.GroupBy(columns.AssetOf).Any(asset => asset.DistinctBy(row => row.Text(column)).Skip(1).Any());
        bool HasFewValues(int column) =>
            rows.DistinctBy(row => row.Text(column)).Take(MostSides + 1).Count() is > 1 and <= MostSides;
        bool IsLikely(int column) =>
            (PositionWords.Shorts.IsIn(table.Headers[column]) && rows.Exists(row => row[column] is not null))
            || (
                HasFewValues(column)
                && SplitsAnAsset(column)
                && !table.IsRowCounter(column, rows)
                && !PositionWords.NoQuantity.IsIn(table.Headers[column])
            );
        return columns.Side >= 0 ? -1 : columns.Free.Concat(table.AllColumns.Where(table.IsIgnored)).FirstOrDefault(IsLikely, -1);
    }

    /// <summary>True for a long or a short column whose difference is the net position that was read.</summary>
    private static bool IsPartOfNet(PositionColumns columns, PositionRows read, int column)
    {
        string[] headers = columns.Table.Headers;
        int side = PositionWords.SideOf(headers[column]);
        double Size(Row row, int at) => Math.Abs(read.Numbers.Find(row, at) ?? 0);
        bool Nets(int other) =>
            read.Rows.TrueForAll(row =>
                Totals.Agree(side * (Size(row, column) - Size(row, other)), read.Numbers.Find(row, columns.Values[0].Column) ?? 0)
            );
        return columns.Values.Count > 1
            || (side != 0 && columns.Free.Any(other => PositionWords.SideOf(headers[other]) == -side && Nets(other)));
    }

    private static void Warn(Table table, int column, string doubt) =>
        table.Log.Warn(
            WarningCode.ColumnNotRead,
            $"{table.Grid.Label}: {table.Name(column)} was not read, {doubt}; or list it in \"ignoreColumns\"."
        );
}
