using System.Text.Json;
using Closeout.Files.Json;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Files.Output;

/// <summary>
/// How the stress results' tables are arranged in JSON and in sheets. Their keys are a promise, as a resolution's are.
/// </summary>
internal static class StressDocuments
{
    public static Document Of(WaterfallResult waterfall)
    {
        Resolution resolution = waterfall.Resolution;
        void WriteJson(Utf8JsonWriter json)
        {
            ResolutionDocument.Write(json, resolution.Recommendation);
            StandingDocument.Write(json, waterfall.Standing);
            Write(json, waterfall);
        }

        return new(resolution.RankBy, resolution.CodedWarnings, WriteJson, () => Sheets(waterfall));
    }

    public static Document Of(SweepResult sweep)
    {
        void WriteJson(Utf8JsonWriter json)
        {
            json.WriteString("conventions", sweep.Conventions.Key());
            json.WriteString("exchange", sweep.Exchange);
            json.WriteNumber("size", sweep.Size);
            json.Number("stressLevel", sweep.StressLevel);
            json.Object("recommendation", sweep.Recommendation, advice => Write(json, advice));
            json.Object("coverTwo", sweep.CoverTwo, cover => Write(json, cover));
            json.Object("systemCoverTwo", sweep.SystemCoverTwo, cover => GroupDocument.Write(json, cover));
            json.List("cases", sweep.Cases, StressColumns.Cases);
        }

        Sheet[] AllSheets() =>
            [
                StressColumns.Cases.Sheet("cases", sweep.Cases),
                .. sweep.CoverTwo is { } cover ? Sheets(cover) : [],
                .. GroupDocument.Sheets(sweep.SystemCoverTwo),
            ];
        return new(sweep.RankBy, sweep.Warnings, WriteJson, AllSheets)
        {
            Facts = sweep.Assumptions.Select(assumption => new object?[] { "assumption", assumption }),
        };
    }

    public static Document Of(SensitivityResult result)
    {
        IEnumerable<NamedCosts> Strategies(SensitivityPoint point) =>
            result.Strategies.Zip(point.Costs, (name, costs) => new NamedCosts(name, costs));
        void WritePoint(Utf8JsonWriter json, SensitivityPoint point)
        {
            json.Number("value", point.Value);
            json.WriteString("best", point.Best);
            json.List("strategies", Strategies(point), StressColumns.Costs);
        }

        void WriteJson(Utf8JsonWriter json)
        {
            ResolutionDocument.Write(json, result.Start.Recommendation);
            json.WriteString("vary", result.Assumption.Key());
            json.List("switches", result.Switches, StressColumns.Switches);
            json.List("points", result.Points, point => WritePoint(json, point));
        }

        Column<PointRow>[] points =
        [
            Columns<PointRow>.Number("value", "", CellKind.Figure, row => row.Point.Value),
            .. StressColumns.Costs.Select(column => column.Of<PointRow>(row => row.Strategy)),
            Columns<PointRow>.Flag("best", row => row.Strategy.Name == row.Point.Best),
        ];
        IEnumerable<PointRow> rows = result.Points.SelectMany(Strategies, (point, strategy) => new PointRow(point, strategy));
        return new(
            result.RankBy,
            result.Warnings,
            WriteJson,
            () => [points.Sheet("points", rows), StressColumns.Switches.Sheet("switches", result.Switches)]
        );
    }

    public static Document Of(ReverseStressResult result)
    {
        Resolution resolution = result.Waterfall.Resolution;
        void WriteShock(Utf8JsonWriter json, LeastShock shock)
        {
            json.Cells(StressColumns.Shock, shock);
            json.Texts("assets", resolution.Assets);
            json.Numbers("priceMoves", shock.PriceMoves);
        }

        void WriteJson(Utf8JsonWriter json)
        {
            ResolutionDocument.Write(json, resolution.Recommendation);
            json.Number("prefunded", result.Prefunded);
            json.Object("shock", result.Shock, shock => WriteShock(json, shock));
            json.Number("depthFactor", result.DepthFactor);
            json.Object("defaulters", result.Defaulters, StressColumns.Fewest);
            json.Object("waterfall", result.Waterfall, waterfall => Write(json, waterfall));
        }

        return new(
            resolution.RankBy,
            result.Warnings,
            WriteJson,
            () => [Sheet.Items("limits", StressColumns.Limits, result), StressColumns.Moves.Sheet("shock", AssetMove.Of(result))]
        );
    }

    public static void Write(Utf8JsonWriter json, WaterfallResult waterfall)
    {
        json.Cells(StressColumns.Waterfall, waterfall);
        json.List("defaulters", waterfall.Defaulters, StressColumns.Losses);
        json.ListIfAny("accounts", waterfall.Accounts, StressColumns.Accounts);
        json.ListIfAny("scenarios", waterfall.Scenarios, StressColumns.Losses);
        ResolutionDocument.Write(json, waterfall.Reach);
        json.List("layers", waterfall.Layers.Select(LayerRow.Of), StressColumns.Layers);
        json.List("survivors", waterfall.Survivors, StressColumns.Survivors);
        GroupDocument.Write(json, waterfall);
    }

    public static Sheet[] Sheets(WaterfallResult waterfall) =>
        [
            StressColumns.Layers.Sheet("layers", LayerRow.WithUncovered(waterfall)),
            StressColumns.Survivors.Sheet("survivors", waterfall.Survivors),
            StressColumns.Losses.Sheet("defaulters", waterfall.Defaulters),
            .. StressColumns.Losses.Sheet("scenarios", waterfall.Scenarios).IfAny(),
            Sheet.Items("loss", StressColumns.Waterfall, waterfall),
            .. StressColumns.Accounts.Sheet("accounts", waterfall.Accounts).IfAny(),
            .. GroupDocument.Sheets([], ([], waterfall)),
            .. StandingDocument.Sheets(waterfall.Standing),
        ];

    private static void Write(Utf8JsonWriter json, SweepRecommendation advice)
    {
        json.Cells(StressColumns.Dearest, advice);
        ResolutionDocument.Write(json, advice.Reach);
    }

    private static Sheet[] Sheets(CoverTwo cover) =>
        [
            StressColumns.CoverTwo.Sheet<CoverTwoCase, bool>(
                "coverTwo",
                ["closeOutCosts", "fund"],
                [false, true],
                withCosts => [withCosts, cover.Fund],
                withCosts => [withCosts ? cover.WithCloseOutCosts : cover.WithoutCloseOutCosts]
            ),
            .. StressColumns.CoverTwo.Sheet("withoutPorting", cover.WithoutPorting is { } unported ? [unported] : []).IfAny(),
        ];

    private static void Write(Utf8JsonWriter json, CoverTwo cover)
    {
        json.Number("fund", cover.Fund);
        json.Object("withoutCloseOutCosts", cover.WithoutCloseOutCosts, StressColumns.CoverTwo);
        json.Object("withCloseOutCosts", cover.WithCloseOutCosts, StressColumns.CoverTwo);
        json.Object("withoutPorting", cover.WithoutPorting, StressColumns.CoverTwo);
    }

    private sealed record PointRow(SensitivityPoint Point, NamedCosts Strategy);
}
