using System.Text.Json;
using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Replays;

namespace Closeout.Files.Output;

/// <summary>How a replay's tables are arranged in JSON and in sheets. Their keys are a promise, as a resolution's are.</summary>
internal static class ReplayDocument
{
    public static Document Of(ReplayResult replay, PlanSettings settings)
    {
        string exchange = replay.Worst[0].Waterfall.Exchange;
        Column<WorstWindow>[] worstColumns = ReplayColumns.Worst(replay);
        void WriteWorst(Utf8JsonWriter json, WorstWindow worst)
        {
            json.Cells(worstColumns, worst);
            json.List("days", ReplayedDay.Of(worst), ReplayColumns.Days);
            json.Object("waterfall", worst.Waterfall, waterfall => StressDocuments.Write(json, waterfall));
        }

        void WriteJson(Utf8JsonWriter json)
        {
            json.Cells([Columns<ReplayResult>.Text("currency", "", each => each.Currency)], replay);
            json.WriteStartObject("default");
            json.WriteString("exchange", exchange);
            json.Texts("members", replay.Members);
            json.WriteEndObject();
            json.Object("assumptions", settings, PlanColumns.Settings);
            json.Cells(ReplayColumns.Summary, replay);
            json.Object("overall", replay.Overall, ReplayColumns.Rates);
            json.Object("afterBreach", replay.AfterBreach, ReplayColumns.Rates);
            json.List("alternatives", replay.Alternatives, ReplayColumns.Alternatives);
            json.List("worst", replay.Worst, worst => WriteWorst(json, worst));
            json.List("windows", replay.Windows, ReplayColumns.Windows(replay));
        }

        object?[] Start(WorstWindow worst) => [Words.Date(worst.Window.Start)];
        Sheet OfWorst<T>(string name, Column<T>[] columns, Func<WorstWindow, IEnumerable<T>> rows) =>
            columns.Sheet(name, ["start"], replay.Worst, Start, rows);
        Sheet[] Sheets() =>
            [
                ReplayColumns.Windows(replay).Sheet("windows", replay.Windows),
                Sheet.Items("replay", ReplayColumns.Summary, replay),
                ReplayColumns.Rates.Sheet<BreachRate, BreachRate>(
                    "rates",
                    ["name"],
                    replay.AfterBreach is { } after ? [replay.Overall, after] : [replay.Overall],
                    rate => [rate == replay.Overall ? "overall" : "afterBreach"],
                    rate => [rate]
                ),
                ReplayColumns.Alternatives.Sheet("alternatives", replay.Alternatives),
                worstColumns.Sheet("worst", replay.Worst),
                OfWorst("worstDays", ReplayColumns.Days, ReplayedDay.Of),
                OfWorst("worstLayers", StressColumns.Layers, worst => LayerRow.WithUncovered(worst.Waterfall)),
                OfWorst("worstSurvivors", StressColumns.Survivors, worst => worst.Waterfall.Survivors),
                OfWorst("worstDefaulters", StressColumns.Losses, worst => worst.Waterfall.Defaulters),
                OfWorst("worstAccounts", StressColumns.Accounts, worst => worst.Waterfall.Accounts),
                .. GroupDocument.Sheets(["start"], [.. replay.Worst.Select(worst => (Start(worst), worst.Waterfall))]),
                Sheet.Items("assumptions", PlanColumns.Settings, settings),
            ];
        return new(null, replay.Warnings, WriteJson, Sheets)
        {
            Facts =
            [
                ["defaulters", replay.Members.ToArray()],
                ["exchange", exchange],
            ],
        };
    }
}
