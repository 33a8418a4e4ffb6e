using System.Text.Json;
using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Stress;
using OfDate = Closeout.Files.Output.Columns<Closeout.Files.Output.DateRow>;

namespace Closeout.Files.Output;

/// <summary>One date of a default under way, or for people the sum of several.</summary>
internal sealed record DateRow(string Date, int Fills, double MarketLoss, double FillLoss, double Fees)
{
    public bool Marked { get; init; } = true;

    public double Loss => MarketLoss + FillLoss + Fees;

    public double? LossSoFar { get; init; }

    public static DateRow Of(DailyLoss d) =>
        new(Words.Date(d.Date), d.Fills, d.MarketLoss, d.FillLoss, d.Fees) { Marked = d.Marked, LossSoFar = d.LossSoFar };
}

/// <summary>Where a default under way stands. A result of any other default has no such key, and no such sheets.</summary>
internal static class StandingDocument
{
    public static Column<DateRow>[] Dates =>
        field ??= [
            OfDate.Text("date", "Date", d => d.Date) with
            {
                Label = d => d.Marked ? d.Date : $"{d.Date} (no marks)",
            },
            OfDate.Flag("marked", d => d.Marked),
            OfDate.Number("fills", "Fills", CellKind.Count, d => d.Fills),
            OfDate.Money("marketLoss", "Market's move", d => d.MarketLoss),
            OfDate.Money("fillLoss", "Fills' result", d => d.FillLoss),
            OfDate.Money("fees", "Fees", d => d.Fees) with
            {
                Optional = true,
            },
            OfDate.Money("loss", "Day's loss", d => d.Loss),
            OfDate.Money("lossSoFar", "Loss so far", d => d.LossSoFar),
        ];

    private static Column<Standing>[] Summary =>
        field ??= [
            Columns<Standing>.Text("start", "", s => Words.Date(s.Start)),
            Columns<Standing>.Number("day", "", CellKind.Count, s => s.Dates.Length),
            Columns<Standing>.Money("realisedLoss", "", s => s.RealisedLoss),
        ];

    public static void Write(Utf8JsonWriter json, Standing? standing) =>
        json.Object(
            "standing",
            standing,
            now =>
            {
                json.Cells(Summary, now);
                json.List("dates", now.Dates.Select(DateRow.Of), Dates);
                json.List("layers", now.Layers.Select(LayerRow.Of), StressColumns.Layers);
                ResolutionDocument.Write(json, now.Reach);
            }
        );

    public static Sheet[] Sheets(Standing? standing) =>
        standing is null
            ? []
            :
            [
                Sheet.Items("standing", Summary, standing),
                Dates.Sheet("dates", standing.Dates.Select(DateRow.Of)),
                StressColumns.Layers.Sheet("layersSoFar", LayerRow.WithUncovered(standing.Layers, standing.Reach.Uncovered)),
            ];
}
