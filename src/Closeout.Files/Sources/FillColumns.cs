using Closeout.Files.Tables;

namespace Closeout.Files.Sources;

/// <summary>The columns of a table of fills. Each is −1 if absent.</summary>
internal sealed class FillColumns
{
    /// <summary>A column with more different words than this is no side.</summary>
    private const int MostSides = 12;

    private readonly Table table;
    private readonly NameIndex names;
    private readonly List<int> free;

    public FillColumns(Table table, NameIndex names, IReadOnlyList<ContractRow?> contracts)
    {
        this.table = table;
        this.names = names;
        free = [.. table.AllColumns.Where(column => !table.IsIgnored(column))];
        bool IsDated(int column) => table.Body.Exists(row => DateText.IsDate(row[column]));
        Date = Take(Best(FillWords.Date).OrderBy(column => !IsDated(column)), FillWords.Date);
        Price = Take(Best(FillWords.Price), FillWords.Price);
        Quantities = FindQuantities();
        Fees = FindFees();
        Id = Take(Best(FillWords.Id));
        Multiplier = Take(table.Ranked(Role.ExactMultiplier, free));
        Currency = Take(table.Ranked(Role.Currency, free));
        FeeCurrency = Take(free.Where(IsOfFees).Where(column => Vocabulary.WordsOf(Header(column)).Any(Role.Currency.Matches)));
        Statuses = [.. table.Ranked(FillWords.Status, free).Where(column => !table.IsSettled(column))];
        free.RemoveAll(Statuses.Contains);
        Side = Quantities.Length > 1 ? -1 : Take(table.Ranked(FillWords.Side, free).Concat(free.Where(TellsSides)));
        Series = table.Source.Gives(Role.Asset) && table.Source.Joins.ContainsKey(Role.Asset.Name)
            ? null
            : SeriesMatcher.For(table, [.. free], names, contracts);
        Asset = Series?.Labels[0] ?? Take(Labels(), Role.Asset);
        free.RemoveAll(column => Series?.Roles.Any(each => each.Column == column) == true || table.IsSettled(column));
    }

    public int Date { get; }

    public int Asset { get; }

    /// <summary>Null unless contracts may be named by their terms.</summary>
    public SeriesMatcher? Series { get; }

    /// <summary>One column, or one of purchases and one of sales.</summary>
    public QuantityColumn[] Quantities { get; }

    public int Side { get; }

    public int Price { get; }

    public int[] Fees { get; }

    public int Id { get; }

    public int[] Statuses { get; }

    public int Multiplier { get; }

    public int Currency { get; }

    public int FeeCurrency { get; }

    public IReadOnlyList<int> Unread => free;

    public IEnumerable<(int Column, string Role)> Roles =>
        [
            (Date, "date"),
            .. Series?.Roles ?? [(Asset, "asset")],
            (Side, "side"),
            .. Quantities.Select(each => (each.Column, each.Side > 0 ? "bought" : each.Side < 0 ? "sold" : "quantity")),
            (Price, "price"),
            .. Fees.Select(column => (column, "fee")),
            (Id, "id"),
            .. Statuses.Select(column => (column, "status")),
            (Multiplier, "multiplier"),
            (Currency, "currency"),
            (FeeCurrency, "currency of fees"),
        ];

    public int Contract(Row row) => Series?.Find(row) ?? row.Find(Asset, names);

    /// <summary>1 if a word says buy, −1 if it says sell, and otherwise 0, given all that its column says.</summary>
    public int SideOf(string word, string[] said) =>
        Sides.Sign(word, said, table.Source) is not 0 and int side
            ? side
            : (FillWords.Buys.Has(word) ? 1 : 0) - (FillWords.Sells.Has(word) ? 1 : 0);

    private string Header(int column) => table.Headers[column];

    private bool HasFigures(int column) => table.Body.Exists(row => row.IsNumber(column));

    private bool IsOfFees(int column) => FillWords.Fees.IsIn(Header(column));

    private IEnumerable<int> Best(Role role) => table.Ranked(role, free).OrderBy(column => !FillWords.Done.IsIn(Header(column)));

    /// <summary>Gives the first of some columns a role. It throws if there is none, and the role is needed.</summary>
    private int Take(IEnumerable<int> columns, Role? needed = null)
    {
        int column = columns.FirstOrDefault(-1);
        column = column < 0 && needed is not null ? table.Require(needed.Name) : column;
        free.Remove(column);
        return column;
    }

    private QuantityColumn[] FindQuantities()
    {
        static bool IsSize(string word) => FillWords.Quantity.Matches(word) || word is "VOL" or "FIXED";
        int[] Sided(Role role, int side) =>
            table.Source.Gives(role)
                ? [table.Require(role.Name)]
                : [
                    .. free.Where(column =>
                        PositionWords.SideOf(Header(column)) == side
                        && Vocabulary.WordsOf(Header(column)).All(word => PositionWords.SideOf(word) == side || IsSize(word))
                        && (HasFigures(column) || table.Body.TrueForAll(row => row.IsBlank(column)))
                    ),
                ];
        (int[] bought, int[] sold) = (Sided(FillWords.Bought, 1), Sided(FillWords.Sold, -1));
        return !table.Source.Gives(FillWords.Quantity) && bought.Length == 1 && sold.Length == 1
            ? [new(Take(bought), 1), new(Take(sold), -1)]
            : [new(Take(Best(FillWords.Quantity), FillWords.Quantity))];
    }

    private int[] FindFees()
    {
        int[] fees =
            table.Source.Joins.TryGetValue(FillWords.Fee.Name, out string[]? parts) ? table.Require(parts)
            : table.Source.Gives(FillWords.Fee) ? [table.Require(FillWords.Fee.Name)]
            : [.. free.Where(column => IsOfFees(column) && !FillWords.NoFee.IsIn(Header(column)) && HasFigures(column))];
        free.RemoveAll(fees.Contains);
        return fees;
    }

    /// <summary>A column under some other header that says only buy and sell. "Long Gilt" is a name.</summary>
    private bool TellsSides(int column)
    {
        IEnumerable<Row> dated = table.Body.Where(row => row.Has(Price) && row.Has(Date) && row.Has(column));
        string[] said = [.. dated.Select(row => row.Text(column)).Distinct().Take(MostSides)];
        bool IsSide(string word) =>
            Vocabulary.WordsOf(word) is [not ("LONG" or "SHORT") and string first, ..]
            && SideOf(first, [""]) != 0
            && (first.Length > 1 || said.Length > 1 || FillWords.MaybeSide.Has(Header(column)));
        return said.Length < MostSides && said.Any(IsSide) && said.All(word => IsSide(word) || FillWords.Dead.Has(word));
    }

    /// <summary>The columns that may name the contracts, the likeliest first. An underlying comes last.</summary>
    private IEnumerable<int> Labels()
    {
        bool Names(int column) => table.Body.Exists(row => row.Find(column, names) >= 0);
        int[] usual = [.. table.Ranked(SeriesWords.Label, free).Union(table.Ranked(PositionWords.Asset, free))];
        usual = usual.Length == 1 ? usual : Array.FindAll(usual, column => !SeriesWords.Underlying.Matches(Header(column)));
        IEnumerable<int> others = free.Where(column => !SeriesWords.Underlying.Matches(Header(column)));
        return table.Source.Gives(Role.Asset) ? usual : usual.Concat(others).Where(Names).Concat(usual);
    }
}
