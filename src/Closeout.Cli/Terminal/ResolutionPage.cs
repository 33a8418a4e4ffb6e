using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;
using Closeout.Resolutions;

namespace Closeout.Cli.Terminal;

/// <summary>A resolution for the terminal.</summary>
internal static class ResolutionPage
{
    /// <summary>Without --details, this many of the largest payers are shown.</summary>
    private const int PayersShown = 6;

    public static Page Of(Resolution result, bool details)
    {
        var tables = new ResultTables(Outputs.Terminal, details ? int.MaxValue : PayersShown);
        Page page = new Page()
            .Table(tables.Strategies(result, $"{Verdict.Title(result)}: strategies by {result.RankBy.Name()}"))
            .Sentences(Verdict.Of(result));
        if (!details)
        {
            return page.Table(tables.Payers(result.Strategies[0]))
                .Sentences([.. Verdict.Grounds(result), "Add --details for every participant and every taker."]);
        }

        foreach (StrategyResult strategy in result.Strategies)
        {
            page.Table(tables.Payers(strategy)).Table(tables.Takers(strategy));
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
}
