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
            .Participants.Where(participant => participant.Name != restOfMarket && participant.ClearsThrough is null)
            .MaxBy(participant => law.Loss(((ObservedPosition)participant.Exposure).Position.AsSpan()).Volatility)!
            .Name;
    }

    /// <summary>The assets that the positions name, spelt as the history spells them.</summary>
    private static string[] HeldAssets(StarterRequest request)
    {
        var log = new ReadLog();
        List<TableSource> history = request.Sources("history", log);
        string[] names = HistoryFiles.PossibleNames(history);
        if (names.Length == 0)
        {
            throw new Place(history[0].Path).Fail("no header row was found above the dates. Add one that names each asset.");
        }

        PositionTable? positions = log.Try(() => PositionTable.Read(request.Sources("positions", log)[0], names, log));
        log.ThrowIfFailed();
        return Array.ConvertAll(positions!.Mentioned, j => names[j]);
    }

    private static bool HasValueAtOrBelowZero(StarterRequest request, string[] assets)
    {
        var log = new ReadLog();
        DateOnly? Bound(string key) => DateText.Parse(request.Settings.GetValueOrDefault($"history.{key}"), DateOrder.Ymd);
        HistoryTable? table = log.Try(() =>
            HistoryTable.Read(request.Sources("history", log), assets, Bound("from"), Bound("to"), log)
        );
        log.ThrowIfFailed();
        return table!.Series.Any(values => values.Any(value => value <= 0));
    }
}
