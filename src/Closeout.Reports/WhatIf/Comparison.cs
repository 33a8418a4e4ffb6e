using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Plans;
using Closeout.Reports.Figures;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;
using Closeout.Resolutions;
using OfPlan = Closeout.Files.Output.Columns<(string When, Closeout.Plans.PlanResult? Plan)>;
using OfStrategy = Closeout.Files.Output.Columns<Closeout.Resolutions.StrategyResult>;

namespace Closeout.Reports.WhatIf;

/// <summary>The plan and the ranking now, beside the starting ones.</summary>
internal static class Comparison
{
    public static Figure Of(Resolution now, Resolution start)
    {
        StrategyResult? AtStart(StrategyResult strategy) => start.Strategies.FirstOrDefault(each => each.Name == strategy.Name);
        double? Cost(StrategyResult? strategy) => strategy?.Costs.By(now.RankBy);
        bool Same(StrategyResult a, StrategyResult b) =>
            Ties.Same(a, b) && (a.Name == b.Name || (AtStart(a) is { } one && AtStart(b) is { } other && Ties.Same(one, other)));
        StrategyResult[][] groups = Ties.Groups(now.Strategies, Same);
        Column<StrategyResult> rank = ResolutionColumns.Strategies[0];
        Column<StrategyResult>[] columns =
        [
            OfStrategy.Text("", "Strategy", each => Ties.Name(groups.First(group => group[0].Name == each.Name))),
            OfStrategy.Text("", "Taker", each => each.Taker ?? "none"),
            rank with
            {
                Heading = "Rank now",
            },
            OfStrategy.Money("", "Cost now", Cost),
            OfStrategy.Error(each => each.StandardError) with
            {
                Optional = false,
            },
            rank with
            {
                Heading = "Rank at the start",
                Label = each => AtStart(each) is { } old ? rank.Label!(old) : "new",
            },
            OfStrategy.Money("", "Cost at the start", each => Cost(AtStart(each))),
            OfStrategy.Money("", "Change", each => Cost(each) - Cost(AtStart(each))),
            OfStrategy.Money("", "Cash now", each => each.CashCost),
        ];
        string first = start.Recommendation.Choice.Strategy;
        bool stays = now.Recommendation.Choice.Strategy == first || now.Recommendation.TiedWith.Contains(first);
        return new Figure(
            "comparison",
            "Beside the starting case",
            $"The starting case is the default of {Words.List(start.Defaulters)}, as in the model. "
                + $"Its best strategy{(start.Plan is null ? "" : " with no screen")}, {Words.Quote(first)}, "
                + (stays ? "is still the best." : $"gives way to {Words.Quote(now.Recommendation.Choice.Strategy)}."),
            null,
            Plans(now.Plan, start.Plan, now.Currency),
            DataTable.Of(
                $"Ranking by {now.RankBy.Name()}{(now.Simulation is null ? ", without credit cost" : "")}",
                columns,
                groups.Select(group => group[0]),
                Outputs.Report,
                Verdict.Unit(now)
            )
        );
    }

    private static double? Mutualised(PlanResult? plan) => plan?.Waterfall.Own().Survivors.Sum(s => s.FromFund + s.Assessed);

    /// <summary>It has no rows if neither case has a plan.</summary>
    private static DataTable Plans(PlanResult? now, PlanResult? start, string? currency) =>
        DataTable.Of(
            "The plan" + ((now?.Waterfall.OwnWorst ?? start?.Waterfall.OwnWorst) is null ? "" : ", in its own worst move"),
            [
                OfPlan.Text("", "Case", each => each.When),
                OfPlan.Money("", "Cash", each => each.Plan?.Outcome.CashCost),
                OfPlan.Money("", "Close-out loss", each => each.Plan?.Outcome.Loss),
                OfPlan.Money("", "Survivors pay", each => Mutualised(each.Plan)),
                OfPlan.Money("", "Uncovered", each => each.Plan?.Waterfall.Own().Uncovered),
            ],
            (now ?? start) is null ? [] : [("Now", now), ("At the start", start)],
            Outputs.Report,
            new Money([now?.Outcome.Loss ?? 0, start?.Outcome.Loss ?? 0], currency)
        );
}
