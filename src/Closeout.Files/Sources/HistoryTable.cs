using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>The dates of a history on which every asset has a value, oldest first.</summary>
internal sealed class HistoryTable
{
    private readonly ILookup<int, PriceSeries> sources;
    private readonly Quote[][] quotes;

    private HistoryTable(string label, ILookup<int, PriceSeries> sources, Quote[][] quotes)
    {
        this.sources = sources;
        this.quotes = quotes;
        Label = label;
        Dates = Array.ConvertAll(quotes[0], quote => quote.Date);
        Series = Array.ConvertAll(quotes, own => Array.ConvertAll(own, quote => quote.Value));
        Holes = CalendarChecks.Holes(Dates);
    }

    /// <summary>The file or the files, for messages.</summary>
    public string Label { get; }

    public DateOnly[] Dates { get; }

    /// <summary>For each asset, its value on each date.</summary>
    public double[][] Series { get; }

    /// <summary>The places of the dates that are followed by a long hole. The change across one is not a day's.</summary>
    public int[] Holes { get; }

    /// <summary>Null if a fault has been logged.</summary>
    public static HistoryTable? Read(
        IReadOnlyList<TableSource> files,
        IReadOnlyList<string> assets,
        DateOnly? from,
        DateOnly? to,
        ReadLog log
    )
    {
        int faults = log.ErrorCount;
        List<PriceSeries> all = HistoryFiles.Series(files, assets, log);
        if (log.ErrorCount > faults)
        {
            return null;
        }

        string[] labels = [.. all.Select(series => series.Table.Grid.Label).Distinct()];
        string label = labels[0] + (labels.Length > 1 ? $" and {labels.Length - 1} more" : "");
        ILookup<int, PriceSeries> sources = all.ToLookup(series => series.Price.Asset);
        var findings = new Findings(label);
        int repeated = 0;
        var own = new List<Quote>[assets.Count];
        for (int j = 0; j < assets.Count; j++)
        {
            own[j] = OnePerDate([.. sources[j].SelectMany(series => series.Read(from, to))], log, out int repeats);
            own[j] = PriceChecks.WithoutPlaceholders(assets[j], own[j], findings);
            repeated = Math.Max(repeated, repeats);
        }

        if (log.ErrorCount > faults)
        {
            return null;
        }

        // How many assets have a value on each date that has a row.
        Dictionary<DateOnly, int> values = all.Select(series => series.Dates)
            .Distinct()
            .SelectMany(dates => dates)
            .Distinct()
            .ToDictionary(date => date, _ => 0);
        Array.ForEach(own, series => series.ForEach(quote => values[quote.Date]++));
        DateOnly[] inRange = [.. values.Keys.Where(date => !(date < from) && !(date > to)).Order()];
        Quote[][] kept = Array.ConvertAll(own, series => series.Where(quote => values[quote.Date] == assets.Count).ToArray());
        string counts =
            $"dropped {Words.Count(inRange.Length - kept[0].Length)} with a gap"
            + (inRange.Length < values.Count ? $", {Words.Count(values.Count - inRange.Length)} outside 'from' and 'to'" : "")
            + (repeated > 0 ? $", {Words.Count(repeated)} repeated" : "");
        if (kept[0].Length < 3)
        {
            string[] empty = [.. assets.Where((_, j) => inRange.Length > 0 && own[j].Count == 0)];
            string span =
                values.Count == 0
                    ? ""
                    : $"The file runs from {DateText.Iso(values.Keys.Min())} to {DateText.Iso(values.Keys.Max())}: ";
            throw all[0]
                .Table.HeaderPlace.Fail(
                    $"at least 3 dates need a value for every asset, but {kept[0].Length} have ({counts}). "
                        + (
                            empty.Length > 0
                                ? $"{Words.List(empty)} never has one: leave it out, or change the range."
                                : $"{span}widen the range, or use a longer history."
                        )
                );
        }

        var table = new HistoryTable(label, sources, kept);
        string used =
            $"{Words.Count(table.Dates.Length, "date")} from {DateText.Iso(table.Dates[0])} to {DateText.Iso(table.Dates[^1])}";
        log.Notes.Add($"{label}: used {used}; {counts}.");
        log.Understood.Add(("Dates", $"{used}."));
        CalendarChecks.Run(table, assets, own, inRange, findings);
        for (int j = 0; j < assets.Count; j++)
        {
            PriceChecks.Run(assets[j], table, j, findings);
        }

        findings.Warn(log);
        return table;
    }

    /// <summary>Where a date's value for an asset is written.</summary>
    public Place Place(int date, int asset) => quotes[asset][date].Place;

    /// <summary>The currencies that the files give an asset's prices, if they give any.</summary>
    public IEnumerable<string> Currencies(int asset) =>
        sources[asset].SelectMany(series => series.Sheet.Currencies(series.Price));

    /// <summary>
    /// An asset's traded volume on each of the dates that has one, as the files give it; empty if they have no such field.
    /// The cells are read only here, so that a fault in them matters only to those who ask.
    /// </summary>
    public double[] Volumes(int asset)
    {
        HashSet<DateOnly> used = [.. Dates];
        return
        [
            .. sources[asset]
                .SelectMany(series => series.Volumes())
                .Where(each => used.Contains(each.Date))
                .DistinctBy(each => each.Date)
                .OrderBy(each => each.Date)
                .Select(each => each.Volume),
        ];
    }

    /// <summary>The values in order of date. A date may be split over rows, or repeated, but may not have two values.</summary>
    private static List<Quote> OnePerDate(List<Quote> quotes, ReadLog log, out int repeats)
    {
        repeats = 0;
        var kept = new List<Quote>(quotes.Count);
        foreach (Quote quote in quotes.Where(quote => !double.IsNaN(quote.Value)).OrderBy(quote => quote.Date))
        {
            if (kept.Count == 0 || kept[^1].Date != quote.Date)
            {
                kept.Add(quote);
            }
            else if (kept[^1].Value == quote.Value)
            {
                repeats++;
            }
            else
            {
                log.Error(
                    quote.Series.Table.At(quote.Row, quote.Series.DateColumn),
                    Conflict(quote, kept[^1]),
                    kind: "two values"
                );
            }
        }

        return kept;
    }

    private static string Conflict(Quote quote, Quote earlier)
    {
        Table table = quote.Series.Table;
        bool sameTable = table == earlier.Series.Table;
        string where = table.Grid.LinesAcross is null ? $"on line {earlier.Row.Line}" : $"in column {earlier.Row.Line}";
        string fault =
            $"{DateText.Iso(quote.Date)} is also {where}{(sameTable ? "" : $" of {earlier.Place.File}")}, with other values";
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
                + "keep one kind with "
                + "this table's \"where\", or join that column to the asset's with \"columns\".";
    }
}
