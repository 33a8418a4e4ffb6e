using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Files.Sources;

/// <summary>One participant's positions in contracts, and where they start in the file.</summary>
internal sealed record PositionRow(string Name, Place Place, SparseVector Position)
{
    /// <summary>For a member's clients, that member.</summary>
    public string? ClearsThrough { get; init; }

    /// <summary>For a member, its own accounts and its clients'.</summary>
    public IReadOnlyList<HeldAccount> Accounts { get; init; } = [];
}

/// <summary>
/// Positions, however they are laid out: the columns get roles, the rows are sifted, and what is left is added up.
/// </summary>
internal sealed class PositionTable
{
    public const string Clients = "clients";

    private readonly PositionColumns columns;
    private readonly Table table;
    private readonly PositionRows read;
    private readonly Sides sides;
    private readonly Accounts accounts;
    private readonly UnreadColumns unread;
    private readonly IReadOnlyList<string> assets;

    /// <summary>True if some columns hold the house's positions, and others the clients'.</summary>
    private readonly bool byColumn;

    /// <summary>Each member's books, its own first, under its name as it is matched.</summary>
    private readonly OrderedDictionary<string, Books> members = [];

    /// <summary>The same books, under each spelling of the name.</summary>
    private readonly Dictionary<string, Books> spellings = [];

    /// <summary>Where the members run across, each row is theirs together.</summary>
    private readonly Books shared;

    private PositionTable(PositionColumns columns, IReadOnlyList<string> assets, IReadOnlyList<double> multipliers)
    {
        this.columns = columns;
        this.assets = assets;
        table = columns.Table;
        read = new PositionRows(columns, multipliers);
        shared = new Books("", table.HeaderPlace, assets.Count);
        List<Row> sure = SureRows();
        sides = new Sides(columns, sure, read.Numbers);
        accounts = Accounts.OfPositions(columns, sure);
        byColumn = columns.Values.Exists(value => value.OfClients);
        read.Rows.ForEach(Add);
        DropTotals();
        Terms = new ContractTerms(columns, read, assets);
        unread = new UnreadColumns(columns, read, accounts);
        unread.Check();
        new AddingUp(columns, read.Rows, Repeats(), row => columns.Values.Sum(value => Quantity(row, value))).Check();
        table.Describe(columns.Roles);
        columns.Matcher?.Describe();

        List<PositionRow>[] holders = [.. members.Values.Select(books => books.Holders())];
        Rows = [.. holders.Select(own => own[0]), .. holders.SelectMany(own => own.Skip(1))];
    }

    /// <summary>The members in the file's order, and then their clients.</summary>
    public List<PositionRow> Rows { get; }

    /// <summary>The assets that the file names, in its order.</summary>
    public int[] Mentioned => field ??= [.. read.Mentioned];

    public ContractTerms Terms { get; }

    /// <summary>The header.</summary>
    public Place Place => table.HeaderPlace;

    /// <summary>Reads the table. With each asset's row in the table of contracts, it may name them by their terms.</summary>
    public static PositionTable Read(
        TableSource source,
        IReadOnlyList<string> assets,
        ReadLog log,
        ContractRow?[]? contracts = null,
        IReadOnlyList<double>? multipliers = null
    ) => new(PositionColumns.Open(source, assets, contracts ?? [], log), assets, multipliers ?? []);

    /// <summary>The name of a member's only client account.</summary>
    public static string AllClientsOf(string member) => $"{member} {Clients}";

    /// <summary>Where no position is short, a column that was not read may hold the signs.</summary>
    public void CheckSigns(bool othersTakeTheRest)
    {
        bool anyShort = read.Rows.Exists(row => columns.Values.Exists(value => Quantity(row, value) < 0));
        if (!anyShort && columns.Side < 0 && Rows.Exists(row => !row.Position.IsZero))
        {
            unread.CheckSigns(othersTakeTheRest);
        }
    }

    /// <summary>The rows by which sides and accounts are judged, which leave out members that may be totals.</summary>
    private List<Row> SureRows()
    {
        bool isJudged = columns.Side >= 0 || columns.AccountType >= 0 || columns.Account >= 0;
        if (columns.Values[0].Member is not null || !(isJudged || columns.Values.Exists(value => value.Side != 0)))
        {
            return read.Rows;
        }

        HashSet<string> doubtful = [.. read.Rows.Select(read.MemberOf).Distinct().Where(MayBeTotal)];
        return doubtful.Count == 0 ? read.Rows : read.Rows.FindAll(row => !doubtful.Contains(read.MemberOf(row)));
    }

    private bool MayBeTotal(string member) => Totals.IsWorded(member, table.Source);

    /// <summary>A wide table has one row for each name, so there names that differ only in case are different members.</summary>
    private string Key(string member) => columns.Asset < 0 ? member : Names.Fold(member);

    /// <summary>
    /// A cell with its sign; NaN if it is no number. A long table has no reason to list a position and leave it empty.
    /// </summary>
    private double Quantity(Row row, QuantityColumn value)
    {
        bool IsZero() => (columns.Asset < 0 || columns.Values.Count > 1 || row.Has(value.Column)) && row.IsBlank(value.Column);
        double size = read.Numbers.Find(row, value.Column) ?? (IsZero() ? 0 : double.NaN);
        return Math.Abs(size) <= Limits.Magnitude ? size * sides.Of(row, value) : double.NaN;
    }

    private void Add(Row row)
    {
        int asset = columns.AssetOf(row);
        if (columns.Asset >= 0 && asset < 0)
        {
            columns.ReportUnknown(row);
            return;
        }

        Books? ofRow = columns.Values[0].Member is null
            ? BooksOf(read.MemberOf(row), row, columns.Member < 0 ? columns.Asset : columns.Member)
            : null;
        Account account = accounts.Of(row);
        (ofRow ?? shared).Of(account).Lines.Add(row.Line);
        foreach (QuantityColumn value in columns.Values)
        {
            Books books = ofRow ?? BooksOf(value.Member!, null, value.Column);
            double quantity = Quantity(row, value);
            if (double.IsNaN(quantity) || (quantity != 0 && !read.Numbers.UnitOf(row, value.Column).IsNone))
            {
                books.Doubts.Add((row, value.Column, quantity));
            }

            if (quantity != 0 || !value.OfClients)
            {
                books.Hold(byColumn ? InColumn(account, value) : account, asset < 0 ? value.Asset : asset, quantity);
            }
        }
    }

    /// <summary>Where house and client positions stand side by side, the column says whose a figure is.</summary>
    private static Account InColumn(Account ofRow, QuantityColumn value) =>
        value.OfClients ? ofRow.Client ?? new(Clients, ofRow.Id, true) : Account.House;

    /// <summary>The books of the member that is named in a column of a row, or with no row, of the header.</summary>
    private Books BooksOf(string member, Row? row, int column)
    {
        if (spellings.TryGetValue(member, out Books? books))
        {
            return books;
        }

        Place place = row is null ? table.AtHeader(column) : table.At(row, column);
        if (row is not null)
        {
            table.Optional(row, column);
        }

        if (members.TryGetValue(Key(member), out books))
        {
            table.Log.Notes.Add(
                $"{table.Grid.Label}: {Words.Quote(member)} on line {place.Line} was taken to be {Words.Quote(books.Name)}."
            );
        }
        else
        {
            members.Add(Key(member), books = new Books(member, place, assets.Count));
        }

        if (members.Count > Limits.Participants + 1)
        {
            throw place.Fail(
                $"there are too many participants: the limit is {Words.Count(Limits.Participants)}. Merge the smallest."
            );
        }

        return spellings[member] = books;
    }

    /// <summary>Cells that are no numbers, or are in no unit of a quantity, are faults only in what is left.</summary>
    private void DropTotals()
    {
        string[] keys = [.. members.Keys];
        List<Tally> tallies = [.. members.Values.Select(books => new Tally(books.Name, books.Place, books.Sum()))];
        bool IsSound(Books books) => !books.Doubts.Exists(cell => double.IsNaN(cell.Value)) || MayBeTotal(books.Name);
        bool sound = keys.Length > 1 && members.Values.All(IsSound);
        HashSet<string> totals = sound ? [.. Totals.Among(tallies, table).Select(i => keys[i])] : [];
        Array.ForEach([.. totals], key => members.Remove(key));
        if (totals.Count > 0 && columns.Values[0].Member is null)
        {
            read.Rows.RemoveAll(row => totals.Contains(Key(read.MemberOf(row))));
        }

        columns.Values.RemoveAll(value => value.Member is not null && totals.Contains(Key(value.Member)));
        foreach ((Row row, int column, _) in members.Values.SelectMany(books => books.Doubts).OrderBy(cell => cell.Row.Line))
        {
            read.Numbers.Number(row, column);
        }
    }

    /// <summary>The rows of one account that are added together, since they name one asset, or in a wide table none.</summary>
    private List<Row[]> Repeats()
    {
        var groups = new List<Row[]>();
        var counts = new int[assets.Count + 1];
        int Slot(int line) => columns.AssetOn(line) + 1;
        foreach (List<int> lines in members.Values.Append(shared).SelectMany(books => books.LinesByAccount))
        {
            bool repeats = false;
            foreach (int line in lines)
            {
                repeats |= ++counts[Slot(line)] > 1;
            }

            if (repeats)
            {
                IEnumerable<int> repeated = lines.Where(line => counts[Slot(line)] > 1);
                groups.AddRange(repeated.GroupBy(Slot, table.RowOn).Select(group => group.ToArray()));
            }

            lines.ForEach(line => counts[Slot(line)] = 0);
        }

        groups.Sort((one, other) => one[0].Line.CompareTo(other[0].Line));
        return groups;
    }
}
