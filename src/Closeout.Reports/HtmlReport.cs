using Closeout.Models;
using Closeout.Plans;
using Closeout.Replays;
using Closeout.Reports.Components;
using Closeout.Reports.Figures;
using Closeout.Reports.Wording;
using Closeout.Stress;

namespace Closeout.Reports;

/// <summary>One HTML file that needs nothing else, and runs no script.</summary>
internal static class HtmlReport
{
    public static string Of(Analysis analysis, Provenance provenance) =>
        Render(Verdict.Title(analysis.Resolution), Views.Of(analysis, provenance));

    public static string Of(SweepResult sweep, Provenance provenance) =>
        Render(
            $"Every default of up to {Words.Count(sweep.Size, "member")} on {Words.Quote(sweep.Exchange)}",
            Views.Of(sweep, provenance)
        );

    public static string Of(PlanSweep sweep, Provenance provenance) =>
        Render(
            $"The plan for each of {Words.Count(sweep.Cases.Length, "default")} on {Words.Quote(sweep.Exchange)}",
            Views.Of(sweep, provenance)
        );

    public static string Of(ReplayResult replay, PlanSettings settings, Provenance provenance) =>
        Render($"{Verdict.Title(replay.Worst[0].Waterfall)}, replayed through history", Views.Of(replay, settings, provenance));

    private static string Render(string title, View view) =>
        Html.Render<ReportPage>((nameof(ReportPage.Title), title), (nameof(ReportPage.View), view)) + "\n";
}
