using Closeout.Files.Output;
using Closeout.Plans;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;
using Closeout.Stress;

namespace Closeout.Cli.Terminal;

/// <summary>Where a default stands, for the terminal. Nothing is added unless it is under way.</summary>
internal static class StandingPages
{
    private const int DatesShown = 10;
    private const int OrdersShown = 20;

    /// <summary>A page's opening: the day, the loss so far, the layers, any orders for today, and the dates.</summary>
    public static Page Open(Standing? standing, string title, string? currency, PlanResult? plan, bool details)
    {
        var page = new Page();
        if (standing is null)
        {
            return page;
        }

        page.Sentences(StandingVerdict.Of(standing, currency))
            .Table(StandingTables.Layers(standing, $"{title}: what is gone of each layer", currency, Outputs.Terminal));
        if (plan?.IsFlat() == false)
        {
            page.Sentences(StandingVerdict.Today(plan)).Table(StressPages.Tables(details, OrdersShown).Today(plan));
        }

        return page.Dates(standing, currency, details);
    }

    public static Page Dates(this Page page, Standing? standing, string? currency, bool details) =>
        standing is { Dates.IsEmpty: false }
            ? page.Table(StandingTables.Dates(standing, currency, Outputs.Terminal, details ? int.MaxValue : DatesShown))
                .Sentences(StandingVerdict.Key)
            : page;
}
