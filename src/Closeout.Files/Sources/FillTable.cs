using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Files.Sources;

/// <summary>One trade as its table gives it: in contracts, negative for a sale, and in the currency that is quoted.</summary>
internal sealed record FillRow(FillTable From, Row Row, DateOnly Date, int Contract, double Quantity, double Price)
{
    /// <summary>What the table says of the price's unit.</summary>
    public Unit PriceUnit { get; init; }

    /// <summary>Each fee, with its currency if the table states one for it.</summary>
    public (double Amount, string? Currency, int Column)[] Fees { get; init; } = [];

    /// <summary>The trade's id; null if it has none.</summary>
    public string? Id => FillWords.No.Has(Text(From.Columns.Id) ?? "") ? null : Row.Text(From.Columns.Id);

    /// <summary>True if its side says to pay or to receive. To receive is then positive.</summary>
    public bool NamesLeg =>
        FillWords.Legs.IsIn(From.Columns.Values is [_, var sold] ? From.Table.Headers[sold.Column] : Row.Text(From.Columns.Side));

    /// <summary>Null for a gap, or if there is no such column.</summary>
    public string? Text(int column) => NumberText.IsGap(Row[column]) ? null : Row.Text(column);

    public Place At(int column) => From.Table.At(Row, column);
}

/// <summary>A table of the clearing house's trades, as a broker exports them.</summary>
internal sealed class FillTable
{
    private static readonly Role[] Roles =
    [
        FillWords.Date,
        SeriesWords.Label,
        FillWords.Side,
        FillWords.Quantity,
        FillWords.Price,
        FillWords.Id,
        FillWords.Status,
    ];

    /// <summary>A price keeps the figure that is written, whether or not that is in % of par or in basis points.</summary>
    private static readonly Measure Quote = Measure.Price with
    {
        Parts = [(Part.Points, 1), (Part.Percent, 1), (Part.BasisPoints, 1)],
    };

    private static readonly Measure Charge = Measure.Money with { Expected = "a whole trade's fee" };

    private readonly NameIndex names;
    private readonly List<Row> trades;
    private readonly List<Row> totals;
    private readonly NumberReader numbers;
    private readonly FillStatuses statuses;

    private FillTable(Table table, NameIndex names, IReadOnlyList<ContractRow?> contracts, IReadOnlyList<double> multipliers)
    {
        Table = table;
        this.names = names;
        Columns = new FillColumns(table, names, contracts);
        statuses = new FillStatuses(table, Columns);
        trades = Trades(out totals);
        IEnumerable<double> traded = trades.Select(row => multipliers.ElementAtOrDefault(Columns.Contract(row)));
        (Measure, IReadOnlyList<int>) sizes = (Measure.Size, [Columns.Multiplier]);
        numbers = Columns.Numbers(table.Body, traded, (Charge, Columns.Fees), (Quote, [Columns.Price]), sizes);
    }

    public Table Table { get; }

    public FillColumns Columns { get; }

    private ReadLog Log => Table.Log;

    private int[] Figures => [Columns.Price, .. Columns.Values.Select(each => each.Column)];

    /// <summary>The trades of all the files, in their order. A table may have only its header.</summary>
    public static List<FillRow> Read(
        List<TableSource> files,
        NameIndex names,
        IReadOnlyList<ContractRow?> contracts,
        IReadOnlyList<double> multipliers,
        ReadLog log
    )
    {
        var tables = new List<FillTable>();
        foreach (TableSource source in files)
        {
            (Grid grid, int headerAt) = TableReader.Find(source, [], Roles, log);
            var table = new Table(source, TitleDate.Add(source, grid, headerAt, FillWords.Date, log), headerAt, Roles, log);
            tables.AddRange(table.Body.Count == 0 ? [] : [new FillTable(table, names, contracts, multipliers)]);
        }

        List<FillRow> fills = [.. tables.SelectMany(table => table.Read())];
        CheckRepeats(fills, tables, log);
        return fills;
    }

    /// <summary>A row's multiplier; null if it gives none.</summary>
    public double? Multiplier(Row row) => Columns.Multiplier < 0 ? null : numbers.Find(row, Columns.Multiplier);

    /// <summary>The legs of a spread may share an id, so a trade is known by its contract too.</summary>
    private static void CheckRepeats(List<FillRow> fills, List<FillTable> tables, ReadLog log)
    {
        static string Where(FillRow fill) => $"line {fill.Row.Line} of {fill.From.Table.Grid.Label}";
        static string IdHeader(FillRow fill) => Names.Letters(fill.From.Table.Headers[fill.From.Columns.Id]);
        var byId = new Dictionary<(string?, int), FillRow>();
        var byTerms = new Dictionary<(DateOnly, int, double, double), FillRow>();
        var twins = new List<string>();
        foreach (FillRow fill in fills)
        {
            (DateOnly, int, double, double) terms = (fill.Date, fill.Contract, fill.Quantity, fill.Price);
            if (fill.Id is string id && !byId.TryAdd((id, fill.Contract), fill))
            {
                log.Error(
                    fill.At(fill.From.Columns.Id),
                    $"the trade {Words.Quote(id)} is also on {Where(byId[(id, fill.Contract)])}. Keep one, or if this is not "
                        + "the id of one trade, list the column in this table's \"ignoreColumns\".",
                    kind: "repeated trade"
                );
            }
            else if (!byTerms.TryAdd(terms, fill) && byTerms[terms] is var first && first.From != fill.From)
            {
                bool toldApart = first.Id is not null && fill.Id is not null && IdHeader(first) == IdHeader(fill);
                twins.AddRange(toldApart ? [] : [$"{Where(fill)} is the same as {Where(first)}"]);
            }
        }

        if (twins.Count > 0)
        {
            log.Warn(
                WarningCode.SuspectData,
                $"With no id to tell them apart, {Words.Count(twins.Count, "fill")} may have been counted twice: {twins[0]}. "
                    + "Remove any repeat, or give the tables the same column of trade ids."
            );
        }

        foreach (FillTable table in tables)
        {
            foreach ((Row row, int column) in table.statuses.Cancelled)
            {
                if (byId.GetValueOrDefault((row.Text(table.Columns.Id), table.Columns.Contract(row))) is { } live)
                {
                    log.Error(
                        table.Table.At(row, column),
                        $"this cancels the trade {Words.Quote(live.Id)}, which still counts on {Where(live)}. Remove both rows.",
                        kind: "cancels a trade"
                    );
                }
            }
        }
    }

    private List<FillRow> Read()
    {
        Table.Describe(Columns.Roles);
        List<Row> rows = trades;
        DateOnly[] dates = rows.Count == 0 ? [] : DateReader.Read(Table, rows, Columns.Date);
        if (dates.Length == 0)
        {
            return [];
        }

        int[] contracts = [.. rows.Select(Contract)];
        Columns.Matcher?.Describe();
        double[] quantities = Quantities(rows);
        (int[] charged, int sign) = Fees(rows);
        CheckTotals(rows, quantities);
        WarnOfMonths(rows);
        IEnumerable<int> factors = Columns.Unread.Where(column => FillWords.Scale.IsIn(Table.Headers[column]));
        Table.WarnOfFigures(factors, rows, "If they scale the fills, write those out in full");
        if (Columns.Side < 0 && Columns.Values.Count == 1 && quantities.Min() > 0)
        {
            WarnOfUnknownSide(rows);
        }

        // Each contract's prices have their own notation.
        var fractions = rows.Index()
            .GroupBy(each => contracts[each.Index], each => each.Item)
            .ToDictionary(own => own.Key, own => Fractions.Of(Table, [.. own], Columns.Price));
        FillRow Fill(Row row, int i)
        {
            double? quoted = fractions[contracts[i]]?.Parse(row[Columns.Price]);
            return new(this, row, dates[i], contracts[i], quantities[i], quoted ?? numbers.Number(row, Columns.Price))
            {
                PriceUnit = quoted is null ? numbers.UnitOf(row, Columns.Price) : Table.UnitOf(Columns.Price),
                Fees = [.. charged.Select(column => (sign * Fee(row, column), FeeCurrency(row, column), column))],
            };
        }

        return [.. rows.Select(Fill).Where(fill => fill.Contract >= 0)];
    }

    /// <summary>The rows without totals, footers, orders that were never filled, and trades that were cancelled.</summary>
    private List<Row> Trades(out List<Row> totals)
    {
        int[] figures = Figures;
        bool SaysTotal(Row row, Func<string, bool> test) =>
            new[] { row.Texts.First(), row.Text(Columns.Date), row.Text(Columns.Asset), row.Text(Columns.Side) }.Any(label =>
                test(label) && names.Find(label) < 0
            );
        bool IsTotal(Row row) =>
            DateText.IsDate(row[Columns.Date]) && row.Has(Columns.Price)
                ? SaysTotal(row, PositionWords.Total.Has)
                : SaysTotal(row, PositionWords.IsTotal) || !row.HasAny([Columns.Date, Columns.Asset, Columns.Price]);
        int[] sizes = [.. Columns.Values.Select(each => each.Column)];
        static bool IsZero(string text) => (NumberText.Parse(text, '.') ?? NumberText.Parse(text, ',')) == 0;
        bool IsUnfilled(Row row) =>
            sizes.Any(each => IsZero(row.Text(each)))
            && sizes.Concat(Columns.Fees).All(each => row.IsBlank(each) || IsZero(row.Text(each)));
        bool IsData(Row row) =>
            DateText.IsDate(row[Columns.Date])
                ? row.Has(Columns.Asset) || row.HasAny([.. figures, .. Columns.Fees])
                : (row.Texts.Count() > 2 || row.Find(Columns.Asset, names) >= 0)
                    && figures.Any(column => PriceLayout.IsQuote(row[column]));
        List<Row> rows = Table.Body.FindAll(row => IsData(row) && !IsTotal(row) && !IsUnfilled(row));
        totals = [.. Table.Body.Except(rows).Where(IsTotal)];
        if (rows.Count + totals.Count == 0 && !Table.Body.Exists(IsUnfilled))
        {
            Log.Warn(WarningCode.RowsLeftOut, $"{Table.Grid.Label}: no row has a date and a quantity, so no fill was taken.");
        }

        return rows.Count == 0 ? [] : statuses.Live(Table.Keep(rows, [Columns.Date, Columns.Asset, .. figures]));
    }

    /// <summary>
    /// A total is the net or the gross of the trades beside it, or of those that share a contract, a side or a date. It may count
    /// cancelled ones too.
    /// </summary>
    private void CheckTotals(List<Row> live, double[] quantities)
    {
        foreach (int column in Columns.Values.Select(value => value.Column).Where(_ => totals.Count > 0 && Log.ErrorCount == 0))
        {
            Dictionary<Row, int> signs = live.Zip(quantities, (row, quantity) => (row, quantity < 0 ? -1 : 1)).ToDictionary();
            HashSet<Row> stated = [.. totals.Where(row => numbers.Find(row, column) is not null)];
            List<Row> rows = [.. live, .. statuses.Cancelled.Select(each => each.Row), .. stated];
            rows.Sort((one, other) => one.Line - other.Line);
            double Written(Row row) => numbers.Find(row, column) ?? 0;
            double Net(Row row) => signs.GetValueOrDefault(row) * Math.Abs(Written(row));
            double Gross(Row row) => Math.Abs(Net(row));
            Func<Row, double>[] readings = [Written, Net, Gross];
            List<SparseVector> All(Func<Row, double> read) =>
                rows.ConvertAll(row => SparseVector.Of([stated.Contains(row) ? Written(row) : read(row)]));
            Func<int, bool> isSum = Totals.Search([.. rows.Select(row => !stated.Contains(row))], [.. readings.Select(All)]);
            Func<Row, object>[] keys =
                [row => Contract(row), row => signs[row], row => (Contract(row), signs[row]), row => row.Text(Columns.Date)];
            double[] sums = [.. keys.SelectMany(live.GroupBy).SelectMany(group => readings.Select(group.Sum)).Distinct()];
            bool IsWrong(Row row, int i) =>
                stated.Contains(row) && !sums.Any(sum => Totals.Agree(sum, Written(row))) && !isSum(i);
            foreach (Row row in rows.Where(IsWrong).Take(1))
            {
                Log.Warn(
                    WarningCode.RowsLeftOut,
                    $"{Table.Grid.Label}: line {row.Line} was passed over as a total, but its {Words.Quote(row.Text(column))} "
                        + $"under {Table.Name(column)} is no sum of the fills, so some may be missing. Add them, or remove it."
                );
            }
        }
    }

    private int Contract(Row row)
    {
        int contract = Columns.Contract(row);
        if (contract < 0 && Columns.Matcher?.Explain(row) != true)
        {
            string name = row.Text(Columns.Asset);
            string fault = name.Length == 0 ? "this fill names no contract." : $"there is no contract named {Words.Quote(name)}.";
            names.ReportUnknown(name, Table.At(row, Columns.Asset), cure => $"{fault} {cure}", Log);
        }

        return contract;
    }

    /// <summary>A product's name alone cannot tell its months apart.</summary>
    private void WarnOfMonths(List<Row> rows)
    {
        int expiry = Table.Ranked(SeriesWords.Expiry, Table.AllColumns.Where(each => !Table.IsSettled(each))).FirstOrDefault(-1);
        IEnumerable<Row> dated = rows.Where(row => row.Has(expiry) && Columns.Contract(row) >= 0);
        if (dated.Split(Columns.Contract, expiry) is { } mixed)
        {
            Log.Warn(
                WarningCode.ReadingAssumed,
                $"{Table.Grid.Label}: the fills of {Words.Quote(names.All[mixed.Key])} were taken as one contract's, though they "
                    + $"differ in {Table.Name(expiry)}. Give each month its row and expiry in the table of contracts."
            );
        }
    }

    /// <summary>Where nothing was sold, a column of buyers, or of two short words in some language, may tell the side.</summary>
    private void WarnOfUnknownSide(List<Row> rows)
    {
        const int LongestSide = 8;
        bool MayBeSide(int column) =>
            FillWords.Parties.IsIn(Table.Headers[column])
            || (
                rows.Select(row => row.Text(column)).Distinct().Take(3).ToArray() is [_, _] words
                && words.All(word => word.Length is > 0 and <= LongestSide && word.All(char.IsLetter))
            );
        if (Columns.Unread.FirstOrDefault(MayBeSide, -1) is >= 0 and int column)
        {
            Log.Warn(
                WarningCode.ColumnNotRead,
                $"{Table.Grid.Label}: every fill was taken as a purchase. If {Table.Name(column)} is the side, say so in this "
                    + "table's \"columns\" and \"shortWords\"; if not, list it in \"ignoreColumns\"."
            );
        }
    }

    /// <summary>A sale that is negative already, as every other is, keeps its sign. Any other negative is unclear.</summary>
    private double[] Quantities(List<Row> rows)
    {
        var sides = new Sides(Columns, rows, numbers);
        if (rows.Find(row => sides.Signed.Any(column => numbers.Find(row, column) < 0)) is { } negative)
        {
            Log.Warn(
                WarningCode.ReadingAssumed,
                $"{Table.Grid.Label}: sales are negative as well as marked as sales, so "
                    + $"{Words.Quote(negative.Text(sides.Signed.First(column => numbers.Find(negative, column) < 0)))} on line "
                    + $"{negative.Line} was taken as a sale, and not as one that was undone. Give either the sign or the side."
            );
        }

        double Size(Row row, int column) =>
            row.IsBlank(column) && Columns.Values.Exists(each => !row.IsBlank(each.Column)) ? 0 : numbers.Number(row, column);
        return [.. rows.Select(row => Columns.Values.Sum(value => sides.Of(row, value) * Size(row, value.Column)))];
    }

    private double Fee(Row row, int column) => numbers.Optional(row, column) ?? 0;

    private string? FeeCurrency(Row row, int column)
    {
        string? own = numbers.UnitOf(row, column).Currency;
        string? beside = Table.Optional(row, Columns.CurrencyOf(column)) is string text ? CurrencyCodes.Code(text) : null;
        if (own is not null && beside is not null && !CurrencyCodes.Agree(own, beside))
        {
            Log.Error(Table.At(row, column), ColumnUnits.Conflict(new(Currency: own), new(Currency: beside)));
        }

        return beside ?? own;
    }

    /// <summary>The columns that add up, without their total. Fees cost money on the whole, which settles their sign.</summary>
    private (int[] Columns, int Sign) Fees(List<Row> rows)
    {
        double Sum(int[] columns, Row row) => columns.Sum(column => Fee(row, column));
        int[] parts = Array.FindAll(Columns.Fees, column => !PositionWords.Total.IsIn(Table.Headers[column]));
        int[] sums = [.. Columns.Fees.Except(parts)];
        const double Rounding = 0.02;
        if (parts.Length == 0 || Table.Source.Gives(FillWords.Fee))
        {
            parts = Columns.Fees;
        }
        else if (sums.Length > 0 && rows.Exists(row => Math.Abs(Math.Abs(Sum(parts, row)) - Math.Abs(Sum(sums, row))) > Rounding))
        {
            throw Table
                .AtHeader(sums[0])
                .Fail("this is not the sum of the other fees. Name those to add in this table's \"columns\": {\"fee\": [...]}.");
        }

        IEnumerable<int> tariffs = Columns.Unread.Where(column => FillWords.Fees.IsIn(Table.Headers[column]));
        Table.WarnOfFigures(tariffs, rows, "If they are whole trades' fees, name them as \"fee\" in this table's \"columns\"");
        double paid = rows.Sum(row => Sum(parts, row));
        if (paid < 0)
        {
            Log.Warn(
                WarningCode.ReadingAssumed,
                $"{Table.Grid.Label}: the fees add up to {Words.Number(paid)}, so a negative one was taken as paid, and a "
                    + "positive one as a rebate. To settle it, write what was paid as positive."
            );
        }

        return (parts, paid < 0 ? -1 : 1);
    }
}
