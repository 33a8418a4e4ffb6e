using Closeout.Auctions;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Plans;
using Closeout.Reports.Wording;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Reports.Figures;

/// <summary>The first page's answers: all that a risk committee needs in order to decide.</summary>
internal static class Decision
{
    private const string CashLabel = "Cash that the clearing house pays";
    private const string DepthLabel = "How much rests on assumed depth";
    private const string ReachLabel = "How far the loss reaches";

    public static IEnumerable<KeyFigure> Answers(Analysis analysis)
    {
        Resolution result = analysis.Resolution;
        WaterfallResult waterfall = analysis.Waterfall;
        PlanResult? plan = result.Plan;
        Money money = Verdict.Unit(result);
        yield return new(
            waterfall.Standing is null ? CashLabel : "Cash that the clearing house has still to pay",
            money.Spell(plan?.Outcome.CashCost ?? result.Recommendation.Choice.Costs.CashCost),
            WaterfallVerdict.Loss(waterfall, money)[0]
        );
        yield return Reach(waterfall, money);
        yield return Payer(analysis, money);
        yield return plan is null ? Depth(result, money) : Depth(plan, money);
        foreach (KeyFigure answer in Everywhere(waterfall, money))
        {
            yield return answer;
        }

        if (analysis.Drill is { RealBids: true } drill)
        {
            // Under way, the sale follows a sentence on why it is not final.
            List<string> sale = AuctionVerdict.Of(drill, money)[..(waterfall.Standing is null ? 1 : 2)];
            yield return new("On the bids received", null, string.Join(' ', sale));
        }
    }

    /// <summary>Of a default that is over, with the auction that ended it unless the book was traded flat.</summary>
    public static KeyFigure[] Answers(WaterfallResult waterfall, AuctionResult? auction)
    {
        Money money = WaterfallVerdict.Unit(waterfall);
        return
        [
            new(
                waterfall.RealisedLoss < 0 ? "Gained on the marks and the fills" : "Lost on the marks and the fills",
                money.Spell(Math.Abs(waterfall.RealisedLoss)),
                StandingVerdict.Of(waterfall.Standing, waterfall.Currency)[0]
            ),
            new(
                "Cash paid at the auction",
                money.Spell(waterfall.StrategyCost),
                auction is null ? StandingVerdict.Flat : AuctionVerdict.Of(auction)[1]
            ),
            .. Payers(waterfall, money),
            .. Everywhere(waterfall, money),
        ];
    }

    /// <summary>How far a loss reaches, and who pays most of it.</summary>
    public static KeyFigure[] Payers(WaterfallResult waterfall, Money money) =>
        [Reach(waterfall, money), Payer(waterfall, null, money)];

    /// <summary>Of the default that reaches furthest.</summary>
    public static KeyFigure[] Answers(ImmutableArray<string> members, CaseLoss loss, Money money) =>
        Answers(members, loss.Cash, loss.Reach, money);

    public static IEnumerable<KeyFigure> Answers(SweepResult sweep, Money money)
    {
        KeyFigure[] first = sweep switch
        {
            { Furthest: { } furthest } => Answers(furthest.Members, CaseLoss.Of(furthest), money),
            { Recommendation: { } advice } => Answers(advice.Members, advice.CashCost, advice.Reach, money),
            _ => [],
        };
        foreach (KeyFigure answer in first)
        {
            yield return answer;
        }

        if (sweep.CoverTwo is { Fund: double fund, WithCloseOutCosts: var worst })
        {
            yield return new(
                "Cover-2, with close-out costs",
                money.Spell(worst.Exposure),
                $"The loss beyond {(sweep.MarginModelled ? "modelled " : "")}margin of {Words.List(worst.Members)}."
                    + (SweepVerdict.Porting(sweep) is string porting ? $" {porting}" : "")
            );
            string against =
                worst.Exposure > fund
                    ? $"It falls short by {money.Spell(worst.Exposure - fund)}."
                    : $"It covers that, with {money.Spell(fund - worst.Exposure)} to spare.";
            if (sweep.CoverTwo.WithoutPorting is { } unported)
            {
                against += $" With no client ported, Cover-2 is {money.Spell(unported.Exposure)}.";
            }

            yield return new($"The default fund{Verdict.Modelled(sweep.FundModelled)}", money.Spell(fund), against);
        }

        if (sweep.SystemCoverTwo is not null)
        {
            yield return Everywhere(GroupVerdict.Of(sweep, money));
        }
    }

    private static KeyFigure[] Answers(ImmutableArray<string> members, double cash, WaterfallReach reach, Money money) =>
        [
            new(CashLabel, money.Spell(cash), $"In the default of {Words.List(members)}."),
            new(ReachLabel, Layer(reach), $"Its close-out loss {Verdict.Reach(reach, money)}."),
        ];

    private static KeyFigure[] Everywhere(WaterfallResult waterfall, Money money) =>
        waterfall.OwnWorst is null ? [] : [Everywhere(GroupVerdict.Of(waterfall, money, brief: true))];

    private static KeyFigure Everywhere(IEnumerable<string> said) => new("At every clearing house", null, string.Join(' ', said));

    private static string Layer(WaterfallReach reach) =>
        reach.Uncovered > 0 ? "Beyond every layer" : reach.Layer?.Name() ?? "No layer";

    private static KeyFigure Reach(WaterfallResult whole, Money money)
    {
        WaterfallResult waterfall = whole.Own();
        double mutualised = waterfall.Survivors.Sum(each => each.FromFund + each.Assessed);
        string survivors =
            mutualised > 0 ? $"Surviving members pay {money.Spell(mutualised)} of it." : "Surviving members pay none of it.";
        string reach = $"The loss{WaterfallVerdict.Whose(whole)} {Verdict.Reach(waterfall.Reach, money)}.";
        return new(ReachLabel, Layer(waterfall.Reach), $"{reach} {survivors}");
    }

    /// <summary>Money lost in the waterfall comes before a cost that is only a valuation.</summary>
    private static KeyFigure Payer(Analysis analysis, Money money)
    {
        StrategyChoice choice = analysis.Resolution.Recommendation.Choice;
        StrategyResult strategy = analysis.Resolution.Strategies.First(each => each.Name == choice.Strategy);

        // The listed costs are under the listed taker, which another ranking may not share. A plan lists none.
        Payer? bearer =
            analysis.Resolution.Plan is null && strategy.Taker == choice.Taker
                ? strategy.Payers.Where(each => each.Total > 0 && each.Name != Model.CcpName).MaxBy(each => each.Total)
                : null;
        return Payer(analysis.Waterfall, bearer, money);
    }

    private static KeyFigure Payer(WaterfallResult waterfall, Payer? bearer, Money money)
    {
        const string Label = "Who pays most";
        string which = $"the waterfall{WaterfallVerdict.Whose(waterfall)}";
        string cost = bearer is null
            ? ""
            : $"{Words.Quote(bearer.Name)} is the survivor with the most market and credit cost: "
                + $"{money.Spell(bearer.Total, bearer.StandardError)}.";
        if (WaterfallVerdict.MostCharged(waterfall) is { } payer)
        {
            string modelled = waterfall.Models(WaterfallResource.SurvivorFund) ? ", on modelled contributions" : "";
            string loss = money.Spell(payer.FromFund + payer.Assessed);
            return new(Label, payer.Name, $"It loses {loss} in {which}{modelled}. {cost}".TrimEnd());
        }

        return new(Label, bearer?.Name ?? "No survivor", $"No survivor pays in {which}. {cost}".TrimEnd());
    }

    private static KeyFigure Depth(PlanResult plan, Money money) =>
        new(
            DepthLabel,
            money.Spell(plan.Outcome.Premium),
            (plan.Auction is null ? "The plan needs no auction." : "That is the auction's premium.")
                + $" The {money.Spell(plan.Outcome.TradingCost)} paid on the screen rests on volumes, and on an assumed impact."
        );

    private static KeyFigure Depth(Resolution result, Money money)
    {
        if (result.Recommendation.AtOtherDepths is [var deep, var thin])
        {
            string range = $"{money.Format(deep.CashCost)} to {money.Spell(thin.CashCost)}";
            return new(DepthLabel, range, Verdict.AtOtherDepths(result, money)!);
        }

        string description = result.Depth.First(depth => depth.Exchange == result.Exchange).Description;
        return new(DepthLabel, "No hedge correlation is assumed", $"{description} The cash and every market cost rest on that.");
    }
}
