using System.Globalization;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Stress;

namespace Closeout.Reports.Wording;

/// <summary>The results of the stress commands in plain sentences.</summary>
internal static class StressVerdict
{
    public const string AddOn = "The add-on is the close-out cost, where that is positive: what margin does not cover.";

    public static string Name(this WaterfallResource resource) => LayerRow.NameOf(resource);

    public static string Name(this Assumption assumption) =>
        assumption switch
        {
            Assumption.Volatility => "volatility factor",
            Assumption.Depth => "depth factor",
            Assumption.DefaultProbability => "default probability",
            _ => "credit correlation",
        };

    public static Money Unit(WaterfallResult waterfall) =>
        new(waterfall.Layers.Select(layer => layer.Available).Append(waterfall.Loss));

    public static List<string> Of(WaterfallResult waterfall)
    {
        Money money = Unit(waterfall);
        WaterfallLayer? last = waterfall.Layers.LastOrDefault(layer => layer.Paid > 0);
        return
        [
            $"The close-out loss is {money.Spell(waterfall.Loss, waterfall.StandardError)}: the book {(waterfall.StressLoss < 0 ? "gains" : "loses")} {money.Spell(Math.Abs(waterfall.StressLoss))} "
                + $"{Stress(waterfall.StressLevel)}, and {Words.Quote(waterfall.Strategy)} "
                + (
                    waterfall.StrategyCost > 0
                        ? $"adds its {waterfall.Resolution.RankBy.Name()} of {money.Spell(waterfall.StrategyCost)}."
                        : $"adds nothing, as its {waterfall.Resolution.RankBy.Name()} is not positive."
                ),
            waterfall.Uncovered > 0 ? $"Every layer is used up, and {money.Spell(waterfall.Uncovered)} is left uncovered."
            : last is null ? "No resource is needed."
            : $"It is covered, with {Words.Percent(last.Paid / last.Available)} of the {last.Resource.Name().ToLowerInvariant()} used.",
        ];
    }

    public static List<string> Of(SweepResult sweep)
    {
        SweepCase dearest = sweep.Cases.First();
        double cost = dearest.Costs.By(sweep.RankBy);
        List<string> sentences =
        [
            $"Of {Words.Count(sweep.Count, "default")} on {Words.Quote(sweep.Exchange)}, the dearest is that of {Words.List(dearest.Members)}: its best strategy, "
                + $"{Words.Quote(dearest.Strategy)}, has an {sweep.RankBy.Name()} of {new Money([cost]).Spell(cost, dearest.Costs.StandardError)}"
                + (cost > 0 && dearest.Margin > 0 ? $", which is {Words.Percent(cost / dearest.Margin)} of the margin." : "."),
        ];
        if (sweep.CoverTwo is { WithoutCloseOutCosts: var plain, WithCloseOutCosts: var costed })
        {
            sentences.Add(
                $"Without close-out costs, the Cover-2 pair is {Words.List(plain.Members)}: {Stress(sweep.StressLevel)} its loss less its margin is {Money.Say(plain.Exposure)}."
            );
            sentences.Add(
                $"With close-out costs, it is {(plain.Members.SequenceEqual(costed.Members) ? "the same pair" : Words.List(costed.Members))}, "
                    + $"at {new Money([costed.Exposure]).Spell(costed.Exposure, costed.StandardError)}."
            );
        }

        return sentences;
    }

    public static List<string> Of(SensitivityResult result) =>
        result.Switches.IsEmpty
            ?
            [
                $"{Words.Quote(result.Points[0].Best)} is the best by {result.RankBy.Name()}, or tied with it, at every {result.Assumption.Name()} tried from {Short(result.Points[0].Value)} to {Short(result.Points[^1].Value)}.",
            ]
            :
            [
                .. result.Switches.Select(each =>
                    $"The best strategy changes from {Words.Quote(each.From)} to {Words.Quote(each.To)} at a {result.Assumption.Name()} "
                    + (
                        Short(each.Low) == Short(each.High)
                            ? $"of {Short(each.Low)}."
                            : $"between {Short(each.Low)} and {Short(each.High)}."
                    )
                ),
            ];

    public static List<string> Of(ReverseStressResult result)
    {
        WaterfallResult waterfall = result.Waterfall;
        FewestDefaulters fewest = result.Defaulters;
        var money = new Money([result.Prefunded, waterfall.Loss]);
        string gap =
            $"{Words.List(fewest.Members, most: 20)}, with a loss of {Money.Say(fewest.Loss)} against {Money.Say(fewest.Prefunded)}";
        return
        [
            $"The prefunded resources are {money.Spell(result.Prefunded)}, against a close-out loss of {money.Spell(waterfall.Loss, waterfall.StandardError)} {Stress(waterfall.StressLevel)}.",
            result.Shock is not { } shock
                ? "Least shock: none, as the book carries no risk."
                : $"Least shock: a loss of {money.Spell(shock.BookLoss)} on the book exhausts them. That is {(shock.Multiple is double multiple ? $"{Short(multiple)} times the stress, or " : "")}"
                    + $"{Short(shock.StandardDeviations)} standard deviations; the model gives a greater loss a probability of {Short(shock.Probability)}.",
            result.DepthFactor is not double depth
                ? $"Least loss of depth: none. They hold even at {Short(ReverseStressResult.LeastDepth)} of the depth."
            : depth == 1 ? "Least loss of depth: none is needed, as the stress exhausts them already."
            : $"Least loss of depth: {Words.Percent(1 - depth)}. The stress exhausts them at {Short(depth)} of the depth.",
            fewest.Exhausts
                ? $"Fewest defaulters: {(fewest.Proven ? "" : "at most ")}{fewest.Members.Length}, namely {gap}.{(fewest.Proven ? "" : " Not every smaller set was priced.")}"
                : $"Fewest defaulters: {(fewest.Proven ? "no set exhausts them" : "no set that was tried exhausts them, though not all were")}. The nearest is {gap}.",
        ];
    }

    public static string Short(double value) => value.ToString("G4", CultureInfo.InvariantCulture);

    private static string Stress(double? level) =>
        level is double quantile ? $"at the {Words.Number(100 * quantile)}% quantile" : "under the given price moves";
}
