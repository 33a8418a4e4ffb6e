using Closeout.Files.ModelFiles;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Stress;

namespace Closeout.Cli.Terminal;

/// <summary>The results of the stress commands for the terminal.</summary>
internal static class StressPages
{
    private const int RowsShown = 20;
    private const int SurvivorsShown = 10;

    public static Page Of(BestMix mix, bool details) =>
        ResolutionPage
            .Of(mix.Resolution, details)
            .Sentences(
                [
                    mix.Strategy.Type == StrategyType.Mixed
                        ? "The best mix, to paste into the model's \"strategies\":"
                        : "No mix was found that is cheaper than this one of the model's own:",
                ]
            )
            .Verbatim(StrategyKeys.Text(mix.Strategy));

    public static Page Of(WaterfallResult waterfall, bool details)
    {
        Money money = StressVerdict.Unit(waterfall);
        Page page = new Page()
            .Table(
                money.Title($"{Verdict.Title(waterfall.Resolution)}: the waterfall"),
                ["<Layer", "Available", "Paid"],
                StressVerdict.LayerRows(waterfall)
            )
            .Sentences(StressVerdict.Of(waterfall));
        SurvivorPayment[] shown = [.. StressVerdict.LargestSurvivors(waterfall).Take(details ? int.MaxValue : SurvivorsShown)];
        Money unit = StressVerdict.Unit(shown);
        return page.Table(
                unit.Title($"What survivors pay{More(shown.Length, waterfall.Survivors.Length)}"),
                ["<Member", "Contribution", "From the fund", "Assessed", "Total"],
                shown.Select(s =>
                    (string[])
                        [s.Name, .. new[] { s.Contribution, s.FromFund, s.Assessed, s.FromFund + s.Assessed }.Select(unit.Format)]
                )
            )
            .Sentences(Verdict.Grounds(waterfall.Resolution));
    }

    public static Page Of(SweepResult sweep, bool details)
    {
        SweepHeader header = sweep.Header;
        SweepCase[] shown = details ? sweep.Cases : sweep.Cases[..Math.Min(RowsShown, sweep.Cases.Length)];
        var money = new Money(shown.SelectMany(c => new[] { c.Ftp, c.AllIn, c.Margin }));
        return new Page()
            .Table(
                money.Title($"Defaults by {header.RankBy.Name()}{More(shown.Length, sweep.Cases.Length)}"),
                Page.WithText(2, StressVerdict.CaseHeadings),
                shown.Select(each => StressVerdict.CaseRow(header, each, money))
            )
            .Sentences(StressVerdict.Of(sweep))
            .Sentences(
                ["The add-on is the close-out cost, where that is positive: what margin does not cover.", .. header.Assumptions]
            );
    }

    /// <summary>Strategies are columns, a few to a table, so that any number of them fit.</summary>
    public static Page Of(SensitivityResult result)
    {
        var money = new Money(result.Points.SelectMany(point => point.Strategies).Select(cost => cost.Cost(result.RankBy)));
        bool simulated = result.Points.Any(point => point.Strategies.Any(cost => cost.StandardError > 0));
        var page = new Page();
        foreach (int[] group in Enumerable.Range(0, result.Points[0].Strategies.Length).Chunk(5))
        {
            page.Table(
                money.Title($"{result.RankBy.Name()} by {result.Assumption.Name()}"),
                [
                    "Value",
                    .. group.Select(s => " " + result.Points[0].Strategies[s].Name),
                    .. simulated ? ["Error"] : Array.Empty<string>(),
                    "<Best",
                ],
                result.Points.Select(point =>
                    (string[])
                        [
                            StressVerdict.Short(point.Value),
                            .. group.Select(s => money.Format(point.Strategies[s].Cost(result.RankBy))),
                            .. simulated
                                ? [money.Error(group.Max(s => point.Strategies[s].StandardError))]
                                : Array.Empty<string>(),
                            point.Best,
                        ]
                )
            );
        }

        return page.Sentences(
            [
                .. StressVerdict.Of(result),
                .. simulated ? ["The error is the largest standard error in its row."] : Array.Empty<string>(),
            ]
        );
    }

    public static Page Of(ReverseStressResult result, bool details)
    {
        Page page = new Page()
            .Line($"{Verdict.Title(result.Waterfall.Resolution)}: what would exhaust the prefunded resources")
            .Sentences(StressVerdict.Of(result));
        if (result.Shock is { } shock)
        {
            ImmutableArray<double> book = result.Waterfall.Resolution.Book;
            int[] shown =
            [
                .. Enumerable
                    .Range(0, book.Length)
                    .OrderBy(j => book[j] * shock.PriceMoves[j])
                    .Take(details ? int.MaxValue : SurvivorsShown),
            ];
            var money = new Money(shown.Select(j => book[j] * shock.PriceMoves[j]));
            page.Table(
                $"The least shock{More(shown.Length, book.Length)}",
                ["<Asset", "Price move", money.Title("Book's loss")],
                shown.Select(j =>
                    new[]
                    {
                        result.Waterfall.Resolution.Assets[j],
                        StressVerdict.Short(shock.PriceMoves[j]),
                        money.Format(-book[j] * shock.PriceMoves[j]),
                    }
                )
            );
        }

        return page.Sentences(Verdict.Grounds(result.Waterfall.Resolution));
    }

    private static string More(int shown, int all) =>
        shown < all ? $" (the {shown} largest of {Words.Count(all)}; --details shows all)" : "";
}
