using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Reports.Figures;
using Closeout.Resolutions;

namespace Closeout.Reports.WhatIf;

/// <summary>The ranking now, beside the starting one.</summary>
internal static class Comparison
{
    public static Figure Of(Resolution now, Resolution start)
    {
        RankBy rankBy = now.RankBy;
        var money = new Money(now.Strategies.Concat(start.Strategies).Select(strategy => strategy.Cost(rankBy)));
        string[] Row(StrategyResult strategy)
        {
            StrategyResult? before = start.Strategies.FirstOrDefault(each => each.Name == strategy.Name);
            return
            [
                strategy.Name,
                strategy.Taker ?? "none",
                Verdict.Rank(strategy),
                money.Format(strategy.Cost(rankBy)),
                money.Error(strategy.StandardError),
                .. before is null
                    ? ["new", "", ""]
                    : new[]
                    {
                        Verdict.Rank(before),
                        money.Format(before.Cost(rankBy)),
                        money.Format(strategy.Cost(rankBy) - before.Cost(rankBy)),
                    },
            ];
        }

        string first = start.Strategies[0].Name;
        return new Figure(
            "comparison",
            "Beside the starting case",
            $"The starting case is the default of {Words.List(start.Defaulters)}, as in the model. Its best strategy, {Words.Quote(first)}, "
                + (
                    now.Strategies.Any(each => each.Name == first && (each.Rank == 1 || each.TiedWithBest))
                        ? "is still the best."
                        : $"gives way to {Words.Quote(now.Strategies[0].Name)}."
                ),
            null,
            new DataTable(
                money.Title($"Ranking by {rankBy.Name()}{(now.Simulation is null ? ", without credit cost" : "")}"),
                [
                    "Strategy",
                    "Taker",
                    "Rank now",
                    "Cost now",
                    "Standard error",
                    "Rank at the start",
                    "Cost at the start",
                    "Change",
                ],
                [.. now.Strategies.Select(Row)]
            )
            {
                TextColumns = 2,
            }
        );
    }
}
