using System.Text.RegularExpressions;
using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>Finds each asset among a history's files, and among the sheets of a workbook or the files of a zip.</summary>
internal static partial class HistoryFiles
{
    /// <summary>The series of every asset: one, or one for each file that holds some of its dates.</summary>
    public static List<PriceSeries> Series(IReadOnlyList<TableSource> sources, IReadOnlyList<string> assets, ReadLog log)
    {
        List<PriceSheet> sheets = Sheets(sources, assets, null, log);
        if (Lacking(sheets, assets) is { Length: > 0 } missing)
        {
            throw Missing(sheets, missing);
        }

        foreach (PriceSheet idle in sheets.Where(sheet => sheet.Offers.Count == 0))
        {
            log.Notes.Add($"{idle.Table.Grid.Label}: passed over, as it names none of the assets.");
        }

        return [.. sheets.Where(sheet => sheet.Offers.Count > 0).SelectMany(PriceSeries.Of)];
    }

    /// <summary>What the files offer, of any of the assets. Only marks come with the terms of contracts.</summary>
    public static List<PriceSheet> Sheets(
        IReadOnlyList<TableSource> sources,
        IReadOnlyList<string> assets,
        ContractRow?[]? marked,
        ReadLog log
    )
    {
        List<PriceSheet> sheets = [.. sources.SelectMany(source => Sheets(source, assets, marked, log))];
        string[] lacking = Lacking(sheets, assets);
        if (lacking.Length == 0 || Listings(sheets, lacking, log) is not { Count: > 0 } listings)
        {
            return sheets;
        }

        TableSource Renamed(TableSource source) =>
            source with
            {
                Columns = source.Columns.UnionBy(listings, each => each.Key).ToDictionary(),
            };
        return [.. sources.SelectMany(source => Sheets(Renamed(source), assets, marked, log))];
    }

    /// <summary>Everything in the files that could be an asset's name, for positions to be matched against.</summary>
    public static string[] PossibleNames(IReadOnlyList<TableSource> sources)
    {
        string[] roles = [Role.Date.Name, Role.Asset.Name, "price"];
        var names = new List<string>(sources.SelectMany(source => source.Columns.Keys).Except(roles));
        var log = new ReadLog();
        foreach (TableSource source in sources)
        {
            List<(string Name, Grid Grid)> grids = TableReader.Grids(source, PriceSheet.IsUsualHeading, log);
            foreach ((string name, Grid grid) in grids)
            {
                PriceSheet Read() => new(source, name, grid, [], null, log);
                names.AddRange((grids.Count == 1 ? Read() : log.Try(Read))?.PossibleNames(sources.Count + grids.Count > 2) ?? []);
            }
        }

        return [.. names.Concat(names.Select(WithoutMarket)).DistinctBy(Names.Fold)];
    }

    private static string[] Lacking(List<PriceSheet> sheets, IReadOnlyList<string> assets) =>
        [
            .. Enumerable
                .Range(0, assets.Count)
                .Except(sheets.SelectMany(sheet => sheet.Offers).Select(offer => offer.Asset))
                .Select(j => assets[j]),
        ];

    /// <summary>
    /// Vendors add the market to a ticker. For each asset that the files have under just one such name, that name.
    /// </summary>
    private static Dictionary<string, string> Listings(List<PriceSheet> sheets, string[] assets, ReadLog log)
    {
        ILookup<string, string> byTicker = sheets
            .SelectMany(sheet => sheet.PossibleNames(sheets.Count > 1))
            .Where(name => WithoutMarket(name) != name)
            .Distinct()
            .ToLookup(name => Names.Fold(WithoutMarket(name)));
        Dictionary<string, string> listings = assets
            .Where(asset => byTicker[Names.Fold(asset)].Count() == 1)
            .ToDictionary(asset => asset, asset => byTicker[Names.Fold(asset)].Single());
        if (listings.Count > 0)
        {
            log.Warn(
                WarningCode.ReadingAssumed,
                $"{sheets[0].Table.Grid.Label}: {Words.List(listings.Values, most: 3)} were taken to be "
                    + $"{Words.List(listings.Keys, most: 3)}. Say which names go together with this table's \"columns\"."
            );
        }

        return listings;
    }

    private static string WithoutMarket(string name) => Market().Replace(name, "");

    [GeneratedRegex(@"(?<=\w)(\.[A-Z]{1,3}|=[FX]?|( [A-Z]{2})? (?i:Equity|Index|Comdty|Curncy|Govt|Corp))$")]
    private static partial Regex Market();

    private static List<PriceSheet> Sheets(TableSource source, IReadOnlyList<string> assets, ContractRow?[]? marked, ReadLog log)
    {
        HashSet<string> known = [.. assets.Concat(source.NamedHeaders).Select(Names.Fold)];
        List<(string Name, Grid Grid)> grids = TableReader.Grids(
            source,
            text => text.Length > 0 && (known.Contains(Names.Fold(text)) || PriceSheet.IsUsualHeading(text)),
            log
        );
        if (grids.Count > 1)
        {
            grids = Choose(source, grids, assets, marked, log);
        }

        return grids.ConvertAll(each => new PriceSheet(source, each.Name, each.Grid, assets, marked, log));
    }

    /// <summary>The sheet that has all the assets while no other has most, or else those that have any.</summary>
    private static List<(string Name, Grid Grid)> Choose(
        TableSource source,
        List<(string Name, Grid Grid)> grids,
        IReadOnlyList<string> assets,
        ContractRow?[]? marked,
        ReadLog log
    )
    {
        int[] Offered((string Name, Grid Grid) each)
        {
            var trial = new ReadLog();
            PriceSheet? sheet = marked is not null || PriceLayout.HasDates(each.Grid)
                ? trial.Try(() => new PriceSheet(source, each.Name, each.Grid, assets, marked, trial))
                : null;

            // Fills have dates and prices too.
            bool isOfTrades = marked is not null && sheet?.Table.Headers.Any(FillWords.TellsOfTrades) == true;
            return isOfTrades ? [] : [.. sheet?.Offers.Select(offer => offer.Asset).Distinct() ?? []];
        }

        var offering = grids.Select(each => (Sheet: each, Assets: Offered(each))).Where(each => each.Assets.Length > 0).ToList();
        var most = offering.FindAll(each => 2 * each.Assets.Length > assets.Count);
        offering = marked is null && most is [var only] && only.Assets.Length == assets.Count ? most : offering;

        // Files in a zip may each hold some of the dates, but sheets that overlap may be prices, volumes and returns.
        // Marks may have a sheet for each day: two prices for one date are a fault in any case.
        bool overlap = offering.Sum(each => each.Assets.Length) > offering.SelectMany(each => each.Assets).Distinct().Count();
        if (marked is null && overlap && offering.Exists(each => each.Sheet.Grid.Separator is null))
        {
            throw TableReader.SeveralSheets(source, offering.Select(each => each.Sheet.Name));
        }

        if (offering.Count == 0)
        {
            return marked is null
                ? [grids.FirstOrDefault(each => PriceLayout.HasDates(each.Grid), grids[0])]
                : throw TableReader.SeveralSheets(source, grids.Select(each => each.Name));
        }

        log.Notes.Add(
            $"{source.Path}: read {Words.List(offering.Select(each => each.Sheet.Name))}, "
                + $"of its {Words.Count(grids.Count, "sheet")}."
        );
        return offering.ConvertAll(each => each.Sheet);
    }

    private static InputException Missing(List<PriceSheet> sheets, string[] missing)
    {
        const int Shown = 20;
        Table table = sheets[0].Table;
        string[] names = [.. sheets.SelectMany(sheet => sheet.PossibleNames(sheets.Count > 1)).Distinct()];
        string Message(string asset)
        {
            string spelling = table.Source.Spelling(asset);
            string what = sheets is [{ AssetColumn: < 0 }] ? "there is no column" : "there are no prices for";
            return $"{what} {Words.Quote(spelling)}. {Words.Suggest(spelling, names)} "
                + $"If it has another name, say so with this table's \"columns\": {{\"{asset}\": \"...\"}}.";
        }

        return new InputException([.. missing.Take(Shown).Select(asset => table.HeaderPlace.Error(Message(asset)))]);
    }
}
