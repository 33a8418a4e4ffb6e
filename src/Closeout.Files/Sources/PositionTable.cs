using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>One participant's positions in contracts, and where they start in the file.</summary>
internal sealed record PositionRow(string Name, Place Place, double[] Position)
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
    private const string Clients = "clients";

    private readonly PositionColumns columns;
    private readonly Table table;
    private readonly PositionRows read;
    private readonly Sides sides;
    private readonly Accounts accounts;
    private readonly IReadOnlyList<string> assets;

    /// <summary>True if some columns hold the house's positions, and others the clients'.</summary>
    private readonly bool byColumn;

    /// <summary>Each member's books, its own first, under its name as it is matched.</summary>
    private readonly OrderedDictionary<string, Books> members = [];
    private readonly Dictionary<string, string> suggestions = [];
    private readonly Dictionary<string, string> folded = [];

    /// <summary>False while no member has two rows of one asset, so that there are none to add up.</summary>
    private bool mayRepeat;

    /// <summary>A member's rows mostly follow each other.</summary>
    private Books? latest;

    private PositionTable(PositionColumns columns, IReadOnlyList<string> assets)
    {
        this.columns = columns;
        this.assets = assets;
        table = columns.Table;
        read = new PositionRows(columns);
        HashSet<string> doubtful = [.. read.Rows.Select(read.MemberOf).Distinct().Where(MayBeTotal)];
        List<Row> sure = read.Rows.FindAll(row => !doubtful.Contains(read.MemberOf(row)) || columns.Values[0].Member is not null);
        sides = new Sides(columns, sure, read.Numbers);
        accounts = Accounts.OfPositions(columns, sure);
        byColumn = columns.Values.Exists(value => value.OfClients);
        read.Rows.ForEach(Add);
        DropTotals();
        Terms = new ContractTerms(columns, read, assets);
        UnreadColumns.Check(columns, read, accounts, assets);
        CheckSums();
        table.Describe(columns.Roles);

        List<PositionRow>[] holders = [.. members.Values.Select(books => books.Holders())];
        Rows = [.. holders.Select(own => own[0]), .. holders.SelectMany(own => own.Skip(1))];
        IEnumerable<int> mentioned =
            columns.Asset < 0
                ? columns.Values.OrderBy(value => value.Column).Select(value => value.Asset)
                : read.Rows.Select(columns.AssetOf);
        Mentioned = [.. mentioned.Where(j => j >= 0).Distinct()];
        bool anyShort = read.Rows.Exists(row => columns.Values.Exists(value => Quantity(row, value) < 0));
        SignColumn = anyShort ? -1 : UnreadColumns.MayHoldSigns(columns, read.Rows);
    }

    /// <summary>The members in the file's order, and then their clients.</summary>
    public List<PositionRow> Rows { get; }

    /// <summary>The assets that the file names, in its order.</summary>
    public int[] Mentioned { get; }

    public ContractTerms Terms { get; }

    /// <summary>The header.</summary>
    public Place Place => table.HeaderPlace;

    private int SignColumn { get; }

    public static PositionTable Read(TableSource source, IReadOnlyList<string> assets, ReadLog log) =>
        new(PositionColumns.Open(source, assets, log), assets);

    /// <summary>The name of a member's only client account.</summary>
    public static string AllClientsOf(string member) => $"{member} {Clients}";

    /// <summary>
    /// Where no position is short and a column may hold the signs, the other side is not the rest of the market's. That is a
    /// fault, unless the model has chosen someone to take it.
    /// </summary>
    public void CheckSigns(bool othersTakeTheRest)
    {
        if (SignColumn < 0 || Rows.TrueForAll(row => Array.TrueForAll(row.Position, value => value == 0)))
        {
            return;
        }

        string says = Words.List(read.Rows.Select(row => row.Text(SignColumn)).Distinct(), most: 3);
        string doubt =
            $"no position is short, and {table.Name(SignColumn)} ({says}) may hold the signs. If it does, name it with this "
            + $"table's \"columns\": {{\"side\": \"{table.Headers[SignColumn]}\"}}, and list what means short in \"shortWords\".";
        if (!othersTakeTheRest)
        {
            throw table
                .AtHeader(SignColumn)
                .Fail($"the positions do not net to zero: {doubt} If it does not, add the short positions.");
        }

        if (!table.IsIgnored(SignColumn))
        {
            table.Log.Warn(
                WarningCode.ColumnNotRead,
                $"{table.Grid.Label}: {doubt} If it does not, list it in \"ignoreColumns\"."
            );
        }
    }

    private bool MayBeTotal(string member) => Totals.IsWorded(member, table.Source);

    /// <summary>A wide table has one row for each name, so there names that differ only in case are different members.</summary>
    private string Key(string member) =>
        columns.Asset < 0 ? member : folded.GetValueOrDefault(member) ?? (folded[member] = Names.Fold(member));

    /// <summary>
    /// A cell with its sign; NaN if it is no number. A long table has no reason to list a position and leave it empty.
    /// </summary>
    private double Quantity(Row row, QuantityColumn value)
    {
        bool blankIsZero = columns.Asset < 0 || columns.Values.Count > 1 || row.Has(value.Column);
        double size =
            blankIsZero && row.IsBlank(value.Column) ? 0 : read.Numbers.Find(row, value.Column) ?? double.NaN;
        return Math.Abs(size) <= Limits.Magnitude ? size * sides.Of(row, value) : double.NaN;
    }

    private void Add(Row row)
    {
        int asset = columns.AssetOf(row);
        if (columns.Asset >= 0 && asset < 0)
        {
            string name = row.Text(columns.Asset);
            table.Log.Error(
                table.At(row, columns.Asset),
                name.Length == 0
                    ? "this position has no asset, and is no total of the rows beside it. Name its asset, or remove the row."
                    : $"the market has no asset {Words.Quote(name)}. {Suggest(name)}"
            );
            return;
        }

        Books? ofRow = columns.Values[0].Member is null
            ? BooksOf(read.MemberOf(row), row, columns.Member < 0 ? columns.Asset : columns.Member)
            : null;
        mayRepeat |= ofRow is null || asset < 0 || !ofRow.IsFirstRowOf(asset);
        Account account = accounts.Of(row);
        foreach (QuantityColumn value in columns.Values)
        {
            Books books = ofRow ?? BooksOf(value.Member!, null, value.Column);
            double quantity = Quantity(row, value);
            if (double.IsNaN(quantity))
            {
                books.Faults.Add((row, value.Column));
            }

            if (quantity != 0 || !value.OfClients)
            {
                books.Book(byColumn ? InColumn(account, value) : account)[asset < 0 ? value.Asset : asset] += quantity;
            }
        }
    }

    /// <summary>Where house and client positions stand side by side, the column says whose a figure is.</summary>
    private static Account InColumn(Account ofRow, QuantityColumn value) =>
        value.OfClients ? ofRow.Client ?? new(Clients, ofRow.Id, true) : Account.House;

    private string Suggest(string asset) =>
        suggestions.GetValueOrDefault(asset) ?? (suggestions[asset] = Words.Suggest(asset, assets));

    /// <summary>The books of the member that is named in a column of a row, or with no row, of the header.</summary>
    private Books BooksOf(string member, Row? row, int column)
    {
        Place At() => row is null ? table.AtHeader(column) : table.At(row, column);
        if (latest?.Own.Name == member)
        {
            return latest;
        }

        if (!members.TryGetValue(Key(member), out Books? books))
        {
            members.Add(Key(member), books = new Books(new PositionRow(member, At(), new double[assets.Count])));
        }
        else if (books.Own.Name != member && books.Spellings.Add(member))
        {
            table.Log.Notes.Add(
                $"{table.Grid.Label}: {Words.Quote(member)} on line {At().Line} was taken to be {Words.Quote(books.Own.Name)}."
            );
        }

        if (members.Count > Limits.Participants + 1)
        {
            throw At()
                .Fail($"there are too many participants: the limit is {Words.Count(Limits.Participants)}. Merge the smallest.");
        }

        return latest = books;
    }

    /// <summary>Cells that are no numbers are faults only in what is left.</summary>
    private void DropTotals()
    {
        string[] keys = [.. members.Keys];
        List<Tally> tallies = [.. members.Values.Select(books => new Tally(books.Own.Name, books.Own.Place, books.Sum()))];
        bool sound = keys.Length > 1 && members.Values.All(books => books.Faults.Count == 0 || MayBeTotal(books.Own.Name));
        HashSet<string> totals = sound ? [.. Totals.Among(tallies, table).Select(i => keys[i])] : [];
        Array.ForEach([.. totals], key => members.Remove(key));
        if (totals.Count > 0 && columns.Values[0].Member is null)
        {
            read.Rows.RemoveAll(row => totals.Contains(Key(read.MemberOf(row))));
        }

        columns.Values.RemoveAll(value => value.Member is not null && totals.Contains(Key(value.Member)));
        foreach ((Row row, int column) in members.Values.SelectMany(books => books.Faults).OrderBy(fault => fault.Row.Line))
        {
            read.Numbers.Number(row, column);
        }
    }

    private void CheckSums()
    {
        bool wide = columns.Asset < 0;
        List<Row[]> groups =
        [
            .. read
                .Rows.Where(row => mayRepeat && (wide || columns.AssetOf(row) >= 0))
                .GroupBy(row => (Key(read.MemberOf(row)), accounts.Of(row).Client, columns.AssetOf(row)))
                .Select(group => group.ToArray())
                .Where(group => group.Length > 1),
        ];
        int[] labels =
        [
            .. table
                .AllColumns.Except(columns.Values.Select(value => value.Column))
                .Where(column => wide && !table.IsRowCounter(column, table.Body)),
        ];
        foreach (Row[] group in wide ? groups : [])
        {
            foreach (
                Row twin in group.GroupBy(row => string.Join('\n', labels.Select(row.Text))).SelectMany(same => same.Skip(1))
            )
            {
                table.Log.Error(
                    table.At(twin, columns.Member),
                    $"{Words.Quote(read.MemberOf(twin))} appears twice. Merge its rows, or give each its own name."
                );
            }
        }

        new AddingUp(columns, read.Rows, groups, row => columns.Values.Sum(value => Quantity(row, value))).Check();
    }

    /// <summary>What a table gives one member.</summary>
    private sealed class Books(PositionRow own)
    {
        private readonly OrderedDictionary<Account, double[]> accounts = [];
        private readonly bool[] listed = new bool[own.Position.Length];

        /// <summary>An account's cells mostly follow each other.</summary>
        private (Account? Account, double[] Book) latest = (null, []);

        public PositionRow Own => own;

        public HashSet<string> Spellings { get; } = [];

        /// <summary>Its cells that are no numbers.</summary>
        public List<(Row Row, int Column)> Faults { get; } = [];

        /// <summary>Counts a row of an asset.</summary>
        public bool IsFirstRowOf(int asset)
        {
            bool first = !listed[asset];
            listed[asset] = true;
            return first;
        }

        /// <summary>The positions of an account. All of its own share one book.</summary>
        public double[] Book(Account account)
        {
            if (!ReferenceEquals(account, latest.Account))
            {
                if (!accounts.TryGetValue(account, out double[]? book))
                {
                    book = accounts[account] = account.IsClient == true ? new double[own.Position.Length] : own.Position;
                }

                latest = (account, book);
            }

            return latest.Book;
        }

        public double[] Sum() =>
            OfClients().Aggregate(own.Position, (sum, client) => [.. sum.Zip(accounts[client], (a, b) => a + b)]);

        /// <summary>The member, and then its clients, each named by as little as tells them apart.</summary>
        public List<PositionRow> Holders()
        {
            Account[] clients = OfClients();
            Func<Account, string>[] labels = [client => client.Type, client => client.Id is "" ? client.Type : client.Id];
            Func<Account, string> label = labels.FirstOrDefault(
                each => clients.DistinctBy(client => Names.Fold(each(client))).Count() == clients.Length,
                client => client.Label
            );
            string Name(Account account) => account.IsClient == true ? ClientName(label(account), clients.Length) : own.Name;
            return
            [
                own with { Accounts = [.. accounts.Keys.Select(account => new HeldAccount(account, Name(account)))] },
                .. clients.Select(client => new PositionRow(Name(client), own.Place, accounts[client])
                {
                    ClearsThrough = own.Name,
                }),
            ];
        }

        private Account[] OfClients() => [.. accounts.Keys.Where(account => account.IsClient == true)];

        private string ClientName(string account, int clients)
        {
            if (
                account.StartsWith(own.Name, StringComparison.Ordinal)
                && account.Length > own.Name.Length + 1
                && !char.IsLetter(account[own.Name.Length])
            )
            {
                return account;
            }

            return clients == 1 ? AllClientsOf(own.Name) : $"{own.Name} {account}";
        }
    }
}
