using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>The settlement prices since a market's date, from tables in any layout of a history.</summary>
internal sealed class MarkTable
{
    /// <summary>So many pairs of names are compared in the search for a misspelt one.</summary>
    private const int MostComparisons = 50_000;

    private readonly IReadOnlyList<string> names;
    private readonly List<PriceSheet> sheets;
    private readonly ReadLog log;

    /// <param name="files">The tables.</param>
    /// <param name="names">The contracts, and then the factors that are none of them.</param>
    /// <param name="contracts">The terms of each name that has any.</param>
    /// <param name="start">The market's date.</param>
    /// <param name="log">Receives notes and faults.</param>
    public MarkTable(List<TableSource> files, IReadOnlyList<string> names, ContractRow?[] contracts, DateOnly? start, ReadLog log)
    {
        this.names = names;
        this.log = log;
        sheets = new PriceFiles(names, log) { OfMarks = true, Contracts = contracts }.Read(files);
        List<PriceSeries> all = [.. sheets.SelectMany(PriceSeries.Of)];
        DateOnly? from = start is { Year: < 9999 } date ? date.AddDays(1) : start;
        var used = new HashSet<PriceSheet>();
        foreach (IGrouping<int, PriceSeries> own in all.GroupBy(series => series.Price.Asset))
        {
            List<Quote> read = [.. own.SelectMany(series => series.Read(from, null))];
            read.RemoveAll(quote => double.IsNaN(quote.Value));
            used.UnionWith(read.Select(quote => quote.Series.Sheet));
            HistoryTable.KeepOnePerDate(read, log);
            Quotes.AddRange(read);
        }

        string after = start is null ? "" : $" after the market's date, {Words.Date(start.Value)}";
        IEnumerable<DateOnly> listed = all.Select(series => series.Dates).Distinct().SelectMany(dates => dates).Distinct();
        int earlier = listed.Count(day => day < from);
        if (earlier > 0)
        {
            log.Notes.Add(
                $"{PriceFiles.Label(sheets)}: marks are those{after}, so {Words.Count(earlier, "date")} did not count."
            );
        }

        if (sheets.FindAll(sheet => sheet.Table.Body.Count > 0 && !used.Contains(sheet)) is [var first, ..] idle)
        {
            log.Warn(
                WarningCode.RowsLeftOut,
                $"{PriceFiles.Label(idle)}: no mark was taken, as there is "
                    + (
                        first.Offers.Count > 0
                            ? $"no price{after}. Check the dates, or end the history earlier with its \"to\"."
                            : $"no price for a factor or contract of the market, such as {Words.List(names.Take(2), "or")}. "
                                + "Correct the names, or map them with this table's \"columns\"."
                    )
            );
        }
    }

    /// <summary>At most one for each name and date.</summary>
    public List<Quote> Quotes { get; } = [];

    /// <summary>Warns where a name lacks a mark, while the tables have one like it that was passed over.</summary>
    /// <param name="needed">The names that matter to the book, each with the last date on which it does.</param>
    public void WarnOfNearMisses(IEnumerable<(int Name, DateOnly Until)> needed)
    {
        DateOnly[] dates = [.. Quotes.Select(quote => quote.Date).Distinct()];
        ILookup<int, DateOnly> marked = Quotes.ToLookup(quote => quote.Series.Price.Asset, quote => quote.Date);
        string[] lacking =
        [
            .. needed
                .Where(each => marked[each.Name].Count(date => date < each.Until) < dates.Count(date => date < each.Until))
                .OrderBy(each => !marked.Contains(each.Name))
                .Select(each => names[each.Name]),
        ];
        string[] others =
            lacking.Length == 0 ? [] : [.. sheets.SelectMany(sheet => sheet.OtherNames(sheets.Count > 1)).Distinct()];
        ILookup<string, string> byLetters = others.ToLookup(Names.Letters);
        string? Like(string name, int place) =>
            byLetters[Names.Letters(name)].FirstOrDefault()
            ?? ((long)place * others.Length < MostComparisons ? Words.Nearest(name, others.Take(MostComparisons)) : null);
        (string Name, string? Like)[] misses =
        [
            .. lacking.Select((name, place) => (name, Like: Like(name, place))).Where(each => each.Like is not null),
        ];
        if (misses.Length > 0)
        {
            log.Warn(
                WarningCode.RowsLeftOut,
                $"{PriceFiles.Label(sheets)}: the book depends on {Words.List(misses.Select(each => each.Name), most: 3)}, "
                    + "with no mark on some date, while the prices of "
                    + $"{Words.List(misses.Select(each => each.Like!).Distinct(), most: 3)} were passed over. "
                    + "If these are the same, correct the name, or map it with this table's \"columns\"."
            );
        }
    }
}
