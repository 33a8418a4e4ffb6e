using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>
/// Says what becomes of the columns of a table of positions that have no role, where they could change a figure.
/// </summary>
internal sealed class UnreadColumns(PositionColumns columns, PositionRows read, Accounts accounts)
{
    private readonly Table table = columns.Table;

    public void Check()
    {
        bool Matters(int column) =>
            !table.IsSettled(column)
            && read.Rows.Exists(row => row.Has(column))
            && !table.IsRowCounter(column, table.Body)
            && !table.IsRowCounter(column, read.Rows);
        foreach (int column in columns.Free.Where(Matters))
        {
            string header = table.Headers[column];
            if (columns.Asset < 0 && HasOwnFigures(column))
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
            else if ((Doubt(column) ?? DoubtOfAccounts(column)) is string doubt)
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
    }

    /// <summary>
    /// Where no position is short, a column with two or three values may hold the signs, so the other side is not the rest of the
    /// market's. That is a fault, unless the model has chosen someone to take it.
    /// </summary>
    public void CheckSigns(bool othersTakeTheRest)
    {
        const int MostSides = 3;
        List<Row> rows = read.Rows;
        IEnumerable<string> Says(int column) => rows.Select(row => row.Text(column)).Distinct();
        bool IsLikely(int column) =>
            (PositionWords.Shorts.IsIn(table.Headers[column]) && rows.Exists(row => row.Has(column)))
            || (
                Says(column).Take(MostSides + 1).Count() is > 1 and <= MostSides
                && rows.Split(columns.AssetOf, column) is not null
                && !table.IsRowCounter(column, rows)
                && !PositionWords.NoQuantity.IsIn(table.Headers[column])
            );
        foreach (int column in columns.Free.Concat(table.AllColumns.Where(table.IsIgnored)).Where(IsLikely).Take(1))
        {
            string doubt =
                $"no position is short, and {table.Name(column)} ({Words.List(Says(column), most: 3)}) may hold the signs. "
                + $"If it does, name it with this table's \"columns\": {{\"side\": \"{table.Headers[column]}\"}}, "
                + "and list what means short in \"shortWords\". If it does not,";
            if (!othersTakeTheRest)
            {
                throw table.AtHeader(column).Fail($"the positions do not net to zero: {doubt} add the short positions.");
            }

            if (!table.IsIgnored(column))
            {
                table.Log.Warn(WarningCode.ColumnNotRead, $"{table.Grid.Label}: {doubt} list it in \"ignoreColumns\".");
            }
        }
    }

    /// <summary>True for a long or a short column whose difference is the net position that was read.</summary>
    private bool IsPartOfNet(int column)
    {
        string[] headers = table.Headers;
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
    private bool HasOwnFigures(int column)
    {
        double Signed(Row row, QuantityColumn value) =>
            (read.Numbers.Find(row, value.Column) ?? 0) is var size && value.Side < 0 ? -Math.Abs(size) : size;
        bool IsSum(Row row) => Totals.Agree(read.Numbers.Find(row, column) ?? 0, columns.Values.Sum(value => Signed(row, value)));
        bool mayBeSum = columns.Asset >= 0 || columns.Values.Count > 1;
        return read.Rows.Exists(row => row.IsNumber(column))
            && !(columns.Asset < 0 && PositionWords.IsTotal(table.Headers[column]))
            && !(mayBeSum && read.Rows.TrueForAll(IsSum));
    }

    /// <summary>How a column could tell apart accounts that were added up, with the cure; null if it could not.</summary>
    private string? DoubtOfAccounts(int column)
    {
        string header = table.Headers[column];
        bool ofHolders =
            PositionWords.Holder.IsIn(header)
            || PositionWords.IsClient(header)
            || (PositionWords.Member.Matches(header) && !columns.IsName(column));
        bool Splits(IEnumerable<Row> rows) => rows.Split(row => (read.MemberOf(row), accounts.Of(row)), column) is not null;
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
    private string? Doubt(int column)
    {
        string header = table.Headers[column];
        bool Scales(Row row) =>
            read.Numbers.Find(row, column) is double number
                ? number != 1
                : !table.UnitColumns.Contains(column) && PositionWords.Thousands.IsIn(row.Text(column));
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

        if (columns.Asset < 0 || table.Source.Gives(Role.Position) || !HasOwnFigures(column))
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

        return QuantityColumns.MayBe(header) && !IsPartOfNet(column)
            ? $"it may be the position, and differs from {table.Name(columns.Values[0].Column)}. Choose with this table's "
                + "\"columns\": {\"position\": \"...\"}"
            : null;
    }
}
