using System.Text.RegularExpressions;
using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>Finds assets among files of prices, and among the sheets of a workbook or the files of a zip.</summary>
/// <param name="assets">Those that are wanted.</param>
/// <param name="log">Receives notes and faults.</param>
internal sealed partial class PriceFiles(IReadOnlyList<string> assets, ReadLog log)
{
    public IReadOnlyList<string> Assets => assets;

    /// <summary>Unlike a history, marks may have one date or none, a sheet for each day, and nothing for an asset.</summary>
    public bool OfMarks { get; init; }

    /// <summary>The terms of each asset, where rows may name it by them.</summary>
    public IReadOnlyList<ContractRow?> Contracts { get; init; } = [];

    /// <summary>Some sheets, for a message.</summary>
    public static string Label(IReadOnlyList<PriceSheet> sheets) =>
        sheets[0].Table.Grid.Label + (sheets.Count > 1 ? $" and {sheets.Count - 1} more" : "");

    /// <summary>What the files offer. It throws if a history lacks an asset.</summary>
    public List<PriceSheet> Read(IReadOnlyList<TableSource> sources)
    {
        List<PriceSheet> sheets = [.. sources.SelectMany(Sheets)];
        if (Lacking(sheets) is [_, ..] lacking && Listings(sheets, lacking) is { Count: > 0 } listings)
        {
            TableSource Renamed(TableSource source) =>
                source with
                {
                    Columns = source.Columns.UnionBy(listings, each => each.Key).ToDictionary(),
                };
            sheets = [.. sources.Select(Renamed).SelectMany(Sheets)];
        }

        return !OfMarks && Lacking(sheets) is [_, ..] missing ? throw Missing(sheets, missing) : sheets;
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
                PriceSheet Read() => new(source, name, grid, new PriceFiles([], log), log);
                names.AddRange((grids.Count == 1 ? Read() : log.Try(Read))?.PossibleNames(sources.Count + grids.Count > 2) ?? []);
            }
        }

        return [.. names.Concat(names.Select(WithoutMarket)).Concat(names.Select(Unit.Without)).DistinctBy(Names.Fold)];
    }

    private string[] Lacking(List<PriceSheet> sheets)
    {
        HashSet<int> offered = [.. sheets.SelectMany(sheet => sheet.Offers).Select(offer => offer.Asset)];
        return [.. assets.Where((_, j) => !offered.Contains(j))];
    }

    /// <summary>
    /// Vendors add the market to a ticker. For each asset that the files have under just one such name, that name.
    /// </summary>
    private Dictionary<string, string> Listings(List<PriceSheet> sheets, string[] lacking)
    {
        ILookup<string, string> byTicker = sheets
            .SelectMany(sheet => sheet.PossibleNames(sheets.Count > 1))
            .Where(name => WithoutMarket(name) != name)
            .Distinct()
            .ToLookup(name => Names.Fold(WithoutMarket(name)));
        Dictionary<string, string> listings = lacking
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

    private List<PriceSheet> Sheets(TableSource source)
    {
        HashSet<string> known = [.. assets.Concat(source.NamedHeaders).Select(Names.Fold)];
        bool IsHeading(string text) => text.Length > 0 && (known.Contains(Names.Fold(text)) || PriceSheet.IsUsualHeading(text));
        List<(string Name, Grid Grid)> grids = TableReader.Grids(source, IsHeading, log);
        return (grids.Count > 1 ? Choose(source, grids) : grids).ConvertAll(each => new PriceSheet(
            source,
            each.Name,
            each.Grid,
            this,
            log
        ));
    }

    /// <summary>
    /// The sheets that have any of the assets; but for a history, one that has them all while no other has most.
    /// </summary>
    private List<(string Name, Grid Grid)> Choose(TableSource source, List<(string Name, Grid Grid)> grids)
    {
        int[] Offered((string Name, Grid Grid) each)
        {
            var trial = new ReadLog();
            PriceSheet? sheet =
                OfMarks || PriceLayout.HasDates(each.Grid)
                    ? trial.Try(() => new PriceSheet(source, each.Name, each.Grid, this, trial))
                    : null;

            // Fills have dates and prices too.
            return sheet is null || (OfMarks && sheet.Table.Headers.Any(FillWords.TellsOfTrades))
                ? []
                : [.. sheet.Offers.Select(offer => offer.Asset).Distinct()];
        }

        var offering = grids.Select(each => (Sheet: each, Assets: Offered(each))).Where(each => each.Assets.Length > 0).ToList();
        if (offering.Count == 0)
        {
            return OfMarks
                ? throw TableReader.SeveralSheets(source, grids.Select(each => each.Name))
                : [grids.FirstOrDefault(each => PriceLayout.HasDates(each.Grid), grids[0])];
        }

        if (!OfMarks)
        {
            var most = offering.FindAll(each => 2 * each.Assets.Length > assets.Count);
            offering = most is [var only] && only.Assets.Length == assets.Count ? most : offering;

            // Files in a zip may each hold some of the dates, but sheets that overlap may be prices, volumes and returns.
            bool overlap = offering.SelectMany(each => each.Assets).CountBy(asset => asset).Any(count => count.Value > 1);
            if (overlap && offering.Exists(each => each.Sheet.Grid.Separator is null))
            {
                throw TableReader.SeveralSheets(source, offering.Select(each => each.Sheet.Name));
            }
        }

        string read = Words.List(offering.Select(each => each.Sheet.Name));
        log.Notes.Add($"{source.Path}: read {read}, of its {Words.Count(grids.Count, "sheet")}.");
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
