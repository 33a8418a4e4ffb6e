using Closeout.Reports.Charts;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;
using Closeout.Stress;

namespace Closeout.Reports.Figures;

/// <summary>The figures of a default at several clearing houses. There are none for a default at one.</summary>
internal static class GroupFigures
{
    public static IEnumerable<Figure> Of(WaterfallResult waterfall)
    {
        if (waterfall.OwnWorst is not { } own)
        {
            yield break;
        }

        Money money = GroupVerdict.Unit(waterfall);
        WaterfallResult[] houses = GroupVerdict.WorstFirst(waterfall);
        (WaterfallResource Resource, GroupTables.Line Line)[] layers = [.. GroupTables.Layers(houses)];
        Series[] series =
        [
            .. layers.Select(layer => new Series(layer.Line.Name, WaterfallFigures.Colours[layer.Resource])),
            new("Uncovered", Palette.Vermilion),
        ];
        Bar Row(string label, WaterfallResult house) =>
            new(
                label,
                [.. layers.Select(layer => layer.Line.Amount(house)).Append(house.Uncovered).Select(money.Scale)],
                money.Format(house.Loss)
            );
        Bar[] bars =
        [
            .. houses.Take(DataTable.Largest).Select(house => Row(house.Exchange, house)),
            .. waterfall.HasOwnMove() ? [Row($"Own worst move: {own.Exchange}", own)] : (Bar[])[],
        ];
        yield return new Figure(
            "houses",
            GroupVerdict.IsStressed(waterfall) ? "Every clearing house, under one move" : "Every clearing house",
            string.Join(' ', GroupVerdict.Of(waterfall))
                + (houses.Length > DataTable.Largest ? $" The chart shows {DataTable.Largest} of the {houses.Length}." : ""),
            new BarChart(money.Axis("Loss"), series, bars),
            ResultTables.Report(money).Houses(waterfall)
        );
    }

    public static IEnumerable<Figure> Of(SweepResult sweep, string? currency)
    {
        if (sweep.SystemCoverTwo is not { } cover)
        {
            yield break;
        }

        Money money = SweepVerdict.Unit(sweep, currency);
        Bar[] bars =
        [
            .. from each in cover.Exchanges.OrderByDescending(each => each.Shortfall).Take(DataTable.Largest)
            select new Bar(each.Name, [money.Scale(each.Shortfall)], money.Format(each.Shortfall)),
        ];
        yield return new Figure(
            "system",
            "Cover-2 for the system",
            GroupVerdict.Of(sweep, money)[0],
            cover.Shortfall > 0 ? new BarChart(money.Axis("Shortfall"), [new("Shortfall", Palette.Blue)], bars) : null,
            ResultTables.Report(money).Shortfalls(cover)
        );
    }
}
