using Closeout.Files.Json;
using Closeout.Resolutions;

namespace Closeout.Files.Output;

/// <summary>A resolution as tables. Columns carry the names of the JSON keys.</summary>
internal static class ResolutionSheets
{
    private const string Before = "(before)";

    public static Document Document(Resolution result) =>
        new(json => ResolutionJson.Write(json, result), () => Of(result), result.Warnings);

    public static Sheet[] Of(Resolution result) =>
        [Strategies(result), Participants(result), .. Credit(result), .. Equilibria(result), About(result)];

    private static Sheet Strategies(Resolution result) =>
        new(
            "strategies",
            [
                "rank",
                "name",
                "type",
                "liquidityCost",
                "riskChange",
                "marketCost",
                "xvaChange",
                "auctionCost",
                "creditCost",
                "ftp",
                "standardError",
                "basis",
                "takerRisk",
                "allIn",
                "taker",
                "tiedWithBest",
            ],
            result.Strategies.Select(s =>
                new object?[]
                {
                    (double)s.Rank,
                    s.Name,
                    s.Type.Key(),
                    s.LiquidityCost,
                    s.RiskChange,
                    s.MarketCost,
                    s.XvaChange,
                    s.AuctionCost,
                    s.CreditCost,
                    s.Ftp,
                    s.StandardError,
                    s.Basis,
                    s.TakerRisk,
                    s.AllIn,
                    s.Taker,
                    s.TiedWithBest,
                }
            )
        );

    private static Sheet Participants(Resolution result) =>
        new(
            "participants",
            ["strategy", "name", "liquidityCost", "riskChange", "marketCost", "creditCost", "total", "standardError"],
            from strategy in result.Strategies
            let parts = strategy.Participants.ToDictionary(part => part.Name)
            from payer in strategy.Payers
            let part = parts.GetValueOrDefault(payer.Name)
            select new object?[]
            {
                strategy.Name,
                payer.Name,
                part?.LiquidityCost ?? 0,
                part?.RiskChange ?? 0,
                payer.MarketCost,
                payer.CreditCost,
                payer.Total,
                payer.StandardError,
            }
        );

    private static IEnumerable<Sheet> Credit(Resolution result)
    {
        if (result.Simulation is null)
        {
            yield break;
        }

        yield return new(
            "takers",
            [
                "strategy",
                "name",
                "cost",
                "standardError",
                "takerRisk",
                "cva",
                "mva",
                "kva",
                "fva",
                "ownCva",
                "ownMva",
                "ownKva",
                "ownFva",
                "ownTotal",
                "ownStandardError",
                "screened",
            ],
            result.Strategies.SelectMany(strategy =>
                strategy.Takers.Select(t =>
                    new object?[]
                    {
                        strategy.Name,
                        t.Name,
                        t.Cost,
                        t.Change.StandardError,
                        t.TakerRisk,
                        t.Change.Cva,
                        t.Change.Mva,
                        t.Change.Kva,
                        t.Change.Fva,
                        t.Own.Cva,
                        t.Own.Mva,
                        t.Own.Kva,
                        t.Own.Fva,
                        t.Own.Total,
                        t.Own.StandardError,
                        t.Screened,
                    }
                )
            )
        );
        yield return new(
            "xva",
            ["strategy", "name", "cva", "mva", "kva", "fva", "total", "standardError"],
            result
                .Strategies.Select(strategy => (strategy.Name, Firms: strategy.XvaAfter))
                .Prepend((Name: Before, Firms: result.XvaBefore))
                .SelectMany(state =>
                    state.Firms.Select(f =>
                        new object?[]
                        {
                            state.Name,
                            f.Name,
                            f.Xva.Cva,
                            f.Xva.Mva,
                            f.Xva.Kva,
                            f.Xva.Fva,
                            f.Xva.Total,
                            f.Xva.StandardError,
                        }
                    )
                )
        );
        if (result.Porting is { } porting)
        {
            yield return new(
                "porting",
                ["name", "cost", "standardError"],
                porting.Takers.Select(c => new object?[] { c.Name, c.Cost, c.StandardError })
            );
        }

        if (!result.Clearing.IsEmpty)
        {
            yield return new(
                "clearing",
                ["exchange", "client", "member", "cost", "standardError", "chosen"],
                result.Clearing.SelectMany(choice =>
                    choice.Candidates.Select(c =>
                        new object?[] { choice.Exchange, choice.Client, c.Name, c.Cost, c.StandardError, c.Name == choice.Member }
                    )
                )
            );
        }
    }

    private static Sheet[] Equilibria(Resolution result)
    {
        (string State, ExchangeEquilibrium At)[] all = [.. result.Equilibria.Select(each => (each.Strategy ?? Before, each.At))];
        return
        [
            new(
                "prices",
                ["strategy", "exchange", .. result.Assets],
                all.Select(each => (object?[])[each.State, each.At.Exchange, .. each.At.Price.Cast<object>()])
            ),
            new(
                "positions",
                ["strategy", "exchange", "name", .. result.Assets],
                all.SelectMany(each =>
                    each.At.Positions.Select(holding =>
                        (object?[])[each.State, each.At.Exchange, holding.Name, .. holding.Position.Cast<object>()]
                    )
                )
            ),
            new(
                "residuals",
                ["strategy", "exchange", "converged", "unique", "clearingResidual", "optimalityResidual", "dualityGap"],
                all.Select(each =>
                    new object?[]
                    {
                        each.State,
                        each.At.Exchange,
                        each.At.Converged,
                        each.At.Unique,
                        each.At.ClearingResidual,
                        each.At.OptimalityResidual,
                        each.At.DualityGap,
                    }
                )
            ),
        ];
    }

    private static Sheet About(Resolution result) =>
        new(
            "about",
            ["item", "value"],
            [
                ["defaulters", result.Defaulters.ToArray()],
                ["exchange", result.Exchange],
                ["conventions", result.Conventions.Key()],
                ["rankBy", result.RankBy.Key()],
                .. Verdict.Of(result).Select(sentence => new object?[] { "verdict", sentence }),
                .. Verdict.Grounds(result).Select(sentence => new object?[] { "assumption", sentence }),
                .. result.Warnings.Select(warning => new object?[] { "warning", warning }),
            ]
        );
}
