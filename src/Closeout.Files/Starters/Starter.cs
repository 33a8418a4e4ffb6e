using Closeout.Files.Input;
using Closeout.Files.ModelFiles;
using Closeout.Files.Sources;
using Closeout.Files.Tables;
using Closeout.Markets;
using Closeout.Models;

namespace Closeout.Files.Starters;

/// <summary>Writes a first model from a user's tables, and proves that it reads by reading it.</summary>
internal static class Starter
{
    /// <summary>A small model with made-up data.</summary>
    public static string Example()
    {
        using var reader = new StreamReader(typeof(Starter).Assembly.GetManifestResourceStream("example.json")!);
        return reader.ReadToEnd();
    }

    public static ModelFile Draft(StarterRequest request)
    {
        request.CheckSettings();
        string[] assets = request.Files.ContainsKey("history") ? HeldAssets(request) : [];
        bool absolute =
            assets.Length > 0 && !request.Settings.ContainsKey("history.changes") && HasValueAtOrBelowZero(request, assets);
        ModelFile Read(IReadOnlyList<string> defaulters) =>
            ModelFile.Parse(
                StarterText.Write(request, assets, absolute, defaulters),
                request.ModelPath,
                new ReadOptions { NeedsDefaulters = defaulters.Count > 0 },
                new ReadLog()
            );

        return Read(request.Defaulters.Count > 0 ? request.Defaulters : [Riskiest(Read([]).Model, request.RestOfMarket)]);
    }

    private static string Riskiest(Model model, string? restOfMarket)
    {
        var law = MarketLaw.Of(model.Market);
        return model
            .Exchanges[0]
            .Participants.Where(participant => participant.Name != restOfMarket)
            .MaxBy(participant => law.Loss(((ObservedPosition)participant.Exposure).Position.AsSpan()).Volatility)!
            .Name;
    }

    /// <summary>The assets that the positions name, spelt as the history's header spells them.</summary>
    private static string[] HeldAssets(StarterRequest request)
    {
        var log = new ReadLog();
        TableSource history = request.Source("history", log);
        string[] headings =
        [
            .. history
                .Columns.Keys.Where(key => key != Role.Date.Name)
                .Concat(TableReader.Grids(history, _ => false, log).SelectMany(sheet => Headings(sheet.Grid)))
                .Where(heading => !Role.Date.Headers.Contains(Names.Letters(heading)))
                .DistinctBy(Names.Fold),
        ];
        if (headings.Length == 0)
        {
            throw new Place(history.Path).Fail("no header row was found above the dates. Add one that names each asset.");
        }

        PositionTable? positions = log.Try(() => PositionTable.Read(request.Source("positions", log), headings, log));
        log.ThrowIfFailed();
        return Array.ConvertAll(positions!.Mentioned, j => headings[j]);
    }

    /// <summary>Every cell in the rows above the first that holds a date and a number, but for titles and row labels.</summary>
    private static IEnumerable<string> Headings(Grid grid)
    {
        static bool IsDated(Row row) =>
            row.Cells.Any(NumberText.IsNumber)
            && (
                row.Cells.Any(cell => DateText.IsDate(cell) && !NumberText.IsNumber(cell))
                || DateText.IsDate(Array.Find(row.Cells, cell => cell is not null))
            );
        return grid
            .Rows.Take(200)
            .TakeWhile(row => !IsDated(row))
            .Where(row => row.Cells.Length > 1 && !row.Cells.Any(DateText.IsDate) || row.Cells.Length > 2)
            .SelectMany(row => Enumerable.Range(0, row.Cells.Length).Select(row.Text))
            .Where(text => text.Length > 0);
    }

    private static bool HasValueAtOrBelowZero(StarterRequest request, string[] assets)
    {
        var log = new ReadLog();
        DateOnly? Bound(string key) => DateText.Parse(request.Settings.GetValueOrDefault($"history.{key}"), DateOrder.Ymd);
        HistoryTable? table = log.Try(() =>
            HistoryTable.Read(request.Source("history", log), assets, Bound("from"), Bound("to"), log)
        );
        log.ThrowIfFailed();
        return table!.Series.Any(values => values.Any(value => value <= 0));
    }
}
