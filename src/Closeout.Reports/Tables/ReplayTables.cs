using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Replays;
using Closeout.Reports.Wording;

namespace Closeout.Reports.Tables;

/// <summary>A replay's tables for people, all in one unit.</summary>
internal sealed class ReplayTables(ReplayResult replay, Outputs output, int most)
{
    private readonly ResultTables tables = new(output, most) { Unit = UnitOf(replay) };

    public Money Unit => tables.Unit!;

    /// <summary>It has no rows unless the replay is a back-test.</summary>
    public DataTable Rates()
    {
        string Name(BreachRate rate) => rate == replay.Overall ? "All" : "Soon after a breach";
        return DataTable.Of(
            $"Breaches, with a {Words.Percent(BreachRate.Confidence)} interval for their rate",
            [
                Columns<BreachRate>.Text("", "Start dates", Name),
                .. ReplayColumns.Rates,
                Columns<BreachRate>.Number("", "Expected", CellKind.Share, _ => 1 - replay.StressLevel) with
                {
                    Optional = true,
                    Label = _ => Words.Percent(1 - replay.StressLevel ?? 0),
                },
            ],
            new[] { replay.Overall, replay.AfterBreach }.OfType<BreachRate>().Where(_ => replay.IsBackTest()),
            output
        );
    }

    public DataTable Alternatives() =>
        DataTable.Of("The plan beside the plain alternatives", ReplayColumns.Alternatives, replay.Alternatives, output, Unit);

    public DataTable Worst() =>
        DataTable.Of("The worst windows that share no day", ReplayColumns.Worst(replay), replay.Worst, output, Unit);

    public DataTable Windows() => DataTable.Of("Every window", ReplayColumns.Windows(replay), replay.Windows, output, Unit);

    public DataTable Breaches() =>
        tables.Top(
            "The breaches, by loss beyond the prediction",
            ReplayColumns.Windows(replay),
            replay.Windows.Where(window => window.IsBreach).OrderByDescending(window => window.Loss - window.Predicted),
            replay.Breaches
        );

    public DataTable Days(WorstWindow worst) =>
        DataTable.Of($"{From(worst)}: day by day", ReplayColumns.Days, ReplayedDay.WithAuction(worst), output, Unit);

    public DataTable[] Payers(WorstWindow worst) =>
        [
            tables.Layers(worst.Waterfall, $"{From(worst)}: the waterfall"),
            tables.Accounts(worst.Waterfall),
            tables.Defaulters(worst.Waterfall),
            .. WaterfallVerdict.MostCharged(worst.Waterfall) is null ? (DataTable[])[] : [tables.Survivors(worst.Waterfall)],
        ];

    private static string From(WorstWindow worst) => $"From {Words.Date(worst.Window.Start)}";

    private static Money UnitOf(ReplayResult replay) =>
        new(replay.Windows.SelectMany(window => new[] { window.Loss, window.Predicted }), replay.Currency);
}
