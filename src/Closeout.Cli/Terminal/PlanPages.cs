using Closeout.Files.Output;
using Closeout.Plans;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;
using Closeout.Stress;

namespace Closeout.Cli.Terminal;

/// <summary>Close-out plans for the terminal.</summary>
internal static class PlanPages
{
    private const int RowsShown = 8;
    private const int CasesShown = 20;
    private const int UnderlyingsByDay = 3;

    public static Page Of(PlanResult plan, bool details)
    {
        ResultTables tables = StressPages.Tables(details, RowsShown);
        var greeks = BookGreeks.Of(plan);
        WaterfallResult waterfall = plan.Waterfall;
        Page page = StandingPages
            .Open(waterfall.Standing, Verdict.Title(waterfall), waterfall.Currency, plan, details)
            .Sentences(PlanVerdict.Of(plan));
        if (plan.IsFlat())
        {
            return StressPages.Waterfall(page, waterfall, tables);
        }

        page.Sentences(GreeksVerdict.Of(greeks)).Table(tables.Orders(plan)).Table(tables.Days(plan));
        Greeks(page, greeks, details).Table(tables.Package(plan));
        if (plan.Auction is { } auction)
        {
            page.Table(tables.Packages(plan.Outcome.Name, auction))
                .Table(tables.Bidders(plan.Outcome.Name, auction))
                .Line(AuctionVerdict.Of(auction, AuctionVerdict.Unit(auction, waterfall.Currency)));
        }

        page.Table(tables.Alternatives(plan)).Table(tables.Horizons(plan));
        int longest = Math.Max(plan.Assets.Length, waterfall.Survivors.Length);
        return StressPages
            .Waterfall(page, waterfall, tables)
            .Sentences([.. PlanVerdict.Grounds(plan), .. StressPages.More(details, longest, RowsShown, waterfall)]);
    }

    /// <summary>It adds nothing without options.</summary>
    public static Page Greeks(Page page, BookGreeks book, bool details)
    {
        int most = details ? int.MaxValue : book.Days > 1 ? UnderlyingsByDay : RowsShown;
        return page.Table(book.Table(Outputs.Terminal, most)).Sentences(GreeksVerdict.Key(book, most));
    }

    public static Page Of(PlanSweep sweep, bool details) =>
        new Page()
            .Sentences(SweepVerdict.Of(sweep))
            .Table(StressPages.Tables(details, CasesShown).Cases(sweep))
            .Sentences([
                SweepVerdict.PlanKey,
                PlanVerdict.Assumed(sweep.Settings),
                .. StressPages.More(details, sweep.Cases.Length, CasesShown),
            ]);
}
