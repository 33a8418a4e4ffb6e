using Closeout.Models;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Cli.Terminal;

/// <summary>A resolution for the terminal.</summary>
internal static class ResolutionPage
{
    /// <summary>Without --details, this many of the largest payers and lowest bidders are shown.</summary>
    private const int RowsShown = 6;

    /// <summary>Where any default under way stands, the plan if there is one, and then the strategies.</summary>
    /// <param name="result">What was priced.</param>
    /// <param name="group">For a default at several clearing houses, the waterfalls of what is advised.</param>
    /// <param name="details">True for every row.</param>
    public static Page Of(Resolution result, WaterfallResult? group, bool details)
    {
        Page page = StandingPages.Open(result.Standing, Verdict.Title(result), result.Currency, result.Plan, details);
        if (result.IsFlat())
        {
            return Houses(page.Sentences(StandingVerdict.Flat), group, details);
        }

        var greeks = BookGreeks.Of(result);
        if (result.Plan is { } plan)
        {
            ResultTables tables = StressPages.Tables(details, RowsShown);
            Money money = Verdict.Unit(result);
            page.Sentences(Verdict.Lead(plan, money))
                .Sentences(PlanVerdict.Of(plan, money)[1..])
                .Sentences(GreeksVerdict.Of(greeks));
            if (details || !plan.IsUnderWay())
            {
                page.Table(details ? tables.Orders(plan) : tables.FirstOrders(plan));
            }

            PlanPages.Greeks(page, greeks, details);
            StressPages
                .Layers(page, plan.Waterfall, tables)
                .Sentences(
                    PlanVerdict.Assumed(plan.Settings),
                    "Run 'closeout plan' for every day's trades, and the package to auction."
                );
        }

        return Strategies(page.Sentences(Verdict.Strategies(result)), result, group, details);
    }

    public static Page Strategies(Page page, Resolution result, WaterfallResult? group, bool details)
    {
        ResultTables tables = StressPages.Tables(details, RowsShown);
        string title = $"{Verdict.Title(result)}: strategies by {result.RankBy.Name()}";
        page.Table(tables.Strategies(result, result.Plan is null ? title : $"{title}, with no screen"))
            .Table(tables.Recommended(result))
            .Table(tables.Elsewhere(result));
        if (result.Plan is null)
        {
            var greeks = BookGreeks.Of(result);
            PlanPages.Greeks(page.Sentences(GreeksVerdict.Of(greeks)), greeks, details);
        }

        if (!details)
        {
            page.Table(tables.Payers(result.Strategies.First(each => each.Name == result.Recommendation.Choice.Strategy)));
            if (result.Strategies.FirstOrDefault(each => each.Auction is not null) is { } inLots)
            {
                Bids(page, tables, inLots, result);
            }

            return Houses(page, group, details)
                .Sentences([.. Verdict.Grounds(result), "Add --details for every participant, taker and bidder."]);
        }

        foreach (StrategyResult strategy in result.Strategies)
        {
            page.Table(tables.Payers(strategy)).Table(tables.Takers(strategy, strategy.Takers));
            Bids(page, tables, strategy, result);
        }

        page.Table(tables.Candidates("Porting the defaulters' clients", result.Porting?.Takers ?? []));
        foreach (OtherCloseOut other in result.Elsewhere)
        {
            page.Table(tables.Candidates($"Porting the clients on {Words.Quote(other.Name)}", other.Porting?.Takers ?? []));
        }

        foreach (ClearingChoice choice in result.Clearing)
        {
            page.Table(
                tables.Candidates($"Clearing {Words.Quote(choice.Client)} on {Words.Quote(choice.Exchange)}", choice.Candidates)
            );
        }

        page.Table(tables.XvaBefore(result)).Table(tables.Residuals(result));
        return Houses(page, group, details).Sentences(Verdict.Grounds(result));
    }

    private static Page Houses(Page page, WaterfallResult? group, bool details) =>
        group is null ? page : StressPages.Houses(page, group, StressPages.Tables(details, RowsShown));

    private static void Bids(Page page, ResultTables tables, StrategyResult strategy, Resolution result)
    {
        if (strategy.Auction is { } auction)
        {
            page.Table(tables.Packages(strategy.Name, auction))
                .Table(tables.Bidders(strategy.Name, auction))
                .Line(AuctionVerdict.Of(auction, AuctionVerdict.Unit(auction, result.Currency)));
        }
    }
}
