using System.Globalization;
using Closeout.Models;
using Closeout.Replays;
using Closeout.Stress;

namespace Closeout.Reports.Wording;

/// <summary>A replay in plain sentences, with three digits of each amount.</summary>
internal static class ReplayVerdict
{
    public const string Terms =
        "A window is one close-out of today's book, through the real days after its start. Its loss is the market's moves and "
        + "the cash paid on the screen and at the auction. A gain is negative. A breach is a loss above the predicted one.";

    /// <summary>
    /// With fewer breaches expected among windows that do not overlap, even none at all would fit at 95%: the rule of three.
    /// </summary>
    private const double FewestExpected = 3;

    /// <summary>Two losses within this share of each other are the same, but for the solver's tolerance.</summary>
    private const double Tolerance = 1e-4;

    /// <summary>True if each window's prediction used only what was then known.</summary>
    public static bool IsBackTest(this ReplayResult replay) => replay.Window is not null;

    /// <summary>Every finding. The first answers the question that the kind of window asks.</summary>
    public static List<string> Of(ReplayResult replay) =>
        replay.IsBackTest()
            ? [.. Breaches(replay), .. Worst(replay), .. Alternatives(replay)]
            : [.. Worst(replay), .. Breaches(replay), .. Alternatives(replay)];

    /// <summary>How often the prediction failed, whether that is as it should be, and whether the failures cluster.</summary>
    public static List<string> Breaches(ReplayResult replay)
    {
        BreachRate all = replay.Overall;
        string predicted = replay.StressLevel is null ? "in its stress" : StressVerdict.Stress(replay.StressLevel, null);
        string count = $"The plan lost more than was predicted {predicted} in {Share(all.Breaches, all.Windows)}";
        if (!replay.IsBackTest())
        {
            return [$"{count}.", "That is no back-test: every window has today's law, and not what was known at its start."];
        }

        if (replay.ExpectedBreaches is not double expected)
        {
            return [$"{count}.", "A given stress has no probability, so no rate of breaches is expected.", .. Clusters(replay)];
        }

        string should = $"{Three(expected)} ({Words.Percent(expected / all.Windows)})";
        return [$"{count}, against an expected {should}.", Judgement(replay).Reason, .. Clusters(replay)];
    }

    /// <summary>What the interval says of a predicted quantile.</summary>
    public static (string Answer, string Reason) Judgement(ReplayResult replay)
    {
        BreachRate all = replay.Overall;
        double expected = 1 - replay.StressLevel!.Value;
        string interval = $"the {Words.Percent(BreachRate.Confidence)} interval of {Interval(all)}, which allows for overlap";
        bool few = all.EffectiveWindows * expected < FewestExpected;
        if (expected < all.Low)
        {
            string chosen = few ? " But so few windows are no test if their dates were chosen for their losses." : "";
            return ("Too low", $"The expected rate is below {interval}: the prediction is too low.{chosen}");
        }

        if (expected > all.High)
        {
            return ("Too cautious", $"The expected rate is above {interval}: the prediction is too cautious.");
        }

        return few
            ? (
                "Too few windows to tell",
                $"The expected rate is inside {interval}, but there are too few windows to tell: without overlap they count as "
                    + $"{Words.Count((long)Math.Round(all.EffectiveWindows))}, "
                    + $"and a test needs {Words.Count((long)Math.Round(FewestExpected / expected))}."
            )
            : ("Not rejected", $"The expected rate is inside {interval}, so the history does not reject the prediction.");
    }

    /// <summary>Nothing without a breach.</summary>
    public static string[] Clusters(ReplayResult replay)
    {
        if (replay.Breaches == 0)
        {
            return [];
        }

        string episodes = replay.Breaches == 1 ? "" : $"The breaches come from {Words.Count(replay.Episodes, "episode")}. ";
        if (replay.AfterBreach is not { } after)
        {
            return [$"{episodes}No window starts soon after a breach has ended, so none shows whether breaches cluster."];
        }

        string soon =
            $"In the {ReplayResult.DatesAfterBreach} dates after a breach has ended, there was another in "
            + $"{Share(after.Breaches, after.Windows)}, with an interval of {Interval(after)}";
        return
        [
            replay.Clusters
                ? $"{episodes}{soon}: breaches cluster, and it is after large losses that members default."
                : $"{episodes}{soon}: that does not show that breaches cluster.",
        ];
    }

    /// <summary>The worst window, who pays unless it is a back-test, and how often the defaulters fall short.</summary>
    public static List<string> Worst(ReplayResult replay)
    {
        string lead = replay.Windows.Length > 1 ? $"The worst of {Words.Count(replay.Windows.Length)} windows" : "The one window";
        List<string> worst = Of(replay.Worst[0], lead);
        return [.. replay.IsBackTest() ? worst[..1] : worst, Shortfalls(replay)];
    }

    public static List<string> Of(WorstWindow worst, string subject)
    {
        (ReplayWindow window, WaterfallResult waterfall) = (worst.Window, worst.Waterfall);
        var money = Money.Brief(waterfall.Currency);
        string book = $"this book{WaterfallVerdict.Whose(waterfall)}";
        string result = $"{(window.Loss < 0 ? "gain" : "cost")} {book} {money.Spell(Math.Abs(window.Loss))}";
        string apart = Exceeds(waterfall.Loss, Math.Max(0, window.Loss))
            ? $", or a loss of {money.Spell(waterfall.Loss)} with gains kept apart"
            : "";
        return
        [
            $"{subject}, from {Words.Date(window.Start)} to {Words.Date(window.End)}, would {result}{apart}, "
                + $"which {Verdict.Reach(waterfall.Reach, money)}.",
            .. WaterfallVerdict.Payers(waterfall, money),
            .. GroupVerdict.Of(waterfall, money, brief: true),
        ];
    }

    public static string Shortfalls(ReplayResult replay)
    {
        int beyond = replay.Windows.Count(window => window.Shortfall > 0);
        int uncovered = replay.Windows.Count(window => window.Reach.Uncovered > 0);
        string loss = $"loss{WaterfallVerdict.Whose(replay.Worst[0].Waterfall)}";
        return beyond == 0
            ? $"In no window does the {loss} go beyond the defaulters' own margin and contributions."
            : $"The {loss} goes beyond the defaulters' own margin and contributions in {Share(beyond, replay.Windows.Length)}, "
                + $"and beyond the whole waterfall in {(uncovered > 0 ? Words.Count(uncovered) : "none")}.";
    }

    /// <summary>The plan's losses, and then for each alternative where the plan loses to it.</summary>
    public static List<string> Alternatives(ReplayResult replay)
    {
        var money = Money.Brief(replay.Currency);
        ReplayAlternative plan = replay.Alternatives[0];
        string Losses(ReplayAlternative each) =>
            $"{(each.MeanLoss < 0 ? "gains" : "loses")} {money.Spell(Math.Abs(each.MeanLoss))} on average, and "
            + $"{(each.MeanLoss < 0 && each.WorstLoss >= 0 ? "loses " : "")}{money.Spell(Math.Abs(each.WorstLoss))} at worst";
        string Against(ReplayAlternative other)
        {
            (string Name, double Plan, double Other)[] measures =
            [
                ("on average", plan.MeanLoss, other.MeanLoss),
                (StressVerdict.Stress(ReplayAlternative.TailLevel, null), plan.TailLoss, other.TailLoss),
                ("at worst", plan.WorstLoss, other.WorstLoss),
            ];
            string[] margins =
            [
                .. from each in measures
                where Exceeds(each.Plan, each.Other)
                select $"by {money.Spell(each.Plan - each.Other)} {each.Name}",
            ];
            return $"{Words.Quote(other.Name)} {Losses(other)}. "
                + $"It beats the plan in {Share(other.BeatsPlan, replay.Windows.Length)}"
                + (margins.Length > 0 ? $", and {string.Join(", and ", margins)}."
                    : other.BeatsPlan > 0 ? ", but its own mean and worst losses are no smaller."
                    : ".");
        }

        int beaten = replay.Worst.Count(each => Exceeds(each.Window.Loss, each.Window.Losses.Min()));
        string worst = beaten > 0 ? $" An alternative lost less in {beaten} of its {replay.Worst.Length} worst windows." : "";
        return [$"The plan {Losses(plan)}.{(replay.Worst.Length > 1 ? worst : "")}", .. replay.Alternatives[1..].Select(Against)];
    }

    /// <summary>Which windows there are, and what each one knew.</summary>
    public static string Windows(ReplayResult replay) =>
        $"Windows start from {Words.Date(replay.Windows[0].Start)} to {Words.Date(replay.Windows[^1].Start)}, "
        + $"and each runs for {Words.Count(replay.Days, "date")}, with a new plan for each day of trading. "
        + (
            replay.Window is int changes
                ? $"Each one's law is estimated from the {Words.Count(changes, "daily change")} up to its start."
                : "Each has the model's own law."
        );

    private static bool Exceeds(double loss, double other) => loss - other > Tolerance * Math.Abs(loss);

    /// <summary>A lower end that is all but 0 is written as 0, and not with an exponent.</summary>
    private static string Interval(BreachRate rate) => $"{Words.Percent(Math.Round(rate.Low, 5))} to {Words.Percent(rate.High)}";

    private static string Share(int count, int windows) =>
        count == 0
            ? $"none of {Words.Count(windows, "window")}"
            : $"{Words.Count(count)} of {Words.Count(windows, "window")} ({Words.Percent((double)count / windows)})";

    private static string Three(double count) =>
        count < 100 ? count.ToString("G3", CultureInfo.InvariantCulture) : Words.Count((long)Math.Round(count));
}
