using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Replays;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;

namespace Closeout.Cli.Terminal;

/// <summary>A replay for the terminal. A back-test leads with its breaches, and any other with its worst window.</summary>
internal static class ReplayPage
{
    private const int RowsShown = 8;

    public static Page Of(ReplayResult replay, PlanSettings settings, bool details)
    {
        var tables = new ReplayTables(replay, Outputs.Terminal, details ? int.MaxValue : RowsShown);
        var page = new Page();
        if (replay.IsBackTest())
        {
            page.Sentences(ReplayVerdict.Breaches(replay)).Table(tables.Rates());
        }

        page.Sentences(ReplayVerdict.Worst(replay)).Table(tables.Worst());
        IEnumerable<WorstWindow> opened = details ? replay.Worst : replay.Worst.Take(replay.IsBackTest() ? 0 : 1);
        foreach (DataTable table in opened.SelectMany(worst => tables.Payers(worst).Prepend(tables.Days(worst))))
        {
            page.Table(table);
        }

        page.Sentences(replay.IsBackTest() ? [] : ReplayVerdict.Breaches(replay))
            .Sentences(ReplayVerdict.Alternatives(replay))
            .Table(tables.Alternatives());
        string[] grounds = [ReplayVerdict.Terms, ReplayVerdict.Windows(replay), PlanVerdict.Assumed(settings)];
        return details
            ? page.Table(tables.Windows()).Sentences(grounds)
            : page.Sentences([.. grounds, "Add --details for every window, and for each of the worst day by day."]);
    }
}
