using Closeout.Plans;
using Closeout.Reports.Charts;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;
using Closeout.Resolutions;

namespace Closeout.Reports.Figures;

/// <summary>The figures of a close-out plan.</summary>
internal static class PlanFigures
{
    /// <summary>The trade list's days share this many rows.</summary>
    private const int OrdersListed = 3 * DataTable.Longest;

    /// <summary>Nothing if there is no plan.</summary>
    public static IEnumerable<Figure> Of(Resolution result)
    {
        if (result.Plan is not { } plan)
        {
            yield break;
        }

        yield return Days(plan);
        yield return Trades(plan);
        if (plan.Auction is { } auction)
        {
            yield return AuctionFigures.Expected(
                "plan-bids",
                "The plan's auction",
                plan.Outcome.Name,
                auction,
                null,
                plan.Waterfall.Currency
            );
        }
    }

    private static Figure Days(PlanResult plan)
    {
        Money money = PlanVerdict.Unit(plan);
        var tables = ResultTables.Report(money);
        Bar Risk(string label, PlanDay day) =>
            new(label, [money.Scale(day.Volatility), 0], money.Format(day.Volatility)) { Measure = "risk" };
        Bar Cost(string label, double cost) => new(label, [0, money.Scale(cost)], money.Format(cost)) { Measure = "cost" };
        List<Bar> bars =
        [
            Risk(plan.DayName(0), plan.Days[0]),
            .. plan.Days[1..].SelectMany(day => new[] { Risk(plan.DayName(day.Day), day), Cost("", day.Cost) }),
        ];
        if (plan.Auction is not null)
        {
            bars.Add(Cost("Auction", plan.Outcome.Premium));
        }

        return new Figure(
            "plan",
            "The plan: risk and cost by day",
            string.Join(' ', PlanVerdict.Of(plan)),
            new BarChart(
                money.Axis("Amount"),
                [new("Risk left in the evening: one day's volatility", Palette.Sky), new("Cash paid", Palette.Slate)],
                [.. bars]
            ),
            tables.Days(plan),
            tables.Alternatives(plan),
            tables.Horizons(plan)
        );
    }

    private static Figure Trades(PlanResult plan)
    {
        var money = new Money(
            plan.Orders.Select(order => order.Cost).DefaultIfEmpty(plan.Outcome.CashCost),
            plan.Waterfall.Currency
        );
        int[] days = [.. ResultTables.Listed(plan).Select(order => order.Day).Distinct()];
        int mostInDay = Math.Max(DataTable.Largest, OrdersListed / Math.Max(1, days.Length));
        return new Figure(
            "trades",
            plan.IsUnderWay() ? "The plan's trade list after today" : "The plan's trade list",
            "Each day's dearest trades come first. A new hedge opens a position, or adds to one. At cap, "
                + "the contract's volume holds the plan back. "
                + string.Join(' ', PlanVerdict.Grounds(plan)),
            null,
            [
                .. days.Select(day => ResultTables.Report(money, mostInDay).Orders(plan, day)),
                ResultTables.Report(money).Package(plan),
            ]
        );
    }
}
