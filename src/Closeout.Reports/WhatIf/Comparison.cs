using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Reports.Figures;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;
using Closeout.Resolutions;
using OfStrategy = Closeout.Files.Output.Columns<Closeout.Resolutions.StrategyResult>;

namespace Closeout.Reports.WhatIf;

/// <summary>The ranking now, beside the starting one.</summary>
internal static class Comparison
{
    public static Figure Of(Resolution now, Resolution start)
    {
        StrategyResult? AtStart(StrategyResult strategy) => start.Strategies.FirstOrDefault(each => each.Name == strategy.Name);
        double? Cost(StrategyResult? strategy) => strategy?.Costs.By(now.RankBy);
        Column<StrategyResult> rank = ResolutionColumns.Strategies[0];
        Column<StrategyResult>[] columns =
        [
            OfStrategy.Text("", "Strategy", each => each.Name),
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
            $"The starting case is the default of {Words.List(start.Defaulters)}, as in the model. Its best strategy, "
                + $"{Words.Quote(first)}, "
                + (stays ? "is still the best." : $"gives way to {Words.Quote(now.Recommendation.Choice.Strategy)}."),
            null,
            DataTable.Of(
                $"Ranking by {now.RankBy.Name()}{(now.Simulation is null ? ", without credit cost" : "")}",
                columns,
                now.Strategies,
                Outputs.Report,
                Verdict.Unit(now)
            )
        );
    }
}
