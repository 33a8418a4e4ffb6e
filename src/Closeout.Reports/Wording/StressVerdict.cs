using System.Globalization;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Stress;

namespace Closeout.Reports.Wording;

/// <summary>The results of the stress commands in plain sentences.</summary>
internal static class StressVerdict
{
    public static string Name(this WaterfallResource resource) => LayerRow.NameOf(resource);

    public static string Name(this Assumption assumption) =>
        assumption switch
        {
            Assumption.Volatility => "volatility factor",
            Assumption.Depth => "depth factor",
            Assumption.DefaultProbability => "default probability",
            _ => "credit correlation",
        };

    public static string AddOn(SweepResult sweep) =>
        $"The add-on is the {(sweep.Recommendation is null ? sweep.RankBy.Name() : "cash cost")}, where that is positive: "
        + "what margin does not cover.";

    public static Money Unit(WaterfallResult waterfall) =>
        new(waterfall.Layers.Select(layer => layer.Available).Append(waterfall.Loss), waterfall.Currency);

    public static List<string> Of(WaterfallResult waterfall, Money? unit = null)
    {
        Money money = unit ?? Unit(waterfall);
        string cost = waterfall.StrategyCost > 0 ? $"adds {money.Spell(waterfall.StrategyCost)} of cash" : "costs no cash";
        List<string> sentences =
        [
            $"The close-out loss is {money.Spell(waterfall.Loss)}: the book {(waterfall.StressLoss < 0 ? "gains" : "loses")} "
                + $"{money.Spell(Math.Abs(waterfall.StressLoss))} {Stress(waterfall)}, "
                + $"and {Words.Quote(waterfall.Strategy)} {cost}.",
        ];
        string[] gainers = [.. waterfall.Defaulters.Where(each => each.Loss < 0).Select(each => each.Name)];
        if (gainers.Length > 0 && waterfall.Loss > 0)
        {
            sentences.Add($"The gain of {Words.List(gainers)} cannot meet another defaulter's loss.");
        }

        sentences.Add($"That loss {Verdict.Reach(waterfall.Reach, money)}.");
        return sentences;
    }

    public static Money Unit(SweepResult sweep, string? currency) =>
        new(
            [
                sweep.Recommendation?.CashCost ?? 0,
                sweep.Cases.First().Costs.By(sweep.RankBy),
                sweep.CoverTwo?.WithCloseOutCosts.Exposure ?? 0,
            ],
            currency
        );

    public static List<string> Of(SweepResult sweep, string? currency = null)
    {
        Money money = Unit(sweep, currency);
        string among = $"Of {Words.Count(sweep.Count, "default")} on {Words.Quote(sweep.Exchange)}, the dearest";
        var sentences = new List<string>();
        if (sweep.Recommendation is { } advice)
        {
            sentences.Add(
                $"{among} by {advice.By.FullName()} is that of {Words.List(advice.Members)}, "
                    + $"whose cheapest strategy is {Words.Quote(advice.Strategy)}: "
                    + $"{Verdict.Cash(advice.CashCost, advice.Reach, money)}."
            );
        }
        else
        {
            SweepCase dearest = sweep.Cases.First();
            double cost = dearest.Costs.By(sweep.RankBy);
            sentences.Add(
                $"{among} is that of {Words.List(dearest.Members)}: its best strategy, {Words.Quote(dearest.Strategy)}, "
                    + $"costs {money.Spell(cost, dearest.Costs.StandardError)} by {sweep.RankBy.FullName()}."
            );
        }

        if (sweep.CoverTwo is { WithoutCloseOutCosts: var plain, WithCloseOutCosts: var costed } cover)
        {
            string Against(double exposure) =>
                cover.Fund is > 0 and double fund
                    ? $", which is {Words.Percent(exposure / fund)} of the fund of {money.Spell(fund)}"
                    : "";
            sentences.Add(
                $"Without close-out costs, Cover-2 is the default of {Words.List(plain.Members)}: "
                    + $"{Stress(sweep.StressLevel, null)} "
                    + $"the loss beyond margin is {money.Spell(plain.Exposure)}{Against(plain.Exposure)}."
            );
            sentences.Add(
                "With close-out costs, it is "
                    + $"{(plain.Members.SequenceEqual(costed.Members) ? "the same default" : "that of " + Words.List(costed.Members))}, "
                    + $"at {money.Spell(costed.Exposure, costed.StandardError)}"
                    + (
                        costed.Exposure > cover.Fund
                            ? $": the fund falls short by {money.Spell(costed.Exposure - cover.Fund.Value)}."
                            : $"{Against(costed.Exposure)}."
                    )
            );
        }

        return sentences;
    }

    public static List<string> Of(SensitivityResult result)
    {
        string assumption = result.Assumption.Name();
        if (result.Switches.IsEmpty)
        {
            return
            [
                $"{Words.Quote(result.Points[0].Best)} is the best by {result.RankBy.Name()}, or tied with it, "
                    + $"at every {assumption} tried from {Short(result.Points[0].Value)} to {Short(result.Points[^1].Value)}.",
            ];
        }

        return
        [
            .. result.Switches.Select(each =>
                $"The best strategy changes from {Words.Quote(each.From)} to {Words.Quote(each.To)} at a {assumption} "
                + (
                    Short(each.Low) == Short(each.High)
                        ? $"of {Short(each.Low)}."
                        : $"between {Short(each.Low)} and {Short(each.High)}."
                )
            ),
        ];
    }

    public static List<string> Of(ReverseStressResult result)
    {
        WaterfallResult waterfall = result.Waterfall;
        var money = new Money([result.Prefunded, waterfall.Loss]);
        return
        [
            $"The prefunded resources are {money.Spell(result.Prefunded)}, "
                + $"against a close-out loss of {money.Spell(waterfall.Loss)} "
                + $"under {Words.Quote(waterfall.Strategy)}, {Stress(waterfall)}.",
            "Least shock: " + Shock(result, money),
            "Least loss of depth: " + Depth(result.DepthFactor),
            "Fewest defaulters: " + Fewest(result.Defaulters),
        ];
    }

    public static string Short(double value) => value.ToString("G4", CultureInfo.InvariantCulture);

    private static string Shock(ReverseStressResult result, Money money)
    {
        if (result.Shock is not { } shock)
        {
            return "none, as no defaulter's book carries risk.";
        }

        string book = result.Waterfall.Defaulters.Length == 1 ? "the book" : $"the book of {Words.List(shock.Members)}";
        string stress = shock.Scenario is null ? "the stress" : Words.Quote(shock.Scenario);
        string multiple = shock.Multiple is double times ? $"{Short(times)} times {stress}, or " : "";
        return $"a loss of {money.Spell(shock.BookLoss)} on {book} exhausts them. That is {multiple}{Short(shock.StandardDeviations)} "
            + $"standard deviations; the model gives a greater loss a probability of {Short(shock.Probability)}.";
    }

    private static string Depth(double? factor) =>
        factor switch
        {
            null => $"none. They hold even at {Short(ReverseStressResult.LeastDepth)} of the depth.",
            1 => "none is needed, as the stress exhausts them already.",
            double depth => $"{Words.Percent(1 - depth)}. The stress exhausts them at {Short(depth)} of the depth.",
        };

    private static string Fewest(FewestDefaulters fewest)
    {
        string set =
            $"{Words.List(fewest.Members, most: 20)}, with a loss of {Money.Say(fewest.Loss)} against "
            + $"{Money.Say(fewest.Prefunded)}";
        return (fewest.Exhausts, fewest.Proven) switch
        {
            (true, true) => $"{fewest.Members.Length}, namely {set}.",
            (true, false) => $"at most {fewest.Members.Length}, namely {set}. Not every smaller set was priced.",
            (false, true) => $"no set exhausts them. The nearest is {set}.",
            (false, false) => $"no set that was tried exhausts them, though not all were. The nearest is {set}.",
        };
    }

    private static string Stress(WaterfallResult waterfall) => Stress(waterfall.StressLevel, waterfall.Scenario);

    private static string Stress(double? level, string? scenario)
    {
        if (level is double quantile)
        {
            return $"at the {(100 * quantile).ToString("G10", CultureInfo.InvariantCulture)}% quantile";
        }

        return scenario is null ? "under the given price moves" : $"in the worst stress, {Words.Quote(scenario)}";
    }
}
