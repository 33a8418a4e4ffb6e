using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Reports.Wording;

/// <summary>A model's contents and assumptions, each as a label and a sentence.</summary>
internal static class ModelSummary
{
    /// <summary>The names of options are long.</summary>
    private const int ContractsNamed = 3;

    public static List<(string Label, string Text)> Of(Model model, ModelOverview overview)
    {
        List<(string, string)> lines = [("Market", Describe(model.Market))];
        foreach ((Exchange exchange, MarketDepth depth) in model.Exchanges.Zip(overview.Depth))
        {
            int clients = exchange.Participants.Count(participant => participant.ClearsThrough is not null);
            int counterparties = exchange.Participants.Sum(participant =>
                (participant.Exposure as OtcBook)?.Counterparties.Length ?? 0
            );
            IGrouping<string, Participant>[] measures =
            [
                .. exchange.Participants.GroupBy(participant => Describe(participant.Risk)),
            ];
            lines.Add(
                (
                    "Exchange",
                    $"{Words.Quote(exchange.Name)}: "
                        + $"{Words.Count(exchange.Participants.Length - clients, "clearing member")}, "
                        + $"{Words.Count(clients, "client")} and "
                        + $"{Words.Count(counterparties, "OTC name")}: "
                        + $"{Words.List(exchange.Participants.Select(participant => participant.Name))}."
                )
            );
            lines.Add(
                (
                    "Risk",
                    string.Join("; ", measures.Take(6).Select(same => $"{Words.Count(same.Count())} with {same.Key}"))
                        + (measures.Length > 6 ? "; and others." : ".")
                )
            );
            lines.Add(("Depth", depth.Description));
            if (Describe(exchange.Waterfall) is [_, ..] own)
            {
                lines.Add(("Resources", $"Its own, in place of the model's: {string.Join("; ", own)}."));
            }
        }

        if (!model.Outsiders.IsEmpty)
        {
            lines.Add(("Outsiders", Words.List(model.Outsiders.Select(outsider => outsider.Name)) + "."));
        }

        lines.Add(
            (
                "Default",
                $"{Defaulters(model)} A hedging CCP minimises {Describe(model.CcpRisk)}."
            )
        );
        if (StandingVerdict.Of(model.Default) is string underWay)
        {
            lines.Add(("Under way", underWay));
        }

        IEnumerable<Exchange> struck = model.Exchanges.Where(each => each.Name == model.Default.Exchange || Strikes(model, each));
        if (struck.SelectMany(exchange => exchange.Participants).Any(participant => participant.ClearsThrough is not null))
        {
            lines.Add(("Porting", Describe(model.Default.Porting)));
        }

        lines.Add(("Strategies", Words.List(overview.Strategies.Select(s => s.Name), most: 20) + "."));
        lines.Add(("Credit", model.Credit is { } credit ? Describe(credit) : "None: market cost only."));
        lines.Add(("Conventions", model.Conventions.Key() + "."));
        return lines;
    }

    public static string Waterfall(Model model, ModelOverview overview)
    {
        int posted = model.Exchanges.Sum(exchange =>
            exchange.Participants.Count(participant => (participant.PostedMargin ?? participant.PostedContribution) is not null)
        );
        bool ownCaps = model.Exchanges.Any(each => each.Waterfall?.AssessmentCap is not null);
        return $"Margin is modelled at {Words.Number(overview.MarginLevel)} and the fund at {Words.Number(overview.FundLevel)}"
            + (posted > 0 ? $", but for what {Words.Count(posted, "participant")} posted; " : ", as nothing is posted; ")
            + $"assessments up to {Words.Percent(model.Waterfall.AssessmentCap)} of each contribution"
            + (ownCaps ? ", unless an exchange sets its own." : ".");
    }

    private static bool Strikes(Model model, Exchange exchange) =>
        exchange.Participants.Any(each => each.ClearsThrough is null && model.Default.Members.Contains(each.Name));

    private static string Defaulters(Model model)
    {
        (string firms, string home) = (Words.List(model.Default.Members), model.Default.Exchange);
        string[] others = [.. model.Exchanges.Where(each => each.Name != home && Strikes(model, each)).Select(e => e.Name)];
        return others.Length == 0
            ? $"{firms} on {Words.Quote(home)}."
            : $"{firms}, seen from {Words.Quote(home)}. The books on {Words.List(others)} are liquidated first.";
    }

    private static List<string> Describe(ExchangeWaterfall? own) =>
        [
            .. new[]
            {
                own?.SkinInTheGame is double first ? $"skin in the game of {Words.Number(first)}" : null,
                own?.SecondSkinInTheGame is double second ? $"a second tranche of {Words.Number(second)}" : null,
                own?.AssessmentCap is double cap ? $"assessments up to {Words.Percent(cap)} of each contribution" : null,
            }.OfType<string>(),
        ];

    private static string Describe(PortedClients? porting) =>
        porting switch
        {
            null => "Every client is taken to be ported, as the model does not say.",
            { Names: null } => "Every client is ported.",
            { Names: [] } => "No client is ported: what each holds through a defaulter is closed out too.",
            { Names: { } names } => $"Only these clients are ported: {Words.List(names, most: 20)}. "
                + "What any other holds through a defaulter is closed out too.",
        };

    private static string Describe(Market market) =>
        Assets(market)
        + market switch
        {
            ScenarioMarket table =>
                $"{Words.Count(table.Payoffs[0].Length)} {(table.Weights.IsEmpty ? "equally likely" : "weighted")} scenarios",
            EllipticalMarket { DegreesOfFreedom: double dof } => $"Student, with {Words.Number(dof)} degrees of freedom",
            _ => "normal",
        }
        + (market.VolatilityScale == 1 ? "." : $"; volatility times {Words.Number(market.VolatilityScale)}.");

    private static string Assets(Market market)
    {
        if (market is not ScenarioMarket { Underlyings: [_, ..] factors })
        {
            return $"{Words.Count(market.Assets.Length, "asset")} ({Words.List(market.Assets)}); ";
        }

        int options = market.Contracts.Count(contract => contract.Option is not null);
        return $"{Words.Count(market.Assets.Length, "contract")} ({Words.List(market.Assets, most: ContractsNamed)}), with "
            + $"{Words.Count(options, "option")} among them, revalued in full on {Words.Count(factors.Length, "risk factor")} "
            + $"({Words.List(factors)}) in ";
    }

    private static string Describe(RiskMeasure risk) =>
        risk switch
        {
            ExpectedShortfall shortfall => $"expected shortfall at {Words.Number(shortfall.Level)}",
            Entropic entropic => $"entropic risk at an aversion of {Words.Number(entropic.Aversion)}",
            _ => $"{Words.Number(((StandardDeviation)risk).Multiplier)} standard deviations",
        };

    private static string Describe(CreditSettings credit) =>
        $"Default probability {Words.Number(credit.DefaultProbability)}, correlation {Words.Number(credit.Correlation)}; "
        + $"margin at {Words.Number(credit.MarginLevel)}, "
        + $"a cover-{credit.Cover} fund at "
        + $"{Words.Number(credit.FundLevel)}{(credit.Collateral ? "" : ", neither posted")}; "
        + $"funding blend {Words.Number(credit.FundingBlend)}; "
        + $"capital at {Words.Number(credit.CapitalLevel)}, hurdle rate {Words.Number(credit.HurdleRate)}; "
        + $"precision {Words.Number(credit.Precision)}, seed {credit.Seed}"
        + (credit.WrongWay > 0 ? $"; wrong-way share {Words.Number(credit.WrongWay)}" : "")
        + (credit.SkinInTheGame > 0 ? $"; skin in the game {Words.Number(credit.SkinInTheGame)}" : "")
        + ".";
}
