using Closeout.Files.ModelFiles;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;
using Closeout.Stress;
using OfPoint = Closeout.Files.Output.Columns<Closeout.Stress.SensitivityPoint>;

namespace Closeout.Cli.Terminal;

/// <summary>The results of the stress commands for the terminal.</summary>
internal static class StressPages
{
    private const int CasesShown = 20;
    private const int RowsShown = 10;
    private const int StrategiesAcross = 5;

    public static Page Of(BestMix mix, bool details) =>
        ResolutionPage
            .Of(mix.Resolution, details)
            .Sentences(
                mix.Strategy.Type == StrategyType.Mixed
                    ? "The best mix, to paste into the model's \"strategies\":"
                    : "No mix was found that is cheaper than this one of the model's own:"
            )
            .Verbatim(StrategyKeys.Text(mix.Strategy));

    public static Page Of(WaterfallResult waterfall, bool details)
    {
        ResultTables tables = Tables(details, RowsShown);
        return new Page()
            .Table(tables.Layers(waterfall, $"{Verdict.Title(waterfall.Resolution)}: the waterfall"))
            .Sentences(StressVerdict.Of(waterfall))
            .Table(tables.Survivors(waterfall))
            .Sentences([.. Verdict.Grounds(waterfall.Resolution), .. More(details, waterfall.Survivors.Length, RowsShown)]);
    }

    public static Page Of(SweepResult sweep, bool details) =>
        new Page()
            .Table(Tables(details, CasesShown).Cases(sweep))
            .Sentences(StressVerdict.Of(sweep))
            .Sentences([StressVerdict.AddOn, .. sweep.Assumptions, .. More(details, sweep.Count, CasesShown)]);

    /// <summary>Strategies are columns, a few to a table, so that any number of them fit.</summary>
    public static Page Of(SensitivityResult result)
    {
        var money = new Money(result.Points.SelectMany(point => point.Costs).Select(costs => costs.By(result.RankBy)));
        var page = new Page();
        foreach (int[] group in Enumerable.Range(0, result.Strategies.Length).Chunk(StrategiesAcross))
        {
            Column<SensitivityPoint>[] columns =
            [
                OfPoint.Number("", "Value", CellKind.Figure, point => point.Value),
                .. group.Select(s => OfPoint.Money("", result.Strategies[s], point => point.Costs[s].By(result.RankBy))),
                OfPoint.Error(point => group.Max(s => point.Costs[s].StandardError)) with
                {
                    Heading = "Largest error",
                },
                OfPoint.Text("", "Best", point => point.Best),
            ];
            page.Table(
                DataTable.Of(
                    $"{result.RankBy.Name()} by {result.Assumption.Name()}",
                    columns,
                    result.Points,
                    Outputs.Terminal,
                    money
                )
            );
        }

        return page.Sentences(StressVerdict.Of(result));
    }

    public static Page Of(ReverseStressResult result, bool details) =>
        new Page()
            .Sentences($"{Verdict.Title(result.Waterfall.Resolution)}: what would exhaust the prefunded resources")
            .Sentences(StressVerdict.Of(result))
            .Table(Tables(details, RowsShown).Shock(result))
            .Sentences([
                .. Verdict.Grounds(result.Waterfall.Resolution),
                .. More(details, result.Shock?.PriceMoves.Length ?? 0, RowsShown),
            ]);

    private static ResultTables Tables(bool details, int most) => new(Outputs.Terminal, details ? int.MaxValue : most);

    private static string[] More(bool details, int rows, int shown) =>
        details || rows <= shown ? [] : ["Add --details for every row."];
}
