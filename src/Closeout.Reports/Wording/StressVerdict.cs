using System.Globalization;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Stress;

namespace Closeout.Reports.Wording;

/// <summary>Sensitivity and reverse stress in plain sentences.</summary>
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

    /// <summary>The best strategy at each end, with its cash, and then where it changes.</summary>
    public static List<string> Of(SensitivityResult result)
    {
        string assumption = result.Assumption.Name();
        (SensitivityPoint low, SensitivityPoint high) = (result.Points[0], result.Points[^1]);
        Costs Best(SensitivityPoint point) => point.Costs[result.Strategies.IndexOf(point.Best)];
        var money = new Money([Best(low).CashCost, Best(high).CashCost], result.Start.Currency);
        string Cash(SensitivityPoint point) => money.Spell(Best(point).CashCost);
        List<string> sentences =
        [
            result.Switches.IsEmpty
                ? $"{Words.Quote(low.Best)} is the best by {result.RankBy.Name()}, or tied with it, at every {assumption} tried "
                    + $"from {Short(low.Value)} to {Short(high.Value)}: its cash goes from {Cash(low)} to {Cash(high)}."
                : $"The best strategy by {result.RankBy.Name()} is {Words.Quote(low.Best)} at a {assumption} of "
                    + $"{Short(low.Value)}, for {Cash(low)} in cash, and {Words.Quote(high.Best)} at {Short(high.Value)}, "
                    + $"for {Cash(high)}.",
            .. result.Switches.Select(each =>
                $"The best strategy changes from {Words.Quote(each.From)} to {Words.Quote(each.To)} at a {assumption} "
                + (
                    Short(each.Low) == Short(each.High)
                        ? $"of {Short(each.Low)}."
                        : $"between {Short(each.Low)} and {Short(each.High)}."
                )
            ),
        ];
        bool idle = result.Points.Any(point => Verdict.IsIdleFtp(result.Start, result.RankBy, Best(point)));
        return idle ? [.. sentences, Verdict.NoCredit] : sentences;
    }

    public static List<string> Of(ReverseStressResult result)
    {
        WaterfallResult waterfall = result.Waterfall.Own();
        var money = new Money([result.Prefunded, waterfall.Loss], waterfall.Currency);
        string modelled = Verdict.Modelled(waterfall.Layers.Any(layer => layer.Modelled));
        return
        [
            $"The prefunded resources are {money.Spell(result.Prefunded)}{modelled}, "
                + $"against a close-out loss of {money.Spell(waterfall.Loss)}{WaterfallVerdict.Whose(result.Waterfall)}"
                + $"{(result.Waterfall.OwnWorst is null ? "" : ",")} in the default of "
                + $"{Words.List(waterfall.Defaulters.Select(each => each.Name))} under {Words.Quote(waterfall.Strategy)}, "
                + $"{Stress(waterfall.StressLevel, waterfall.Scenario)}.",
            "Least shock: " + Shock(result, money),
            "Least loss of depth: " + Depth(result.DepthFactor, waterfall.Standing is null ? "stress" : "close-out loss"),
            "Fewest defaulters: " + Fewest(result.Defaulters, money),
            .. WaterfallVerdict.Clients(waterfall, money),
        ];
    }

    public static string Stress(double? level, string? scenario)
    {
        if (level is double quantile)
        {
            return $"at the {(100 * quantile).ToString("G10", CultureInfo.InvariantCulture)}% quantile";
        }

        return scenario is null ? "under the given price moves" : $"in the worst stress, {Words.Quote(scenario)}";
    }

    public static string Short(double value) => value.ToString("G4", CultureInfo.InvariantCulture);

    private static string Shock(ReverseStressResult result, Money money)
    {
        if (result.Shock is not { } shock)
        {
            return "none, as no defaulter's book carries risk.";
        }

        bool underWay = result.Waterfall.Standing is not null;
        if (underWay && shock.BookLoss == 0)
        {
            return "none is needed, as the loss so far and the cash exhaust them already.";
        }

        string book = result.Waterfall.Defaulters.Length == 1 ? "the book" : $"the book of {Words.List(shock.Members)}";
        string stress = shock.Scenario is null ? "the stress" : Words.Quote(shock.Scenario);
        string multiple = shock.Multiple is double times ? $"{Short(times)} times {stress}, or " : "";
        return $"a {(underWay ? "further " : "")}loss of {money.Spell(shock.BookLoss)} on {book} exhausts them. "
            + $"That is {multiple}{Short(shock.StandardDeviations)} standard deviations; "
            + $"the model gives a greater loss a probability of {Short(shock.Probability)}.";
    }

    private static string Depth(double? factor, string cause) =>
        factor switch
        {
            null => $"none. They hold even at {Short(ReverseStressResult.LeastDepth)} of the depth.",
            1 => $"none is needed, as the {cause} exhausts them already.",
            double depth => $"{Words.Percent(1 - depth)}. The {cause} exhausts them at {Short(depth)} of the depth.",
        };

    private static string Fewest(FewestDefaulters fewest, Money money)
    {
        string set =
            $"{Words.List(fewest.Members, most: 20)}, with a loss of {money.Spell(fewest.Loss)} against "
            + money.Spell(fewest.Prefunded);
        return (fewest.Exhausts, fewest.Proven) switch
        {
            (true, true) => $"{fewest.Members.Length}, namely {set}.",
            (true, false) => $"at most {fewest.Members.Length}, namely {set}. Not every smaller set was priced.",
            (false, true) => $"no set exhausts them. The nearest is {set}.",
            (false, false) => $"no set that was tried exhausts them, though not all were. The nearest is {set}.",
        };
    }
}
