using Closeout.Models;
using Closeout.Plans;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Reports.Wording;

/// <summary>Where a default under way stands, in plain sentences.</summary>
internal static class StandingVerdict
{
    public const string Key =
        "Each day's loss is the variation margin that the clearing house has had to pay, with any fees; a gain is negative. "
        + "The market's move is on the book of that morning, "
        + "and the fills' result runs from their prices to that evening's marks.";

    public const string Flat = "The book is flat, so there is nothing to trade or to auction.";

    /// <summary>Gains below this share of the loss are rounding.</summary>
    private const double Rounding = 1e-9;

    public static Money Unit(Standing standing, string? currency) =>
        new(standing.Layers.Select(layer => layer.Available).Append(standing.RealisedLoss), currency);

    public static bool IsFlat(this PlanResult plan) => IsFlat(plan.Waterfall.Standing, plan.Book);

    public static bool IsFlat(this Resolution result) => IsFlat(result.Standing, result.Book);

    /// <summary>What the layers have paid, and what they have left uncovered.</summary>
    public static double Taken(Standing standing) => standing.Layers.Sum(layer => layer.Paid) + standing.Reach.Uncovered;

    /// <summary>The day, the loss so far, and how far it has gone. Nothing unless the default is under way.</summary>
    public static string[] Of(Standing? standing, string? currency)
    {
        if (standing is null)
        {
            return [];
        }

        Money money = Unit(standing, currency);
        double taken = Taken(standing);
        string marks = standing.Dates.LastOrDefault(day => day.Marked) is { } last
            ? $"at the marks of {Words.Date(last.Date)}"
            : "with no marks yet";
        string reach = Verdict.Reach(standing.Reach, money);
        string effect =
            taken - standing.RealisedLoss > Rounding * taken && taken > 0
                ? $". One account's gain does not meet another's loss, so {money.Spell(taken)} is to pay, which {reach}"
                : $", which {reach}";
        return
        [
            $"After day {Words.Count(standing.Dates.Length)} of the default of {Words.Date(standing.Start)}, {marks}, "
                + $"the book {SoFar(standing.RealisedLoss, money)}{effect}.",
        ];
    }

    /// <summary>"has lost" or "has gained", with the amount.</summary>
    public static string SoFar(double loss, Money money) =>
        $"has {(loss < 0 ? "gained" : "lost")} {money.Spell(Math.Abs(loss))}";

    public static string Today(PlanResult plan)
    {
        Order[] today = [.. plan.Orders.Where(order => order.Day == 1)];
        double cost = today.Sum(order => order.Cost);
        return today.Length == 0
            ? "There are no orders today."
            : $"Today has {Words.Count(today.Length, "order")}, with a spread and impact of "
                + $"{new Money([cost], plan.Waterfall.Currency).Spell(cost)}.";
    }

    /// <summary>A plan counts its days from today, and a default from its start, so people see no number for the plan's.</summary>
    public static string FromToday(int day) =>
        day switch
        {
            0 => "now",
            1 => "today",
            _ => $"today + {Words.Count(day - 1)}",
        };

    /// <summary>What a model's two tables hold. Null if it has neither.</summary>
    public static string? Of(DefaultEvent @default)
    {
        static string Count(DateOnly[] dates, string noun) =>
            dates.Length == 0
                ? $"no {noun}s"
                : $"{Words.Count(dates.Length, noun)} on {Words.Count(dates.Distinct().Count(), "date")}, "
                    + $"the last {Words.Date(dates.Max())}";
        DateOnly[] marks = [.. @default.Marks.Select(mark => mark.Date)];
        DateOnly[] fills = [.. @default.Fills.Select(fill => fill.Date)];
        return marks.Length + fills.Length == 0
            ? null
            : $"{Words.Capitalise(Count(marks, "mark"))}; {Count(fills, "fill")}. Prices are the last, and the book is what "
                + "the fills leave. Margins and contributions stay as on the day of the default.";
    }

    /// <summary>True for a default under way that has nothing left to close out.</summary>
    private static bool IsFlat(Standing? standing, ImmutableArray<double> book) =>
        standing is not null && book.All(units => units == 0);
}
