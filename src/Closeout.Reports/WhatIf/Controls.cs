using System.Globalization;
using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Reports.Components;
using Closeout.Reports.Wording;
using Closeout.Resolutions;

namespace Closeout.Reports.WhatIf;

/// <summary>The page's controls, each starting where the model has it.</summary>
internal static class Controls
{
    public static Control[] Numbers(Model model, ModelOverview overview, bool canPlan)
    {
        static string Text(double? value) => value?.ToString("R", CultureInfo.InvariantCulture) ?? "";
        var start = Changes.None(model, overview);
        Strategy? partial = Changes.Partial(overview.Strategies);
        Strategy? inLots = Changes.InLots(overview.Strategies);
        double fundLevel = Math.Min(overview.FundLevel, model.Credit?.FundLevel ?? 1);
        string highestMargin = Text(Math.Ceiling((fundLevel * 1000) - 1.000001) / 1000);
        string sells = partial is null
            ? "Adds a strategy that sells this share and hedges the rest."
            : $"The share that {Words.Quote(partial.Name)} sells.";
        string lots = inLots is null ? "Adds an auction in this many lots." : $"The lots of {Words.Quote(inLots.Name)}.";
        List<Control> controls =
        [
            new("depth", "Market depth", "Times the model's. Below 1 is thinner.", "1", "0.1", "4", "0.05"),
            new(
                "volatility",
                "Volatility",
                "Times the model's. Posted margin and fund stay as they are.",
                "1",
                "0.25",
                "4",
                "0.05"
            ),
            new(
                "marginLevel",
                "Margin level",
                $"Below the fund level of {Words.Number(fundLevel)}.",
                Text(start.MarginLevel),
                "0.5",
                highestMargin,
                "0.001"
            ),
            new("liquidated", "Fraction liquidated", sells, Text(start.Liquidated), "0", "1", "0.05"),
            new(
                "lots",
                "Lots",
                canPlan ? $"{lots} It sets the plan's too." : lots,
                Text(start.Lots),
                "1",
                "50",
                "1"
            ),
        ];
        if (canPlan)
        {
            string days = $"Days of trading {(IsUnderWay(model) ? "that remain, with today, " : "")}before its auction.";
            controls.Add(new("days", "Days of the plan", days, Text(start.Days), "1", "10", "1"));
            controls.Add(
                new(
                    "participation",
                    "Participation",
                    "The plan's largest share of a day's volume.",
                    Text(start.Participation),
                    "0.01",
                    "1",
                    "0.01"
                )
            );
        }

        return [.. controls];
    }

    /// <summary>The starting one is first. If none is named, that is an option of its own.</summary>
    public static (string Key, string Name)[] Rankings(RankBy? named)
    {
        IEnumerable<(string, string)> each = Enum.GetValues<RankBy>()
            .OrderBy(ranking => ranking != named)
            .Select(ranking => (ranking.Key(), Words.Capitalise(ranking.FullName())));
        return named is null ? [("", "None named: advice by all-in cost"), .. each] : [.. each];
    }

    public static NameList[] Names(Model model, ModelOverview overview)
    {
        var start = Changes.None(model, overview);
        IEnumerable<string> bidders = overview.PossibleDefaulters.Concat(model.Outsiders.Select(outsider => outsider.Name));
        string[] firms =
        [
            .. overview.PossibleDefaulters.Union(
                model.Exchanges.SelectMany(each => each.Participants).Where(p => p.ClearsThrough is null).Select(p => p.Name)
            ),
        ];
        string everywhere = $"Each fails on all its exchanges. One must be on {Words.Quote(model.Default.Exchange)}. ";
        string kept = IsUnderWay(model) ? "The marks and the fills stay, whoever defaults." : "";
        string hint = ((model.Exchanges.Length > 1 ? everywhere : "") + kept).TrimEnd();
        return
        [
            new("defaulters", "Defaulters", hint, firms, [.. start.Defaulters]),
            new("bidders", "Bidders", "With none ticked, every surviving member bids.", [.. bidders], [.. start.Bidders!]),
        ];
    }

    private static bool IsUnderWay(Model model) => !model.Default.Marks.IsEmpty || !model.Default.Fills.IsEmpty;
}
