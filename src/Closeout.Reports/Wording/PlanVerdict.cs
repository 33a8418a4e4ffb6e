using System.Globalization;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Plans;
using Closeout.Resolutions;

namespace Closeout.Reports.Wording;

/// <summary>A close-out plan in plain sentences.</summary>
internal static class PlanVerdict
{
    private const int ContractsNamed = 5;

    /// <summary>Two losses within this share of each other are the same, but for rounding.</summary>
    private const double Rounding = 1e-9;

    public static Money Unit(PlanResult plan) => new([plan.Outcome.Objective, plan.Outcome.CashCost], plan.Waterfall.Currency);

    public static bool IsUnderWay(this PlanResult plan) => plan.Waterfall.Standing is not null;

    /// <summary>What people call one of the plan's days.</summary>
    public static string DayName(this PlanResult plan, int day) =>
        plan.IsUnderWay() ? Words.Capitalise(StandingVerdict.FromToday(day))
        : day == 0 ? "At default"
        : $"Day {day}";

    /// <summary>What to do and its cash, then what shapes the plan, and then what it saves.</summary>
    public static List<string> Of(PlanResult plan, Money? unit = null)
    {
        Money money = unit ?? Unit(plan);
        PlanOutcome outcome = plan.Outcome;
        if (plan.IsFlat())
        {
            return [StandingVerdict.Flat];
        }

        string screen = plan.Orders.IsEmpty ? "trades nothing" : $"trades for {Words.Count(plan.Orders[^1].Day, "day")}";
        (string from, string first, string end) = (plan.IsUnderWay(), plan.Settings.Days) switch
        {
            (false, int days) => ("The", "on the first evening", $"at the end of day {days}"),
            (true, 1) => ("From today, the", "this evening", "this evening"),
            (true, int days) => ("From today, the", "this evening", $"at the end of the {days} days that remain"),
        };
        string auction = plan.Auction is null
            ? "needs no auction"
            : $"auctions what is left in {Words.Count(plan.Auction.Lots, "lot")} {end}";
        List<string> sentences =
        [
            $"{from} plan {screen}, and {auction}: {Verdict.Cash(outcome.CashCost, plan.Waterfall, money)}.",
        ];
        if (plan.Auction is not null && !plan.Orders.IsEmpty)
        {
            sentences.Add(
                $"Of the plan's cash, {money.Spell(outcome.TradingCost)} is spread and impact on the screen, and "
                    + $"{money.Spell(outcome.Premium)} is the auction's premium."
            );
        }

        if (plan.Days[0].Volatility > 0 && !plan.Orders.IsEmpty)
        {
            string last = plan.Days.Length > 2 ? $", and {Words.Percent(plan.Days[^1].ShareOfRisk)} on the last" : "";
            sentences.Add($"It leaves {Words.Percent(plan.Days[1].ShareOfRisk)} of the book's risk {first}{last}.");
        }

        if (Contracts(plan, order => order.OpensPosition) is string hedges)
        {
            sentences.Add($"It hedges with new positions in {hedges}.");
        }

        if (Contracts(plan, order => order.AtCap) is string capped)
        {
            sentences.Add($"Volume holds it back in {capped}.");
        }

        string[] others = [.. plan.Alternatives.Select(each => $"{money.Spell(each.Objective)} to {each.Name}")];
        sentences.Add(
            $"Its objective, which adds the risk carried to the costs, is {money.Spell(outcome.Objective)}, "
                + $"against {string.Join(", ", others[..^1])} and {others[^1]}."
        );
        if (plan.Settings.Auction && plan.Settings.Days > 1 && plan.Alternatives[^1].Objective < outcome.Objective)
        {
            sentences.Add("To auction at once does better, but only if the bidders can be ready so soon.");
        }

        if (LongerThanStress(plan, money) is string why)
        {
            sentences.Add(why);
        }

        return sentences;
    }

    /// <summary>What the figures rest on.</summary>
    public static List<string> Grounds(PlanResult plan)
    {
        bool rounded = plan.Warnings.Any(warning => warning.Code == WarningCode.OrdersRounded);
        string costs = rounded ? "the orders" : "the plan before its trades are rounded, which moves the cash by at most 1%";
        string gap = plan.Gap.ToString("0.0E+0", CultureInfo.InvariantCulture);
        string proof = $"The costs are those of {costs}. Its objective is within {gap} of the least possible";
        if (plan.Settings.Within > 0 && plan.BestObjective > 0)
        {
            proof +=
                $" in its contracts: that is the gap. To trade in few, it may be {Words.Percent(plan.Settings.Within)} above "
                + $"the least in all of them, and is {Words.Percent((plan.Outcome.Objective / plan.BestObjective) - 1)} above.";
        }
        else
        {
            proof += ": that is the gap.";
        }

        return [Assumed(plan.Settings), $"{plan.Depth} The bids rest on that depth.", proof];
    }

    public static string Assumed(PlanSettings settings) =>
        "Assumed, and not measured: trading starts "
        + (settings.Delay > 0 ? $"after {Days(settings.Delay)} at risk, " : "at once, ")
        + $"takes at most {Words.Percent(settings.Participation)} of a day's volume, "
        + $"and costs on average, for each unit, half the spread plus {Words.Number(settings.Impact)} "
        + $"daily standard deviations times the share of volume to the power {Words.Number(settings.Exponent)}."
        + (settings.Trade.IsEmpty ? "" : $" Only {Words.List(settings.Trade, most: ContractsNamed)} may be traded.");

    public static string Of(DepthCheck check, Money money)
    {
        string book = check.WithoutVolume.IsEmpty
            ? "the book"
            : $"the book, apart from the {Words.Count(check.WithoutVolume.Length, "position")} with no volume,";
        string agreement = check.AgreeingDepth is double depth
            ? $"They agree at a \"depth\" of {depth.ToString("G3", CultureInfo.InvariantCulture)}."
            : "No depth makes them agree.";
        return $"A check on depth: selling {book} costs {money.Spell(check.SquareRootCost)} by the square-root law on its volumes, "
            + $"and {money.Spell(check.CashCost)} of cash in the equilibrium. {agreement}";
    }

    /// <summary>Why the plan loses more than the book does at once in any named stress. Null if it does not.</summary>
    private static string? LongerThanStress(PlanResult plan, Money money)
    {
        double atRisk = plan.Settings.Delay + plan.Settings.Days;
        double atOnce = plan.Days[0].StressLoss;
        if (
            plan.Waterfall.StressLevel is not null
            || atRisk <= plan.HorizonDays
            || plan.Waterfall.Own().StressLoss <= atOnce + (Rounding * Math.Abs(atOnce))
        )
        {
            return null;
        }

        return $"The stress costs the plan {money.Spell(plan.Waterfall.Own().StressLoss)}, which is more than the "
            + $"{money.Spell(atOnce)} that it costs the book at once: a stress is a move over {Days(plan.HorizonDays)}, "
            + $"the plan is at risk for {Days(atRisk)}, and days add up as variances do.";
    }

    private static string Days(double days) => $"{Words.Number(days)} {(days == 1 ? "day" : "days")}";

    /// <summary>The contracts of some orders, the dearest first. Null if there are none.</summary>
    private static string? Contracts(PlanResult plan, Func<Order, bool> applies)
    {
        string[] names =
        [
            .. plan.Orders.Where(applies).OrderByDescending(order => order.Cost).Select(order => order.Asset).Distinct(),
        ];
        return names.Length == 0 ? null : Words.List(names, most: ContractsNamed);
    }
}
