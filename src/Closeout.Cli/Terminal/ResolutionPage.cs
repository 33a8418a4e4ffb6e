using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;
using Closeout.Resolutions;

namespace Closeout.Cli.Terminal;

/// <summary>A resolution for the terminal.</summary>
internal static class ResolutionPage
{
    /// <summary>Without --details, this many of the largest payers and lowest bidders are shown.</summary>
    private const int RowsShown = 6;

    public static Page Of(Resolution result, bool details)
    {
        var tables = new ResultTables(Outputs.Terminal, details ? int.MaxValue : RowsShown);
        Page page = new Page()
            .Sentences(Verdict.Of(result))
            .Table(tables.Strategies(result, $"{Verdict.Title(result)}: strategies by {result.RankBy.Name()}"));
        if (!details)
        {
            page.Table(tables.Payers(result.Strategies.First(each => each.Name == result.Recommendation.Choice.Strategy)));
            if (result.Strategies.FirstOrDefault(each => each.Auction is not null) is { } inLots)
            {
                Bids(page, tables, inLots, result);
            }

            return page.Sentences([.. Verdict.Grounds(result), "Add --details for every participant, taker and bidder."]);
        }

        foreach (StrategyResult strategy in result.Strategies)
        {
            page.Table(tables.Payers(strategy)).Table(tables.Takers(strategy, strategy.Takers));
            Bids(page, tables, strategy, result);
        }

        page.Table(tables.Candidates("Porting the defaulters' clients", result.Porting?.Takers ?? []));
        foreach (ClearingChoice choice in result.Clearing)
        {
            page.Table(
                tables.Candidates($"Clearing {Words.Quote(choice.Client)} on {Words.Quote(choice.Exchange)}", choice.Candidates)
            );
        }

        return page.Table(tables.XvaBefore(result)).Table(tables.Residuals(result)).Sentences(Verdict.Grounds(result));
    }

    private static void Bids(Page page, ResultTables tables, StrategyResult strategy, Resolution result)
    {
        if (strategy.Auction is { } auction)
        {
            page.Table(tables.Bidders(strategy.Name, auction)).Line(AuctionVerdict.Of(auction, Verdict.Unit(result)));
        }
    }
}
