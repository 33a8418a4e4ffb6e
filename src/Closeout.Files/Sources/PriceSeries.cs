using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>An asset's value on a date, which is NaN for a gap, and where it is written.</summary>
internal readonly record struct Quote(DateOnly Date, int RowIndex, double Value, PriceSeries Series)
{
    public Row Row => Series.Rows[RowIndex];

    public Place Place => Series.Table.At(Row, Series.Price.Column);
}

/// <summary>The prices of one asset in one sheet.</summary>
internal sealed class PriceSeries
{
    /// <summary>Midnight is at this hour of the day before in UTC, or later, in every zone east of Greenwich.</summary>
    private static readonly TimeSpan EarliestMidnight = TimeSpan.FromHours(11);

    private static readonly Role Factor = Role.ExactMultiplier.Or("scale|price scale|scaling factor|price factor|display factor");

    private readonly Offer? volume;
    private NumberReader? numbers;
    private Lazy<NumberReader>? counts;
    private List<Row> rows = [];
    private DateOnly[] dates = [];

    private PriceSeries(PriceSheet sheet, Offer[] offers)
    {
        Sheet = sheet;
        Price = PriceChoice.Among(offers, sheet.Table, sheet.OfMarks);
        volume = Array.Find(offers, offer => offer.Field == PriceField.Volume && offer != Price);
    }

    public PriceSheet Sheet { get; }

    public Table Table => Sheet.Table;

    public Offer Price { get; }

    public int DateColumn { get; private set; }

    public IReadOnlyList<Row> Rows => rows;

    /// <summary>What the sheet says that its prices are in, the nearest statement first.</summary>
    public List<Unit> Units { get; private set; } = [];

    public IEnumerable<string> Currencies => Units.Select(unit => unit.Currency).OfType<string>().Distinct();

    /// <summary>The factors that columns beside its last price give it.</summary>
    public IEnumerable<(string Column, double Value)> Multipliers =>
        from column in rows.Count == 0 ? [] : Sheet.Beside(Price, Factor)
        let value = numbers!.Find(rows[^1], column)
        where value is not null
        select (Table.Name(column), value.Value);

    /// <summary>Every date that the series has a row for.</summary>
    public IReadOnlyList<DateOnly> Dates => dates;

    /// <summary>
    /// Takes one field as each asset's price, and reads the dates. Faults are logged, and leave a series empty.
    /// </summary>
    public static List<PriceSeries> Of(PriceSheet sheet)
    {
        Table table = sheet.Table;
        if (sheet.Offers.Count == 0)
        {
            return [];
        }

        List<PriceSeries> all =
        [
            .. sheet.Offers.GroupBy(offer => offer.Asset).Select(offers => new PriceSeries(sheet, [.. offers])),
        ];
        int[] columns = [.. all.Select(series => series.Price.Column).Distinct()];
        var axes = new DateColumns(table, sheet.Headings, [.. columns, sheet.AssetColumn, .. sheet.Terms]);
        all.ForEach(series => series.DateColumn = sheet.AssetColumn < 0 ? axes.Of(series.Price.Column) : axes.Main);

        var blocks = all.GroupBy(series => series.DateColumn)
            .Select(block => (Series: block.ToList(), Rows: DatedRows([.. block])))
            .ToList();
        List<Row> used = [.. blocks.SelectMany(block => block.Rows).DistinctBy(row => row.Line)];
        if (sheet.AssetColumn < 0)
        {
            table.Keep(used, [.. all.Select(series => series.DateColumn).Distinct(), .. columns]);
        }
        else
        {
            table.Check(used, [axes.Main, sheet.AssetColumn, .. columns]);
            CheckOthers(sheet, used, columns);
        }

        var numbers = new NumberReader(table, used, columns);
        var units = new PriceUnits(sheet);
        var counts = new Lazy<NumberReader>(() =>
        {
            Offer[] volumes = [.. all.Select(series => series.volume).OfType<Offer>()];
            List<Row> rows = sheet.AssetColumn < 0 ? used : [.. volumes.SelectMany(each => each.Rows!)];
            return new(
                table,
                rows,
                (Measure.Count, [.. volumes.Select(each => each.Column).Distinct()]),
                (Measure.Level, columns)
            );
        });
        foreach ((List<PriceSeries> block, List<Row> rows) in blocks)
        {
            DateOnly[] dates = rows.Count == 0 ? [] : DateReader.Read(table, rows, block[0].DateColumn);
            Dictionary<int, DateOnly>? byLine =
                sheet.AssetColumn < 0 ? null : rows.Zip(dates).ToDictionary(each => each.First.Line, each => each.Second);
            foreach (PriceSeries series in dates.Length == 0 ? [] : block)
            {
                (series.numbers, series.counts) = (numbers, counts);
                series.rows = series.Price.Rows?.FindAll(row => byLine!.ContainsKey(row.Line)) ?? rows;
                series.dates = byLine is null ? dates : [.. series.rows.Select(row => byLine[row.Line])];
                series.MoveEveningsOn();
                series.Units = units.Of(series);
            }
        }

        table.Describe([
            .. all.Select(series => (series.DateColumn, "date")),
            .. sheet.Labels,
            .. columns.Select(column => (column, "price")),
        ]);
        return all;
    }

    /// <summary>The quotes from one date to another, in the file's order. Faults in other dates' cells do not matter.</summary>
    public List<Quote> Read(DateOnly? from, DateOnly? to)
    {
        var fractions = new Lazy<Fractions?>(() => Fractions.Of(Table, rows, Price.Column));
        double Value(Row row)
        {
            object? cell = row[Price.Column];
            double? fraction = Fractions.IsFraction(cell) ? fractions.Value?.Parse(cell) : null;
            return NumberText.IsGap(cell) ? double.NaN : fraction ?? numbers!.Number(row, Price.Column);
        }

        var quotes = new List<Quote>(rows.Count);
        for (int i = 0; i < rows.Count; i++)
        {
            if (!(dates[i] < from) && !(dates[i] > to))
            {
                double value = numbers!.Plain(rows[i], Price.Column) ?? Value(rows[i]);
                quotes.Add(new Quote(dates[i], i, Table.Source.Placeholders?.Contains(value) == true ? double.NaN : value, this));
            }
        }

        return quotes;
    }

    /// <summary>
    /// What the download gives as traded on each date that has a figure. A cell that is no number is logged as a fault.
    /// </summary>
    public IEnumerable<(DateOnly Date, double Volume)> Volumes()
    {
        if (volume is null)
        {
            return [];
        }

        if (Unit.In(volume.Heading.Field).Currency is string currency)
        {
            Table.Log.WarnOnce(
                WarningCode.ReadingAssumed,
                $"{Table.Grid.Label}: volumes were read as numbers of contracts, but ",
                $"{Table.Name(volume.Column)} is in {currency}. Give the market's \"volumes\" by name."
            );
        }

        List<Row> own = (volume.Rows ?? rows).FindAll(row =>
            !NumberText.IsGap(row[volume.Column]) && DateText.IsDate(row[DateColumn])
        );
        Dictionary<string, DateOnly> dateOf = rows.Zip(dates)
            .DistinctBy(each => each.First.Text(DateColumn))
            .ToDictionary(each => each.First.Text(DateColumn), each => each.Second);
        return own.Where(row => dateOf.ContainsKey(row.Text(DateColumn)))
            .Select(row => (dateOf[row.Text(DateColumn)], counts!.Value.Number(row, volume.Column)));
    }

    /// <summary>Before the first date and after the last, rows are notes unless they look like data with a faulty date.</summary>
    private static List<Row> DatedRows(List<PriceSeries> block)
    {
        int column = block[0].DateColumn;
        int[] prices = [.. block.Select(series => series.Price.Column).Distinct()];
        bool HasPrice(Row row) => prices.Any(each => row.IsNumber(each) || Fractions.IsFraction(row[each]));
        if (block[0].Price.Rows is not null)
        {
            return [.. block.SelectMany(series => series.Price.Rows!).Where(row => row.Has(column) || HasPrice(row))];
        }

        List<Row> body = block[0].Table.Body;
        int first = body.FindIndex(row => DateText.IsDate(row[column]));
        int last = body.FindLastIndex(row => DateText.IsDate(row[column]));
        bool IsData(Row row, int i) =>
            (i >= first && i <= last)
            || row.Text(column) is [>= '0' and <= '9', ..]
            || (!row.Has(column) && row[0] is null or double && i > last);
        return [.. body.Where((row, i) => HasPrice(row) ? IsData(row, i) : DateText.IsDate(row[column]))];
    }

    /// <summary>
    /// A long table's other assets are not needed, but a price with no name, or a misspelt one, might have been.
    /// </summary>
    private static void CheckOthers(PriceSheet sheet, List<Row> used, int[] prices)
    {
        const int Rarely = 10;
        Table table = sheet.Table;
        HashSet<int> lines =
        [
            .. sheet.Offers.DistinctBy(offer => offer.Rows).SelectMany(offer => offer.Rows!).Select(row => row.Line),
        ];
        List<Row> others = table.Body.FindAll(row =>
            !lines.Contains(row.Line) && prices.Any(column => PriceLayout.IsQuote(row[column]))
        );
        foreach (Row row in others.Where(row => !row.Has(sheet.AssetColumn) && row.Cells.Any(DateText.IsSpeltOut)))
        {
            table.Log.Error(table.At(row, sheet.AssetColumn), "this price has no asset. Name it, or remove the row.");
        }

        if (others.Count == 0)
        {
            return;
        }

        string[] wanted = [.. sheet.Offers.Select(offer => offer.Heading.Name).Distinct()];
        IGrouping<string, Row>[] names = [.. others.GroupBy(row => row.Text(sheet.AssetColumn))];
        table.Log.Notes.Add(
            $"{table.Grid.Label}: passed over {Words.Count(others.Count, "row")} of other assets "
                + $"({Words.List(names.Select(name => name.Key), most: 3)})."
        );

        // Marks are held against the book instead.
        HashSet<string> letters = sheet.OfMarks ? [] : [.. wanted.Select(Names.Letters)];
        if (
            Array.Find(
                names,
                name => Rarely * name.Count() * wanted.Length < used.Count && letters.Contains(Names.Letters(name.Key))
            ) is
            { } stray
        )
        {
            table.Log.Warn(
                WarningCode.RowsLeftOut,
                $"{table.Grid.Label}: {Words.Quote(stray.Key)} on line {stray.First().Line} was passed over as another asset. "
                    + $"{Words.Suggest(stray.Key, wanted)} If so, correct it."
            );
        }
    }

    /// <summary>
    /// Daily prices are often stamped with local midnight and saved in UTC, which east of Greenwich is the evening before.
    /// Their weeks then run from Sunday to Thursday, and would be joined to the wrong days of other assets.
    /// </summary>
    private void MoveEveningsOn()
    {
        if (!dates.Any(date => date.DayOfWeek == DayOfWeek.Sunday) || DateText.UtcTime(rows[0][DateColumn]) is null)
        {
            return;
        }

        int[] evenings =
        [
            .. Enumerable
                .Range(0, rows.Count)
                .Where(i => !NumberText.IsGap(rows[i][Price.Column]) && IsEvening(rows[i][DateColumn])),
        ];
        HashSet<DayOfWeek> days = [.. evenings.Select(i => dates[i].DayOfWeek)];
        if (days.Contains(DayOfWeek.Sunday) && !days.Contains(DayOfWeek.Friday) && !days.Contains(DayOfWeek.Saturday))
        {
            HashSet<int> moved = [.. evenings];
            int[] kept = [.. Enumerable.Range(0, rows.Count).Where(i => !NumberText.IsGap(rows[i][Price.Column]))];
            int line = rows[evenings[0]].Line;
            dates = Array.ConvertAll(kept, i => moved.Contains(i) ? dates[i].AddDays(1) : dates[i]);
            rows = [.. kept.Select(i => rows[i])];
            Table.Log.WarnOnce(
                WarningCode.ReadingAssumed,
                $"{Table.Grid.Label}: times late in the day in UTC, from Sunday to Thursday, "
                    + "were taken as the next day's local midnight",
                $", as for {Words.Quote(Price.Heading.Name)} on line {line}. If that is wrong, save plain dates."
            );
        }
    }

    private static bool IsEvening(object? cell) =>
        DateText.UtcTime(cell) is { Minutes: 0 or 30 } time && time >= EarliestMidnight;
}
