using System.Text.Json;
using Closeout.Models;
using Closeout.Replays;
using OfAlternative = Closeout.Files.Output.Columns<Closeout.Replays.ReplayAlternative>;
using OfDay = Closeout.Files.Output.Columns<Closeout.Files.Output.ReplayedDay>;
using OfRate = Closeout.Files.Output.Columns<Closeout.Replays.BreachRate>;
using OfReplay = Closeout.Files.Output.Columns<Closeout.Replays.ReplayResult>;
using OfWindow = Closeout.Files.Output.Columns<Closeout.Replays.ReplayWindow>;
using OfWorst = Closeout.Files.Output.Columns<Closeout.Replays.WorstWindow>;

namespace Closeout.Files.Output;

/// <summary>One date of a replayed close-out, or for people the auction that ends it.</summary>
internal sealed record ReplayedDay(string Date, ReplayDay? Day, double Cash, double LossSoFar)
{
    public static IEnumerable<ReplayedDay> Of(WorstWindow worst) =>
        worst.Days.Select(day => new ReplayedDay(Words.Date(day.Date), day, day.TradingCost, day.LossSoFar));

    public static ReplayedDay[] WithAuction(WorstWindow worst) =>
        [.. Of(worst), new("Auction", null, worst.Premium, worst.Window.Loss)];
}

/// <summary>The tables of a replay.</summary>
internal static class ReplayColumns
{
    public static Column<ReplayResult>[] Summary =>
        field ??= [
            OfReplay.Number("window", "", CellKind.Count, r => r.Window),
            OfReplay.Number("days", "", CellKind.Count, r => r.Days),
            OfReplay.Number("stressLevel", "", CellKind.Figure, r => r.StressLevel),
            OfReplay.Number("breaches", "", CellKind.Count, r => r.Breaches),
            OfReplay.Number("expectedBreaches", "", CellKind.Figure, r => r.ExpectedBreaches),
            OfReplay.Number("episodes", "", CellKind.Count, r => r.Episodes),
            OfReplay.Flag("clusters", r => r.Clusters),
        ];

    public static Column<BreachRate>[] Rates =>
        field ??= [
            OfRate.Number("windows", "Windows", CellKind.Count, r => r.Windows),
            OfRate.Number("effectiveWindows", "", CellKind.Figure, r => r.EffectiveWindows, Outputs.Files),
            OfRate.Number("", "Without overlap", CellKind.Count, r => Math.Round(r.EffectiveWindows), Outputs.People),
            OfRate.Number("breaches", "Breaches", CellKind.Count, r => r.Breaches),
            Rate("rate", "Rate", r => r.Rate),
            Rate("low", "At least", r => r.Low),
            Rate("high", "At most", r => r.High),
        ];

    public static Column<ReplayAlternative>[] Alternatives =>
        field ??= [
            OfAlternative.Text("name", "Close-out", a => a.Name),
            OfAlternative.Money("meanCashCost", "Mean cash", a => a.MeanCashCost),
            OfAlternative.Money("meanLoss", "Mean loss", a => a.MeanLoss),
            OfAlternative.Money("tailLoss", $"{Words.Percent(ReplayAlternative.TailLevel)} loss", a => a.TailLoss),
            OfAlternative.Money("worstLoss", "Worst loss", a => a.WorstLoss),
            OfAlternative.Text("worstStart", "Its start", a => Words.Date(a.WorstStart)),
            OfAlternative.Number("beatsPlan", "Beats the plan", CellKind.Count, a => a.BeatsPlan),
        ];

    public static Column<ReplayedDay>[] Days =>
        field ??= [
            OfDay.Text("date", "Date", d => d.Date),
            OfDay.Text("factor", "Moved most", d => d.Day?.Factor),
            OfDay.Number("deviations", "", CellKind.Figure, d => d.Day?.Deviations, Outputs.Files),
            OfDay.Number("", "Deviations", CellKind.Figure, d => d.Day?.Deviations, Outputs.People) with
            {
                Label = d => FormattableString.Invariant($"{d.Day?.Deviations:0.0}"),
            },
            OfDay.Money("marketLoss", "Market's move", d => d.Day?.MarketLoss),
            OfDay.Money("tradingCost", "Cash", d => d.Cash),
            OfDay.Money("lossSoFar", "Loss so far", d => d.LossSoFar),
            OfDay.Number("shareOfRisk", "Risk left", CellKind.Share, d => d.Day?.ShareOfRisk),
        ];

    /// <summary>Breaches are rare, so people see one more decimal than in other shares.</summary>
    public static Column<BreachRate> Rate(string key, string heading, Func<BreachRate, double> rate) =>
        OfRate.Number(key, heading, CellKind.Share, r => rate(r)) with
        {
            Label = r => FormattableString.Invariant($"{100 * rate(r):F2}%"),
        };

    /// <summary>Each alternative's loss has a column, such as sellInProportion.</summary>
    public static Column<ReplayWindow>[] Windows(ReplayResult replay) =>
        [
            OfWindow.Text("name", "Start", w => Words.Date(w.Start)),
            OfWindow.Text("end", "", w => Words.Date(w.End), Outputs.Files),
            OfWindow.Money("loss", "Loss", w => w.Loss),
            OfWindow.Money("predicted", "Predicted", w => w.Predicted),
            OfWindow.Flag("breach", w => w.IsBreach),
            .. from each in replay.Alternatives.Index().Skip(1)
            let words = each.Item.Name.Split(' ').Select(Words.Capitalise)
            let key = JsonNamingPolicy.CamelCase.ConvertName(string.Concat(words))
            let heading = Words.Capitalise(each.Item.Name)
            select OfWindow.Money(key, heading, w => w.Losses[each.Index], Outputs.Files | Outputs.Report),
            OfWindow.Money("shortfall", "Shortfall", w => w.Shortfall),
            OfWindow.Text("layer", "Last layer", w => w.Reach.Layer is { } layer ? LayerRow.KeyOf(layer) : null) with
            {
                Label = w => w.Reach.Layer is { } layer ? LayerRow.NameOf(layer) : "None",
            },
            OfWindow.Money("uncovered", "Uncovered", w => w.Reach.Uncovered) with
            {
                Optional = true,
            },
            OfWindow.Flag("converged", w => w.Converged),
        ];

    public static Column<WorstWindow>[] Worst(ReplayResult replay) =>
        [
            .. Windows(replay).Select(column => column.Of<WorstWindow>(worst => worst.Window)),
            OfWorst.Money("premium", "", worst => worst.Premium, Outputs.Files),
        ];
}
