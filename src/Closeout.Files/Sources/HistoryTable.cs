using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Markets;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>The dates of a history on which every asset has a value, oldest first.</summary>
internal sealed class HistoryTable
{
    private readonly ILookup<int, PriceSeries> sources;
    private readonly List<Quote>[] quotes;

    private HistoryTable(string label, ILookup<int, PriceSeries> sources, List<Quote>[] quotes, DateOnly[] dates)
    {
        this.sources = sources;
        this.quotes = quotes;
        Label = label;
        Dates = dates;
        Series = Array.ConvertAll(quotes, ValuesOnDates);
        Holes = PriceHistory.Holes(Dates);
    }

    /// <summary>The file or the files, for messages.</summary>
    public string Label { get; }

    public DateOnly[] Dates { get; }

    /// <summary>For each asset, its value on each date.</summary>
    public double[][] Series { get; }

    /// <summary>The places of the dates that are followed by a long hole. The change across one is not a day's.</summary>
    public int[] Holes { get; }

    /// <summary>
    /// Null if a fault has been logged. It says so if changes are <paramref name="relative"/>, and ought not to be.
    /// </summary>
    public static HistoryTable? Read(
        IReadOnlyList<TableSource> files,
        IReadOnlyList<string> assets,
        DateOnly? from,
        DateOnly? to,
        ReadLog log,
        bool relative = false
    )
    {
        int faults = log.ErrorCount;
        List<PriceSheet> sheets = new PriceFiles(assets, log).Read(files);
        foreach (PriceSheet idle in sheets.Where(sheet => sheet.Offers.Count == 0))
        {
            log.Notes.Add($"{idle.Table.Grid.Label}: passed over, as it names none of the assets.");
        }

        List<PriceSeries> all = [.. sheets.SelectMany(PriceSeries.Of)];
        if (log.ErrorCount > faults)
        {
            return null;
        }

        string label = PriceFiles.Label([.. all.Select(series => series.Sheet).DistinctBy(sheet => sheet.Table.Grid.Label)]);
        ILookup<int, PriceSeries> sources = all.ToLookup(series => series.Price.Asset);
        var findings = new Findings(label);
        int repeated = 0;
        var own = new List<Quote>[assets.Count];
        for (int j = 0; j < assets.Count; j++)
        {
            List<Quote> read = sources[j].First().Read(from, to);
            read.AddRange(sources[j].Skip(1).SelectMany(series => series.Read(from, to)));
            repeated = Math.Max(repeated, KeepOnePerDate(read, log));
            own[j] = PriceChecks.WithoutPlaceholders(assets[j], read, findings);
        }

        if (log.ErrorCount > faults)
        {
            return null;
        }

        DateOnly[] listed = [.. all.Select(series => series.Dates).Distinct().SelectMany(dates => dates).Distinct().Order()];
        DateOnly[] inRange = Array.FindAll(listed, date => !(date < from) && !(date > to));
        DateOnly[] kept = Join(own, inRange, out DateOnly[] quoted);
        string counts =
            $"dropped {Words.Count(inRange.Length - kept.Length)} with a gap"
            + (inRange.Length < listed.Length ? $", {Words.Count(listed.Length - inRange.Length)} outside 'from' and 'to'" : "")
            + (repeated > 0 ? $", {Words.Count(repeated)} repeated" : "");
        if (kept.Length < 3)
        {
            string[] empty = [.. assets.Where((_, j) => listed.Length == 0 || (inRange.Length > 0 && own[j].Count == 0))];
            string cure =
                empty.Length > 0
                    ? $"{Words.List(empty)} never has one: leave it out, or change the range."
                    : $"The file runs from {Words.Date(listed[0])} to {Words.Date(listed[^1])}: widen the range, "
                        + "or use a longer history.";
            Place header = all[0].Table.HeaderPlace;
            throw header.Fail($"at least 3 dates need a value for every asset, but {kept.Length} have ({counts}). {cure}");
        }

        var table = new HistoryTable(label, sources, own, kept);
        string used =
            $"{Words.Count(table.Dates.Length, "date")} from {Words.Date(table.Dates[0])} to {Words.Date(table.Dates[^1])}";
        log.Notes.Add($"{label}: used {used}; {counts}.");
        log.Understood.Add(("Dates", $"{used}."));
        new CalendarChecks(table, assets, findings).Run(own, quoted, inRange[^1]);
        for (int j = 0; j < assets.Count; j++)
        {
            PriceChecks.Run(assets[j], table, j, relative, findings);
            RollChecks.FindRolls(assets[j], own[j], findings);
        }

        findings.Warn(log);
        return table;
    }

    /// <summary>Where a date's value for an asset is written.</summary>
    public Place Place(int date, int asset) => quotes[asset].Find(quote => quote.Date == Dates[date]).Place;

    /// <summary>One for each asset and each file that has some of its dates.</summary>
    public IEnumerable<PriceSeries> Sources => sources.SelectMany(own => own);

    /// <summary>
    /// An asset's traded volume on each date, or NaN where it has none; empty if it never has one.
    /// The cells are read only here, so that a fault in them matters only to those who ask.
    /// </summary>
    public double[] Volumes(int asset)
    {
        ILookup<DateOnly, double> given = sources[asset]
            .SelectMany(each => each.Volumes())
            .ToLookup(day => day.Date, day => day.Volume);
        return Dates.Any(given.Contains) ? Array.ConvertAll(Dates, date => given[date].FirstOrDefault(double.NaN)) : [];
    }

    /// <summary>The quotes are in order of date, and have all of the table's.</summary>
    private double[] ValuesOnDates(List<Quote> own)
    {
        var values = new double[Dates.Length];
        int next = 0;
        foreach (Quote quote in own)
        {
            if (next < values.Length && quote.Date == Dates[next])
            {
                values[next++] = quote.Value;
            }
        }

        return values;
    }

    /// <summary>The dates on which all assets have a quote, and those on which any has.</summary>
    private static DateOnly[] Join(List<Quote>[] own, DateOnly[] listed, out DateOnly[] quoted)
    {
        int first = listed.FirstOrDefault().DayNumber;
        var assetsOnDay = new int[listed.LastOrDefault().DayNumber - first + 1];
        foreach (List<Quote> series in own)
        {
            foreach (Quote quote in series)
            {
                assetsOnDay[quote.Date.DayNumber - first]++;
            }
        }

        quoted = Array.FindAll(listed, date => assetsOnDay[date.DayNumber - first] > 0);
        return Array.FindAll(listed, date => assetsOnDay[date.DayNumber - first] == own.Length);
    }

    /// <summary>
    /// Puts the values in order of date, and counts the repeats that it drops. A date may be split over rows, or repeated, but
    /// may not have two values.
    /// </summary>
    public static int KeepOnePerDate(List<Quote> quotes, ReadLog log)
    {
        quotes.RemoveAll(quote => double.IsNaN(quote.Value));
        int inOrder = 1;
        while (inOrder < quotes.Count && quotes[inOrder - 1].Date < quotes[inOrder].Date)
        {
            inOrder++;
        }

        if (inOrder >= quotes.Count)
        {
            return 0;
        }

        int repeats = 0;
        Quote[] sorted = [.. quotes.OrderBy(quote => quote.Date.DayNumber)];
        quotes.Clear();
        foreach (Quote quote in sorted)
        {
            if (quotes.Count == 0 || quotes[^1].Date != quote.Date)
            {
                quotes.Add(quote);
            }
            else if (quotes[^1].Value == quote.Value)
            {
                repeats++;
            }
            else
            {
                log.Error(
                    quote.Series.Table.At(quote.Row, quote.Series.DateColumn),
                    Conflict(quote, quotes[^1]),
                    kind: "two values"
                );
            }
        }

        return repeats;
    }

    private static string Conflict(Quote quote, Quote earlier)
    {
        Table table = quote.Series.Table;
        bool sameTable = table == earlier.Series.Table;
        string where = table.Grid.LinesAcross is null ? $"on line {earlier.Row.Line}" : $"in column {earlier.Row.Line}";
        string fault =
            $"{Words.Date(quote.Date)} is also {where}{(sameTable ? "" : $" of {earlier.Place.File}")}, with other values";
        int[] apart =
        [
            .. table.AllColumns.Where(column =>
                sameTable
                && quote.Series.Sheet.AssetColumn >= 0
                && column != quote.Series.DateColumn
                && PriceFields.Of(table.Headers[column]) == PriceField.Unknown
                && quote.Row.Text(column) != earlier.Row.Text(column)
            ),
        ];
        return apart.Length == 0
            ? $"{fault}. Keep one row for each date."
            : $"{fault} for {Words.Quote(quote.Series.Price.Heading.Name)}. The rows differ in {table.Name(apart[0])}: "
                + "keep one kind with this table's \"where\", or join that column to the asset's with \"columns\".";
    }
}
