using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Cli.Terminal;

/// <summary>A resolution for the terminal.</summary>
internal static class ResolutionPage
{
    /// <summary>Without --details, this many of the largest payers are shown.</summary>
    private const int PayersShown = 6;

    public static Page Of(Resolution result, bool details)
    {
        Page page = Ranking(result).Sentences(Verdict.Of(result));
        foreach (StrategyResult strategy in details ? result.Strategies : result.Strategies[..1])
        {
            Payers(page, strategy, result.Simulation is not null, details ? int.MaxValue : PayersShown);
            if (details)
            {
                Takers(page, strategy);
            }
        }

        if (details)
        {
            Details(page, result);
        }

        return page.Sentences(
            [
                .. Verdict.Grounds(result),
                .. details ? Array.Empty<string>() : ["Add --details for every participant and every taker."],
            ]
        );
    }

    private static Page Ranking(Resolution result)
    {
        Money money = Verdict.Unit(result);
        string title = money.Title($"{Verdict.Title(result)}: strategies by {result.RankBy.Name()}");
        return result.Simulation is null
            ? new Page().Table(
                title,
                ["<#", "<Strategy", "Liquidity", "Risk change", "FTP", "Basis", "All-in"],
                result.Strategies.Select(s =>
                    (string[])
                        [
                            Verdict.Rank(s),
                            s.Name,
                            .. new[] { s.LiquidityCost, s.RiskChange, s.Ftp, s.Basis, s.AllIn }.Select(money.Format),
                        ]
                )
            )
            : new Page().Table(
                title,
                ["<#", "<Strategy", "Market", "Credit", "FTP", "Error", "Basis", "Taker risk", "All-in", "<Taker"],
                result.Strategies.Select(s =>
                    new[]
                    {
                        Verdict.Rank(s),
                        s.Name,
                        money.Format(s.MarketCost),
                        money.Format(s.CreditCost),
                        money.Format(s.Ftp),
                        money.Error(s.StandardError),
                        money.Format(s.Basis),
                        money.Format(s.TakerRisk),
                        money.Format(s.AllIn),
                        s.Taker ?? "",
                    }
                )
            );
    }

    private static void Payers(Page page, StrategyResult strategy, bool credit, int most)
    {
        Dictionary<string, ParticipantCost> parts = strategy.Participants.ToDictionary(part => part.Name);
        Payer[] shown =
        [
            .. strategy
                .Payers.OrderByDescending(payer => Math.Abs(payer.Total))
                .Where((payer, i) => i == 0 || payer.Total != 0 || most == int.MaxValue)
                .Take(most),
        ];
        double[] Figures(Payer payer) =>
            [
                parts.GetValueOrDefault(payer.Name)?.LiquidityCost ?? 0,
                parts.GetValueOrDefault(payer.Name)?.RiskChange ?? 0,
                payer.CreditCost,
                payer.Total,
            ];
        var money = new Money(shown.SelectMany(Figures));
        int columns = credit ? 6 : 4;
        page.Table(
            money.Title(
                $"Who pays under {Words.Quote(strategy.Name)}{(shown.Length < strategy.Payers.Length ? $" (the {shown.Length} largest of {Words.Count(strategy.Payers.Length)})" : "")}"
            ),
            credit
                ? ["<Participant", "Liquidity", "Risk change", "XVA change", "Total", "Error"]
                : ["<Participant", "Liquidity", "Risk change", "Total"],
            shown.Select(payer =>
                (
                    (string[])
                        [
                            payer.Name,
                            .. Figures(payer).Where((_, k) => credit || k != 2).Select(money.Format),
                            money.Error(payer.StandardError),
                        ]
                )[..columns]
            )
        );
    }

    private static void Takers(Page page, StrategyResult strategy)
    {
        if (strategy.Takers.IsEmpty)
        {
            return;
        }

        static double[] Figures(TakerResult t) =>
            [t.Change.Cva, t.Change.Mva, t.Change.Kva, t.Change.Fva, t.Own.Total, t.TakerRisk];
        var money = new Money(strategy.Takers.SelectMany(Figures));
        page.Table(
            money.Title($"Takers under {Words.Quote(strategy.Name)}"),
            ["<Taker", "Cost", "Error", "CVA", "MVA", "KVA", "FVA", "Own part", "Taker risk"],
            strategy.Takers.Select(t =>
                (string[])
                    [
                        t.Name + (t.Screened ? " (screened)" : ""),
                        money.Format(t.Cost),
                        money.Error(t.Change.StandardError),
                        .. Figures(t).Select(money.Format),
                    ]
            )
        );
    }

    private static void Details(Page page, Resolution result)
    {
        void Candidates(string title, ImmutableArray<Candidate> candidates)
        {
            var unit = new Money(candidates.Select(each => each.Cost));
            page.Table(
                unit.Title(title),
                ["<Member", "Cost", "Error"],
                candidates.Select(each => new[] { each.Name, unit.Format(each.Cost), unit.Error(each.StandardError) })
            );
        }

        if (result.Porting is { } porting)
        {
            Candidates("Porting the defaulters' clients", porting.Takers);
        }

        foreach (ClearingChoice choice in result.Clearing)
        {
            Candidates($"Clearing {Words.Quote(choice.Client)} on {Words.Quote(choice.Exchange)}", choice.Candidates);
        }

        if (!result.XvaBefore.IsEmpty)
        {
            var money = new Money(result.XvaBefore.Select(firm => firm.Xva.Total));
            page.Table(
                money.Title("XVA before the default"),
                ["<Firm", "CVA", "MVA", "KVA", "FVA", "Total", "Error"],
                result.XvaBefore.Select(f =>
                    (string[])
                        [
                            f.Name,
                            .. new[] { f.Xva.Cva, f.Xva.Mva, f.Xva.Kva, f.Xva.Fva, f.Xva.Total }.Select(money.Format),
                            money.Error(f.Xva.StandardError),
                        ]
                )
            );
        }

        page.Table("Residuals of each equilibrium", Page.WithText(3, Verdict.ResidualHeadings), Verdict.ResidualRows(result));
    }
}
