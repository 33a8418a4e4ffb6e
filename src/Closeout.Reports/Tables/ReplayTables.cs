using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Replays;
using Closeout.Reports.Wording;
using Closeout.Stress;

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
                ReplayColumns.Rate("", "Expected", _ => 1 - (replay.StressLevel ?? 1)) with { Optional = true },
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
        From(worst, DataTable.Of("Day by day", ReplayColumns.Days, ReplayedDay.WithAuction(worst), output, Unit));

    /// <summary>The survivors are left out if none pays.</summary>
    public IEnumerable<DataTable> Payers(WorstWindow worst)
    {
        WaterfallResult waterfall = worst.Waterfall;
        DataTable[] all =
        [
            tables.Layers(waterfall, $"The waterfall{WaterfallVerdict.Whose(waterfall)}"),
            tables.Accounts(waterfall),
            tables.Defaulters(waterfall),
            .. WaterfallVerdict.MostCharged(waterfall) is null ? (DataTable[])[] : [tables.Survivors(waterfall)],
            .. tables.Houses(waterfall),
        ];
        return all.Select(table => From(worst, table));
    }

    private static DataTable From(WorstWindow worst, DataTable table) =>
        table with { Caption = $"From {Words.Date(worst.Window.Start)}. {table.Caption}" };

    /// <summary>Most windows lose far less than the worst, so the predicted loss sets the unit.</summary>
    private static Money UnitOf(ReplayResult replay) => new(replay.Windows.Select(window => window.Predicted), replay.Currency);
}
