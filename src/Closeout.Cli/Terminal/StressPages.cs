using Closeout.Auctions;
using Closeout.Files.ModelFiles;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;
using Closeout.Resolutions;
using Closeout.Stress;
using OfPoint = Closeout.Files.Output.Columns<Closeout.Stress.SensitivityPoint>;

namespace Closeout.Cli.Terminal;

/// <summary>The results of the stress commands for the terminal.</summary>
internal static class StressPages
{
    private const int CasesShown = 20;
    private const int RowsShown = 10;
    private const int StrategiesAcross = 4;

    public static List<string> Findings(BestMix mix)
    {
        Resolution result = mix.Resolution;
        string[] standing = StandingVerdict.Of(result.Standing, result.Currency);
        return result.IsFlat()
            ? [.. standing, StandingVerdict.Flat]
            : [.. Verdict.Strategies(result), .. standing, .. Verdict.ToPlan(result, Verdict.Unit(result), hasOption: false)];
    }

    public static Page Of(BestMix mix, bool details) =>
        ResolutionPage
            .Strategies(new Page().Sentences(Findings(mix)), mix.Resolution, null, details)
            .Sentences(
                mix.Recommended.Type == StrategyType.Mixed
                    ? "The best mix, to paste into the model's \"strategies\":"
                    : "No mix was found that is cheaper than this one of the model's own:"
            )
            .Verbatim(StrategyKeys.Text(mix.Recommended));

    public static Page Of(AuctionResult auction, bool details)
    {
        ResultTables tables = Tables(details, CasesShown);
        Page page = new Page()
            .Sentences(AuctionVerdict.Of(auction))
            .Sentences(Verdict.Beside(auction.Waterfall, hasOption: true))
            .Table(tables.Packages(auction))
            .Table(tables.Bids(auction))
            .Table(tables.Members(auction));
        return Waterfall(page, auction.Waterfall, tables)
            .Dates(auction.Waterfall.Standing, auction.Waterfall.Currency, details)
            .Sentences([
                .. Verdict.Grounds(auction.Waterfall),
                .. More(details, Math.Max(auction.Bids.Length, auction.Members.Length), CasesShown, auction.Waterfall),
            ]);
    }

    public static Page Of(WaterfallResult waterfall, bool details)
    {
        ResultTables tables = Tables(details, RowsShown);
        Page page = Houses(new Page(), waterfall, tables)
            .Sentences(WaterfallVerdict.Of(waterfall))
            .Sentences(Verdict.Beside(waterfall, hasOption: true));
        int longest = int.Max(int.Max(waterfall.Survivors.Length, waterfall.Scenarios.Length), waterfall.Accounts.Length);
        return Layers(page, waterfall, tables)
            .Dates(waterfall.Standing, waterfall.Currency, details)
            .Sentences([.. Verdict.Grounds(waterfall), .. More(details, longest, RowsShown, waterfall)]);
    }

    public static Page Of(SweepResult sweep, bool details) =>
        new Page()
            .Sentences(SweepVerdict.Of(sweep))
            .Table(Tables(details, CasesShown).Cases(sweep))
            .Table(Tables(details, RowsShown).Or(SweepVerdict.Unit(sweep, null)).Shortfalls(sweep.SystemCoverTwo))
            .Sentences([
                SweepVerdict.Key(sweep),
                .. Verdict.Depths(sweep.Assumptions),
                .. More(details, sweep.Count, CasesShown),
            ]);

    /// <summary>Strategies are columns, a few to a table, so that any number of them fit.</summary>
    public static Page Of(SensitivityResult result)
    {
        var money = new Money(result.Points.SelectMany(point => point.Costs).Select(costs => costs.By(result.RankBy)));
        Page page = new Page().Sentences(StressVerdict.Of(result)).Sentences(Verdict.Beside(result.Start));
        int[][] tied = Ties.Groups(Enumerable.Range(0, result.Strategies.Length), (a, b) =>
            result.Points.All(point => Ties.Same(point.Costs[a], point.Costs[b]))
        );
        foreach (int[][] across in tied.Chunk(StrategiesAcross))
        {
            Column<SensitivityPoint>[] columns =
            [
                OfPoint.Number("", "Value", CellKind.Figure, point => point.Value),
                .. from same in across
                let names = string.Join(", ", same.Select(s => result.Strategies[s]))
                select OfPoint.Money("", names, point => point.Costs[same[0]].By(result.RankBy)),
                OfPoint.Error(point => across.Max(same => point.Costs[same[0]].StandardError)) with
                {
                    Heading = "Largest error",
                },
                OfPoint.Text("", "Best", point => point.Best),
                OfPoint.Money("", "Its cash", point => point.Costs[result.Strategies.IndexOf(point.Best)].CashCost),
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

        return page;
    }

    public static Page Of(ReverseStressResult result, bool details) =>
        new Page()
            .Sentences(StressVerdict.Of(result))
            .Sentences(Verdict.Beside(result.Waterfall, hasOption: false))
            .Table(Tables(details, RowsShown).Shock(result))
            .Sentences([.. Verdict.Grounds(result.Waterfall), .. More(details, result.Shock?.PriceMoves.Length ?? 0, RowsShown)]);

    public static Page Waterfall(Page page, WaterfallResult waterfall, ResultTables tables) =>
        Houses(Layers(page.Sentences(WaterfallVerdict.Of(waterfall)), waterfall, tables), waterfall, tables);

    /// <summary>The studied clearing house's waterfall, in its own worst move.</summary>
    public static Page Layers(Page page, WaterfallResult waterfall, ResultTables tables)
    {
        WaterfallResult own = waterfall.Own();
        string move = waterfall.HasOwnMove() ? " in its own worst move" : "";
        return page.Table(tables.Layers(own, $"{Verdict.Title(own)}: the waterfall{move}"))
            .Table(tables.Accounts(own))
            .Table(tables.Defaulters(own))
            .Table(tables.Scenarios(own))
            .Table(tables.Survivors(own));
    }

    /// <summary>Every clearing house under one move. It adds nothing for a default at one.</summary>
    public static Page Houses(Page page, WaterfallResult waterfall, ResultTables tables) =>
        page.Sentences(GroupVerdict.Of(waterfall)).Tables(tables.Houses(waterfall));

    public static ResultTables Tables(bool details, int most) => new(Outputs.Terminal, details ? int.MaxValue : most);

    public static string[] More(bool details, int rows, int shown, WaterfallResult? group = null)
    {
        bool cut = rows > shown || group?.Firms.Length > shown || group?.Houses().Length > GroupTables.Across;
        return cut && !details ? ["Add --details for every row."] : [];
    }
}
