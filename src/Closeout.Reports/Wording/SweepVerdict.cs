using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Plans;
using Closeout.Stress;

namespace Closeout.Reports.Wording;

/// <summary>Sweeps in plain sentences. Each leads with the default that reaches furthest into the waterfall.</summary>
internal static class SweepVerdict
{
    private const string Terms =
        "The shortfall is what the defaulters' own margin and contributions leave of the close-out loss. "
        + "The add-on is what margin lacks: the loss beyond it at its own quantile, with the close-out cost.";

    public static Money Unit(SweepResult sweep, string? currency) =>
        new(
            [
                sweep.Furthest?.Loss ?? 0,
                sweep.Recommendation?.CashCost ?? 0,
                sweep.Cases.First().Costs.By(sweep.RankBy),
                sweep.CoverTwo?.WithCloseOutCosts.Exposure ?? 0,
                sweep.SystemCoverTwo?.Shortfall ?? 0,
            ],
            currency
        );

    public static Money Unit(PlanSweep sweep, string? currency) => new([sweep.Furthest.Outcome.Loss], currency);

    public static List<string> Of(SweepResult sweep, string? currency = null)
    {
        Money money = Unit(sweep, currency);
        string among = Among(sweep.Count, sweep.Exchange);
        if (sweep.Furthest is not { } furthest)
        {
            return [$"{among}, the {Dearest(sweep, money)}", .. CoverTwo(sweep, money)];
        }

        List<string> sentences =
        [
            Furthest(among, furthest.Members, Words.Quote(furthest.Strategy), CaseLoss.Of(furthest), money),
        ];
        if (
            sweep.Recommendation is { } advice
            && (!advice.Members.SequenceEqual(furthest.Members) || advice.Strategy != furthest.Strategy)
        )
        {
            sentences.Add($"The {Dearest(sweep, money)}");
        }

        sentences.AddRange([.. CoverTwo(sweep, money), .. GroupVerdict.Of(sweep, money)]);
        return Porting(sweep) is string porting ? [.. sentences, porting] : sentences;
    }

    public static List<string> Of(PlanSweep sweep, string? currency = null)
    {
        Money money = Unit(sweep, currency);
        PlanCase furthest = sweep.Furthest;
        PlanCase most = sweep.Cases.MaxBy(each => each.MarginGap)!;
        string modelled = Verdict.Modelled(sweep.MarginModelled);
        string margin = most.Margin > 0 ? $", which is {Words.Percent(most.MarginGap / most.Margin)} of its margin" : "";
        List<string> sentences =
        [
            Furthest(Among(sweep.Cases.Length, sweep.Exchange), furthest.Members, "its plan", CaseLoss.Of(furthest), money),
            most.MarginGap > 0
                ? $"The default of {Words.List(most.Members)} calls for the largest add-on: "
                    + $"{money.Spell(most.MarginGap)}{margin}{modelled}."
                : $"No default calls for an add-on to margin{modelled}.",
        ];
        return sweep.Porting is string porting ? [.. sentences, porting] : sentences;
    }

    /// <summary>What the table's headings mean.</summary>
    public static string Key(SweepResult sweep) =>
        sweep.Furthest is not null
            ? Terms
            : $"The add-on is the {(sweep.Recommendation is null ? sweep.RankBy.Name() : "cash cost")}, where that is positive: "
                + "what margin does not cover.";

    public static string PlanKey => $"{Terms} The days to sell all are those of the slowest contract, with no auction.";

    /// <summary>Null if the model does not say, and Cover-2 has no clients.</summary>
    public static string? Porting(SweepResult sweep) =>
        sweep.Porting
        ?? (sweep.CoverTwo?.WithoutPorting is null ? null : "Porting is assumed, but where a figure says otherwise.");

    private static string Among(int count, string exchange) => $"Of {Words.Count(count, "default")} on {Words.Quote(exchange)}";

    private static string Furthest(string among, ImmutableArray<string> members, string closeOut, CaseLoss loss, Money money) =>
        $"{among}, that of {Words.List(members)} goes furthest: under {closeOut}, its loss of {money.Spell(loss.Loss)} "
        + $"{Verdict.Reach(loss.Reach, money)}.";

    private static string Dearest(SweepResult sweep, Money money)
    {
        if (sweep.Recommendation is { } advice)
        {
            return $"dearest by {advice.By.FullName()} is that of {Words.List(advice.Members)}, "
                + $"whose cheapest strategy is {Words.Quote(advice.Strategy)}: "
                + $"{Verdict.Cash(advice.CashCost, advice.Reach, money, "the book's own loss")}.";
        }

        SweepCase dearest = sweep.Cases.First();
        return $"dearest is that of {Words.List(dearest.Members)}: its best strategy, {Words.Quote(dearest.Strategy)}, "
            + $"costs {money.Spell(dearest.Costs.By(sweep.RankBy), dearest.Costs.StandardError)} by {sweep.RankBy.FullName()}.";
    }

    private static IEnumerable<string> CoverTwo(SweepResult sweep, Money money)
    {
        if (sweep.CoverTwo is not { WithoutCloseOutCosts: var plain, WithCloseOutCosts: var costed } cover)
        {
            yield break;
        }

        string Share(double exposure) =>
            cover.Fund is > 0 and double fund
                ? $", which is {Words.Percent(exposure / fund)} of the fund of {money.Spell(fund)}"
                    + Verdict.Modelled(sweep.FundModelled)
                : "";
        string After(CoverTwoCase before, CoverTwoCase now) =>
            $"it is {(before.Members.SequenceEqual(now.Members) ? "the same default" : "that of " + Words.List(now.Members))}, "
            + $"at {money.Spell(now.Exposure, now.StandardError)}"
            + (
                now.Exposure > cover.Fund
                    ? $": the {(sweep.FundModelled ? "modelled " : "")}fund falls short by "
                        + money.Spell(now.Exposure - cover.Fund.Value)
                    : Share(now.Exposure)
            );

        string whose = sweep.SystemCoverTwo is null ? "" : $" on {Words.Quote(sweep.Exchange)}";
        yield return $"Without close-out costs, Cover-2{whose} is the default of {Words.List(plain.Members)}: "
            + $"{StressVerdict.Stress(sweep.StressLevel, null)} the loss beyond {(sweep.MarginModelled ? "modelled " : "")}"
            + $"margin is {money.Spell(plain.Exposure)}{Share(plain.Exposure)}.";
        yield return $"With close-out costs, {After(plain, costed)}.";
        if (cover.WithoutPorting is { } unported)
        {
            yield return $"With those costs and no client ported, {After(costed, unported)}.";
        }
    }
}
