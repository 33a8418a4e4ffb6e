using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>
/// Says what becomes of the columns of a table of positions that have no role, where they could change a figure.
/// </summary>
internal static class UnreadColumns
{
    public static void Check(PositionColumns columns, PositionRows read, Accounts accounts)
    {
        Table table = columns.Table;
        bool Matters(int column) =>
            !table.IsSettled(column)
            && read.Rows.Exists(row => row.Has(column))
            && !table.IsRowCounter(column, table.Body)
            && !table.IsRowCounter(column, read.Rows);
        foreach (int column in columns.Free.Where(Matters))
        {
            string header = table.Headers[column];
            if (columns.Asset < 0 && HasOwnFigures(columns, read, column))
            {
                // In a wide table, these would be positions lost in silence.
                columns.Assets.ReportUnknown(
                    header,
                    table.AtHeader(column),
                    cure =>
                        $"this column holds numbers, but the market has no asset {Words.Quote(header)}. "
                        + $"{cure} If they are not positions, list it in this table's \"ignoreColumns\".",
                    table.Log
                );
            }
            else if ((Doubt(columns, read, column) ?? DoubtOfAccounts(columns, read, accounts, column)) is string doubt)
            {
                table.Log.Warn(
                    WarningCode.ColumnNotRead,
                    $"{table.Grid.Label}: {table.Name(column)} was not read, though {doubt}; or list it in \"ignoreColumns\"."
                );
            }
            else if (columns.Asset < 0)
            {
                table.Log.Notes.Add(
                    $"{table.Grid.Label}: passed over the column {Words.Quote(header)}, which holds no positions."
                );
            }
        }

        QuantityColumn first = columns.Values[0];
        if (first is { Asset: < 0, Member: null } && PositionWords.Thousands.IsIn(table.Headers[first.Column]))
        {
            table.Log.Warn(
                WarningCode.ReadingAssumed,
                $"{table.Grid.Label}: the figures in {table.Name(first.Column)} were read as they stand, though the header "
                    + "may give them in thousands or millions. If it does, put that factor in the market's \"multipliers\"."
            );
        }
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
            (PositionWords.Shorts.IsIn(table.Headers[column]) && rows.Exists(row => row.Has(column)))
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

    /// <summary>True if a column holds numbers that are not the total of those that were read.</summary>
    private static bool HasOwnFigures(PositionColumns columns, PositionRows read, int column)
    {
        double Signed(Row row, QuantityColumn value) =>
            (read.Numbers.Find(row, value.Column) ?? 0) is var size && value.Side < 0 ? -Math.Abs(size) : size;
        bool IsSum(Row row) => Totals.Agree(read.Numbers.Find(row, column) ?? 0, columns.Values.Sum(value => Signed(row, value)));
        bool mayBeSum = columns.Asset >= 0 || columns.Values.Count > 1;
        return read.Rows.Exists(row => row.IsNumber(column))
            && !(columns.Asset < 0 && PositionWords.IsTotal(columns.Table.Headers[column]))
            && !(mayBeSum && read.Rows.TrueForAll(IsSum));
    }

    /// <summary>How a column could tell apart accounts that were added up, with the cure; null if it could not.</summary>
    private static string? DoubtOfAccounts(PositionColumns columns, PositionRows read, Accounts accounts, int column)
    {
        string header = columns.Table.Headers[column];
        bool ofHolders =
            PositionWords.Holder.IsIn(header)
            || PositionWords.IsClient(header)
            || (PositionWords.Member.Matches(header) && !columns.IsName(column));
        bool Splits(IEnumerable<Row> rows) =>
            rows.GroupBy(row => (read.MemberOf(row), accounts.Of(row)), row => Names.Fold(row.Text(column)))
                .Any(texts => texts.Distinct().Skip(1).Any());
        bool ofClients = columns.Values.Exists(value => value.OfClients);
        if (columns.AccountType < 0 && !ofClients)
        {
            bool IsType(string text) => PositionWords.House.IsIn(text) || PositionWords.Client.IsIn(text);
            bool mayMark = PositionWords.IsClient(header)
                ? !PositionWords.Money.IsIn(header) && columns.Says(column, 2).Length > 1
                : ofHolders && columns.Says(column).Any(IsType) && Splits(read.Rows);
            return mayMark
                ? "it may mark clients' accounts. If it does, name it with this table's "
                    + "\"columns\": {\"accountType\": \"...\"}, and list those in \"clientWords\""
                : null;
        }

        bool IsLabel() =>
            PositionWords.Code.IsIn(header)
            || !(columns.HoldsNumbers(column) || columns.Says(column, 1).Any(DateText.IsSpeltOut));
        IEnumerable<Row> clientRows = read.Rows.Where(row => ofClients || accounts.Of(row).IsClient == true);
        return (ofHolders || IsLabel()) && Splits(clientRows) && (ofHolders || !columns.DescribesAsset(column))
            ? "it may tell clients' accounts apart, which are never netted. If it does, name it with this table's "
                + "\"columns\": {\"account\": \"...\"}"
            : null;
    }

    /// <summary>How a column could change a figure, with the cure; null if it could not.</summary>
    private static string? Doubt(PositionColumns columns, PositionRows read, int column)
    {
        Table table = columns.Table;
        string header = table.Headers[column];
        bool Scales(Row row) =>
            read.Numbers.Find(row, column) is double number ? number != 1 : PositionWords.Thousands.IsIn(row.Text(column));
        bool isGreek = columns.MarketHasTerms && Names.Letters(header) == "DELTA";
        if (PositionWords.Scale.IsIn(header) && !PositionWords.Money.IsIn(header) && !isGreek && read.Rows.Exists(Scales))
        {
            return "it may scale the positions. If it does, name it with this table's \"columns\": {\"multiplier\": \"...\"}";
        }

        bool NamesOwnExchange() =>
            Role.Exchange.Matches(header)
            && new NameIndex(columns.Says(column)).HasLike(table.Source.Exchange ?? "")
            && !columns.DescribesAsset(column);
        if ((Role.ClearingHouse.Matches(header) || NamesOwnExchange()) && columns.Says(column, 2).Length > 1)
        {
            return $"it may name several clearing houses ({Words.List(columns.Says(column), most: 3)}). If it does, "
                + "give each an exchange that names this table, or keep one with \"where\"";
        }

        if (columns.Asset < 0 || table.Source.Gives(Role.Position) || !HasOwnFigures(columns, read, column))
        {
            return null;
        }

        if (columns.Values[0].Member is not null && !PositionWords.Money.IsIn(header) && !QuantityColumns.MayBe(header))
        {
            return "it may be a member's. If it is, give it a longer name";
        }

        if (QuantityColumns.MayBe(header) && PositionWords.IsClient(header) && PositionWords.SideOf(header) == 0)
        {
            return "it may hold another client account. If it does, give each account its own rows, and a column for their types";
        }

        return QuantityColumns.MayBe(header) && !IsPartOfNet(columns, read, column)
            ? $"it may be the position, and differs from {table.Name(columns.Values[0].Column)}. Choose with this table's "
                + "\"columns\": {\"position\": \"...\"}"
            : null;
    }
}
