using Closeout.Files.Tables;

namespace Closeout.Files.Sources;

/// <summary>The columns of a table of fills. Each is −1 if absent.</summary>
internal sealed class FillColumns : QuantityTable
{
    private readonly NameIndex names;
    private readonly int[] feeCurrencies;

    public FillColumns(Table table, NameIndex names, IReadOnlyList<ContractRow?> contracts)
        : base(table)
    {
        this.names = names;
        bool IsDated(int column) => table.Body.Exists(row => DateText.IsDate(row[column]));
        Date = Require(Best(FillWords.Date).OrderBy(column => !IsDated(column)), FillWords.Date);
        Price = Require(Best(FillWords.Price), FillWords.Price);
        Values = FindQuantities();
        Fees = Array.ConvertAll(FindFees(), column => Take(column, "fee"));
        Id = First(Best(FillWords.Id), "id");
        Multiplier = First(table.Ranked(Role.ExactMultiplier, Free), "multiplier");
        Currency = First(table.Ranked(Role.Currency, Free), "currency");
        feeCurrencies = [.. Free.Where(IsOfFees).Where(NamesCurrency)];
        Array.ForEach(feeCurrencies, column => Take(column, "currency of fees"));
        Statuses = [.. table.Ranked(FillWords.Status, Free).Where(column => !table.IsSettled(column))];
        Array.ForEach(Statuses, column => Take(column, "status"));
        Side = Values.Count > 1 ? -1 : First(table.Ranked(FillWords.Side, Free).Concat(Free.Where(TellsSides)), "side");
        Matcher = table.Source.Joins.ContainsKey(Role.Asset.Name) ? null : SeriesMatcher.For(table, [.. Free], names, contracts);
        Array.ForEach([.. Matcher?.Roles ?? []], term => Take(term.Column, term.Role));
        Asset = Matcher?.Labels[0] ?? Require(Labels(), Role.Asset);
        Unread = [.. Free.Where(column => !table.IsSettled(column))];
    }

    public int Price { get; }

    public int[] Fees { get; }

    public int Id { get; }

    public int[] Statuses { get; }

    public int[] Unread { get; }

    public int Contract(Row row) => Matcher?.Find(row) ?? row.Find(Asset, names);

    /// <summary>The column with the currency of a column of fees: its own, or else that of them all.</summary>
    public int CurrencyOf(int fee) =>
        feeCurrencies.OrderBy(column => !Names.Letters(Header(column)).Contains(Names.Letters(Header(fee)))).FirstOrDefault(-1);

    private string Header(int column) => Table.Headers[column];

    /// <summary>A figure may have its unit with it, or be a lookup that failed.</summary>
    private bool HasFigures(int column) =>
        Table.Body.Exists(row =>
            row.IsNumber(column) || row.Text(column).StartsWith('#') || Unit.Of(Unit.Split(row.Text(column)).Words) is not null
        );

    private bool IsOfFees(int column) => FillWords.Fees.IsIn(Header(column));

    /// <summary>The last letters of GBp are no basis points.</summary>
    private bool IsTariff(int column) => FillWords.NoFee.IsIn(Header(column).Replace("GBp", "GBX", StringComparison.Ordinal));

    private IEnumerable<int> Best(Role role) => Table.Ranked(role, Free).OrderBy(column => !FillWords.Done.IsIn(Header(column)));

    private int First(IEnumerable<int> columns, string role) => Take(columns.FirstOrDefault(-1), role);

    private int Require(IEnumerable<int> columns, Role role) =>
        First(columns, role.Name) is >= 0 and int column ? column : Take(Table.Require(role.Name), role.Name);

    /// <summary>One column, or one of purchases and one of sales.</summary>
    private List<QuantityColumn> FindQuantities()
    {
        static bool IsSize(string word) => FillWords.Quantity.Matches(word) || word is "VOL" or "FIXED";
        bool IsOf(int side, int column) =>
            PositionWords.SideOf(Header(column)) == side
            && Vocabulary.WordsOf(Header(column)).All(word => PositionWords.SideOf(word) == side || IsSize(word))
            && (HasFigures(column) || Table.Body.TrueForAll(row => row.IsBlank(column)));
        int[] Sided(Role role, int side) =>
            Table.Source.Gives(role) ? [Table.Require(role.Name)] : [.. Free.Where(column => IsOf(side, column))];
        (int[] bought, int[] sold) = (Sided(FillWords.Bought, 1), Sided(FillWords.Sold, -1));
        return !Table.Source.Gives(FillWords.Quantity) && bought.Length == 1 && sold.Length == 1
            ? [new(First(bought, "bought"), 1), new(First(sold, "sold"), -1)]
            : [new(Require(Best(FillWords.Quantity), FillWords.Quantity))];
    }

    private int[] FindFees() =>
        Table.Source.Joins.TryGetValue(FillWords.Fee.Name, out string[]? parts) ? Table.Require(parts)
        : Table.Source.Gives(FillWords.Fee) ? [Table.Require(FillWords.Fee.Name)]
        : [.. Free.Where(column => IsOfFees(column) && !IsTariff(column) && HasFigures(column))];

    /// <summary>A column under some other header that says only buy and sell. "Long Gilt" is a name.</summary>
    private bool TellsSides(int column)
    {
        IEnumerable<Row> dated = Table.Body.Where(row => row.Has(Price) && row.Has(Date) && row.Has(column));
        string[] said = [.. dated.Select(row => row.Text(column)).Distinct().Take(Sides.MostWords)];
        bool IsSide(string word) =>
            Vocabulary.WordsOf(word) is [not ("LONG" or "SHORT") and string first, ..]
            && Sides.Sign(first, [""], this) != 0
            && (first.Length > 1 || said.Length > 1 || FillWords.MaybeSide.Has(Header(column)));
        return said.Length < Sides.MostWords && said.Any(IsSide) && said.All(word => IsSide(word) || FillWords.Dead.Has(word));
    }

    /// <summary>The columns that may name the contracts, the likeliest first. An underlying comes last.</summary>
    private IEnumerable<int> Labels()
    {
        bool NamesSome(int column) => Table.Body.Exists(row => row.Find(column, names) >= 0);
        int[] usual = [.. Table.Ranked(SeriesWords.Label, Free).Union(Table.Ranked(PositionWords.Asset, Free))];
        usual = usual.Length == 1 ? usual : Array.FindAll(usual, column => !SeriesWords.Underlying.Matches(Header(column)));
        IEnumerable<int> others = Free.Where(column => !SeriesWords.Underlying.Matches(Header(column)));
        return Table.Source.Gives(Role.Asset) ? usual : usual.Concat(others).Where(NamesSome).Concat(usual);
    }
}
