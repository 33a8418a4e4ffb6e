using Closeout.Models;
using Closeout.Reports.Wording;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Reports.Figures;

/// <summary>The first page's answers: all that a risk committee needs in order to decide.</summary>
internal static class Decision
{
    private const string CashLabel = "Cash that the clearing house pays";
    private const string ReachLabel = "How far the loss reaches";

    public static IEnumerable<KeyFigure> Answers(Analysis analysis)
    {
        Resolution result = analysis.Resolution;
        WaterfallResult waterfall = analysis.Waterfall;
        Money money = Verdict.Unit(result);
        yield return new(
            CashLabel,
            money.Spell(result.Recommendation.Choice.Costs.CashCost),
            StressVerdict.Of(waterfall, money)[0]
        );
        yield return Reach(waterfall, money);
        yield return Payer(analysis, money);
        yield return Depth(result, money);
        if (analysis.Drill is { RealBids: true } drill)
        {
            yield return new("On the bids received", null, AuctionVerdict.Of(drill, money)[0]);
        }

        if (analysis.Plan is { } plan)
        {
            yield return new("With trading on the screen first", null, PlanVerdict.Of(plan, money)[0]);
        }
    }

    public static IEnumerable<KeyFigure> Answers(SweepResult sweep, Money money)
    {
        if (sweep.Recommendation is { } advice)
        {
            yield return new(CashLabel, money.Spell(advice.CashCost), $"In the default of {Words.List(advice.Members)}.");
            yield return new(
                ReachLabel,
                Layer(advice.Reach),
                $"With the stress, that loss {Verdict.Reach(advice.Reach, money)}."
            );
        }

        if (sweep.CoverTwo is { Fund: double fund, WithCloseOutCosts: var worst })
        {
            yield return new(
                "Cover-2, with close-out costs",
                money.Spell(worst.Exposure),
                $"The loss beyond margin of {Words.List(worst.Members)}."
            );
            string against =
                worst.Exposure > fund
                    ? $"It falls short by {money.Spell(worst.Exposure - fund)}."
                    : $"It covers that, with {money.Spell(fund - worst.Exposure)} to spare.";
            yield return new("The default fund", money.Spell(fund), against);
        }
    }

    private static string Layer(WaterfallReach reach) =>
        reach.Uncovered > 0 ? "Beyond every layer" : reach.Layer?.Name() ?? "No layer";

    private static KeyFigure Reach(WaterfallResult waterfall, Money money)
    {
        double mutualised = waterfall.Survivors.Sum(each => each.FromFund + each.Assessed);
        string survivors =
            mutualised > 0 ? $"Surviving members pay {money.Spell(mutualised)} of it." : "Surviving members pay none of it.";
        return new(ReachLabel, Layer(waterfall.Reach), $"The loss {Verdict.Reach(waterfall.Reach, money)}. {survivors}");
    }

    /// <summary>Money lost in the waterfall comes before a cost that is only a valuation.</summary>
    private static KeyFigure Payer(Analysis analysis, Money money)
    {
        const string Label = "Who pays most";
        StrategyChoice choice = analysis.Resolution.Recommendation.Choice;
        StrategyResult strategy = analysis.Resolution.Strategies.First(each => each.Name == choice.Strategy);

        // The listed costs are under the listed taker, which a recommendation by another ranking may not share.
        Payer? bearer =
            strategy.Taker == choice.Taker
                ? strategy.Payers.Where(each => each.Total > 0 && each.Name != Model.CcpName).MaxBy(each => each.Total)
                : null;
        string cost = bearer is null
            ? ""
            : $"{Words.Quote(bearer.Name)} is the survivor with the most market and credit cost: "
                + $"{money.Spell(bearer.Total, bearer.StandardError)}.";
        SurvivorPayment? payer = analysis.Waterfall.Survivors.MaxBy(each => each.FromFund + each.Assessed);
        if (payer is not null && payer.FromFund + payer.Assessed > 0)
        {
            return new(
                Label,
                payer.Name,
                $"It loses {money.Spell(payer.FromFund + payer.Assessed)} in the waterfall. {cost}".TrimEnd()
            );
        }

        return new(Label, bearer?.Name ?? "No survivor", $"No survivor pays in the waterfall. {cost}".TrimEnd());
    }

    private static KeyFigure Depth(Resolution result, Money money)
    {
        const string Label = "How much rests on assumed depth";
        if (result.Recommendation.AtOtherDepths is [var deep, var thin])
        {
            return new(Label, $"{money.Format(deep.CashCost)} to {money.Spell(thin.CashCost)}", Verdict.AtOtherDepths(result)!);
        }

        string description = result.Depth.First(depth => depth.Exchange == result.Exchange).Description;
        return new(Label, "No hedge correlation is assumed", $"{description} The cash and every market cost rest on that.");
    }
}
