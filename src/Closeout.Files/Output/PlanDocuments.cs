using System.Text.Json;
using Closeout.Files.Json;
using Closeout.Plans;

namespace Closeout.Files.Output;

/// <summary>How the plans' tables are arranged in JSON and in sheets. Their keys are a promise, as a resolution's are.</summary>
internal static class PlanDocuments
{
    public static Document Of(PlanResult plan)
    {
        string[] defaulters = plan.Waterfall.AllDefaulters();
        void WriteJson(Utf8JsonWriter json)
        {
            json.Cells([Columns<PlanResult>.Text("currency", "", each => each.Waterfall.Currency)], plan);
            json.Texts("assets", plan.Assets);
            json.WriteStartObject("default");
            json.WriteString("exchange", plan.Waterfall.Exchange);
            json.Texts("members", defaulters);
            json.Numbers("book", plan.Book);
            json.WriteEndObject();
            StandingDocument.Write(json, plan.Waterfall.Standing);
            json.List("greeks", plan.Greeks, ResolutionColumns.Greeks);
            json.Object("assumptions", plan.Settings, PlanColumns.Settings);
            json.Cells(PlanColumns.Summary, plan);
            json.Vectors("holdings", plan.Holdings);
            json.Vectors("trades", plan.Trades);
            json.List("orders", plan.Orders, PlanColumns.OrdersOf(plan));
            json.List("days", plan.Days, day => Write(json, day));
            json.List("package", plan.Package, PlanColumns.PackageOf(plan));
            json.Object("auction", plan.Auction, auction => ResolutionDocument.Write(json, auction));
            json.List("alternatives", plan.Alternatives, PlanColumns.Outcomes);
            json.List("horizons", plan.Horizons, PlanColumns.Horizons);
            json.Object("waterfall", plan.Waterfall, waterfall => StressDocuments.Write(json, waterfall));
        }

        Sheet[] Sheets() =>
            [
                PlanColumns.OrdersOf(plan).Sheet("orders", plan.Orders),
                Sheet.Items("plan", PlanColumns.Summary, plan),
                PlanColumns.Days.Sheet("days", plan.Days),
                PlanColumns.PackageOf(plan).Sheet("package", plan.Package),
                ResolutionColumns.Bids.Sheet("bids", plan.Auction?.Bids ?? []),
                PlanColumns.Outcomes.Sheet("alternatives", [plan.Outcome, .. plan.Alternatives]),
                PlanColumns.Horizons.Sheet("horizons", plan.Horizons),
                .. StressDocuments.Sheets(plan.Waterfall),
                Sheet.Items("assumptions", PlanColumns.Settings, plan.Settings),
                .. plan.Days.Any(day => !day.Greeks.IsEmpty) ? Greeks(plan) : [],
                .. AuctionDocument.Expected.Sheet("packagePrices", plan.Auction?.Packages ?? []).IfAny(),
            ];
        return new(null, plan.Warnings, WriteJson, Sheets)
        {
            Facts =
            [
                ["defaulters", defaulters],
                ["exchange", plan.Waterfall.Exchange],
            ],
        };
    }

    public static Document Of(PlanSweep sweep)
    {
        void WriteJson(Utf8JsonWriter json)
        {
            json.WriteString("exchange", sweep.Exchange);
            json.Object("assumptions", sweep.Settings, PlanColumns.Settings);
            json.List("cases", sweep.Cases, PlanColumns.Cases);
        }

        Sheet[] Sheets() =>
            [PlanColumns.Cases.Sheet("cases", sweep.Cases), Sheet.Items("assumptions", PlanColumns.Settings, sweep.Settings)];
        return new(null, sweep.Warnings, WriteJson, Sheets);
    }

    private static void Write(Utf8JsonWriter json, PlanDay day)
    {
        json.Cells(PlanColumns.Days, day);
        json.List("greeks", day.Greeks, ResolutionColumns.Greeks);
    }

    private static Sheet[] Greeks(PlanResult plan) =>
        [
            ResolutionColumns.Greeks.Sheet("greeks", plan.Greeks),
            ResolutionColumns.Greeks.Sheet("greeksByDay", ["day"], plan.Days, day => [(double)day.Day], day => day.Greeks),
        ];
}
