using Closeout.Files.Output;
using Closeout.Plans;
using Closeout.Reports.Charts;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;
using Closeout.Stress;

namespace Closeout.Reports.Figures;

/// <summary>The figures of where a default under way stands.</summary>
internal static class StandingFigures
{
    private const int DatesShown = 20;

    /// <summary>The layers that are gone, any plan's orders for today, and the dates. Nothing unless it is under way.</summary>
    public static IEnumerable<Figure> Of(WaterfallResult waterfall, PlanResult? plan)
    {
        if (waterfall.Standing is not { } standing)
        {
            yield break;
        }

        Money money = StandingVerdict.Unit(standing, waterfall.Currency);
        yield return new Figure(
            "standing",
            "Where the default stands",
            $"{StandingVerdict.Of(standing, waterfall.Currency)[0]} That is before any stress, and any further cost.",
            WaterfallFigures.Chart(standing.Layers.Select(LayerRow.Of), standing.Reach.Uncovered, money),
            StandingTables.Layers(standing, "What is gone of each layer", waterfall.Currency, Outputs.Report)
        );
        if (plan is not null)
        {
            var unit = new Money(plan.Orders.Select(order => order.Cost), waterfall.Currency);
            DataTable orders = ResultTables.Report(unit).Today(plan);
            yield return new Figure("today", "Today's orders", StandingVerdict.Today(plan), null, orders);
        }

        yield return Dates(standing, waterfall.Currency);
    }

    public static Figure Dates(Standing standing, string? currency)
    {
        Money money = StandingTables.DatesUnit(standing, currency);
        Bar[] bars =
        [
            .. from row in StandingTables.Rows(standing, money, DatesShown)
            let parts = new[] { money.Scale(row.MarketLoss), money.Scale(row.FillLoss + row.Fees) }
            select new Bar(row.Date, parts, money.Format(row.Loss)) { Net = money.Scale(row.Loss) },
        ];
        Series[] series = [new("The market's move", Palette.Sky), new("The fills' result, with fees", Palette.Slate)];
        return new Figure(
            "dates",
            "The loss by date",
            StandingVerdict.Key,
            bars.Length == 0 ? null : new BarChart(money.Axis("Loss"), series, bars),
            StandingTables.Dates(standing, currency, Outputs.Report, DatesShown)
        );
    }
}
