using Closeout.Auctions;
using Closeout.Files.Output;
using Closeout.Reports.Charts;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;
using Closeout.Stress;

namespace Closeout.Reports.Figures;

/// <summary>The figures that run a loss through the waterfall.</summary>
internal static class WaterfallFigures
{
    /// <summary>The defaulters' own layers are cool, and the survivors' are warm.</summary>
    public static readonly Dictionary<WaterfallResource, string> Colours = new()
    {
        [WaterfallResource.ClientMargin] = Palette.Grey,
        [WaterfallResource.DefaulterMargin] = Palette.Sky,
        [WaterfallResource.DefaulterFund] = Palette.Blue,
        [WaterfallResource.CcpCapital] = Palette.Green,
        [WaterfallResource.SurvivorFund] = Palette.Orange,
        [WaterfallResource.CcpSecondCapital] = Palette.Slate,
        [WaterfallResource.Assessments] = Palette.Purple,
    };

    public static Figure Of(WaterfallResult whole)
    {
        WaterfallResult waterfall = whole.Own();
        Money money = WaterfallVerdict.Unit(waterfall);
        var tables = ResultTables.Report(money);
        return new Figure(
            "waterfall",
            $"The waterfall{WaterfallVerdict.Whose(whole)}",
            string.Join(' ', WaterfallVerdict.Of(whole)),
            Chart(waterfall.Layers.Select(LayerRow.Of), waterfall.Uncovered, money),
            tables.Layers(waterfall, "Layers, in the order that they pay"),
            tables.Accounts(waterfall),
            tables.Defaulters(waterfall),
            tables.Scenarios(waterfall),
            Survivors(waterfall, tables)
        );
    }

    /// <summary>The survivors' fund in the three tiers that the bids put it in. Each pays in full before the next.</summary>
    public static Figure Juniorised(AuctionResult auction)
    {
        WaterfallResult waterfall = auction.Waterfall.Own();
        Money money = WaterfallVerdict.Unit(waterfall);
        var tables = ResultTables.Report(money);
        IEnumerable<LayerRow> Tiers(WaterfallLayer fund)
        {
            double left = fund.Paid;
            foreach (
                (string tier, Func<AuctionMember, double> part) in new (string, Func<AuctionMember, double>)[]
                {
                    ("absent", each => each.Absent),
                    ("junior", each => each.Junior),
                    ("senior", each => each.Senior),
                }
            )
            {
                double size = auction.Members.Sum(part);
                yield return new LayerRow(tier, $"Survivors' fund: {tier}", size, Math.Min(left, size), fund.Modelled);
                left = Math.Max(0, left - size);
            }
        }

        LayerRow[] layers =
        [
            .. waterfall.Layers.SelectMany(layer =>
                layer.Resource == WaterfallResource.SurvivorFund ? Tiers(layer) : [LayerRow.Of(layer)]
            ),
        ];
        return new Figure(
            "juniorised",
            "The juniorised waterfall",
            string.Join(' ', WaterfallVerdict.Of(auction.Waterfall))
                + " Contributions pay first for lots that a member failed to bid for (absent), "
                + "and next for bids far from the price (junior).",
            Chart(layers, waterfall.Uncovered, money),
            DataTable.Of("Layers and tiers, in the order that they pay", StressColumns.Layers, layers, Outputs.Report, money),
            tables.Accounts(waterfall),
            tables.Members(auction),
            Survivors(waterfall, tables)
        );
    }

    private static DataTable Survivors(WaterfallResult waterfall, ResultTables tables) =>
        tables.Survivors(waterfall) with
        {
            Shown = waterfall.Survivors.Any(each => each.FromFund + each.Assessed > 0) ? DataTable.Largest : 0,
        };

    public static BarChart Chart(IEnumerable<LayerRow> layers, double uncovered, Money money) =>
        new(
            money.Axis("Amount"),
            [new("Paid", Palette.Blue), new("Left unused", Palette.Grey), new("Uncovered", Palette.Vermilion)],
            [
                .. layers.Select(layer => new Bar(
                    layer.Label,
                    [money.Scale(layer.Paid), money.Scale(layer.Available!.Value - layer.Paid), 0],
                    $"{money.Format(layer.Paid)} of {money.Format(layer.Available.Value)}"
                )),
                new Bar("Uncovered", [0, 0, money.Scale(uncovered)], money.Format(uncovered)),
            ]
        );
}
