using Closeout.Auctions;
using Closeout.Models;
using Closeout.Reports.Charts;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;
using Closeout.Resolutions;

namespace Closeout.Reports.Figures;

/// <summary>The figures of auctions in lots.</summary>
internal static class AuctionFigures
{
    /// <summary>A modelled curve stops at this multiple of the lots: beyond that, only each bidder's next bid is known.</summary>
    private const double ModelledReach = 1.5;

    /// <summary>A chart has room for so many packages: the dearest.</summary>
    private static readonly (string Colour, string Dashes)[] Styles =
    [
        (Palette.Blue, ""),
        (Palette.Orange, "8 4"),
        (Palette.Green, "12 3 2 3"),
        (Palette.Purple, "4 4"),
        (Palette.Sky, "16 4"),
    ];

    /// <summary>Nothing if no strategy auctions in lots.</summary>
    public static IEnumerable<Figure> Of(Analysis analysis)
    {
        Resolution result = analysis.Resolution;
        StrategyResult[] inLots =
        [
            .. ImpactFigures
                .RecommendedFirst(result)
                .Where(strategy => strategy.Auction is not null)
                .OrderBy(strategy => strategy.Name != analysis.Drill?.Strategy),
        ];
        if (inLots is [{ Auction: { } auction } first, ..])
        {
            Figure expected = Expected(
                "bids",
                "The bids to expect",
                first.Name,
                auction,
                analysis.Model.Auction.Reserve,
                result.Currency
            );
            var tables = ResultTables.Report(AuctionVerdict.Unit(auction, result.Currency));
            yield return expected with
            {
                Tables =
                [
                    .. expected.Tables[..^1],
                    .. ImpactFigures.FirstOpen(inLots, strategy => tables.Bidders(strategy.Name, strategy.Auction!)),
                ],
            };
        }

        if (analysis.Drill is { RealBids: true } drill)
        {
            yield return Received(drill);
            yield return WaterfallFigures.Juniorised(drill);
        }
    }

    public static Figure Expected(
        string id,
        string title,
        string strategy,
        AuctionOutcome auction,
        double? reserve,
        string? currency
    )
    {
        Money money = AuctionVerdict.Unit(auction, currency);
        var tables = ResultTables.Report(money);
        DataTable bidders = tables.Bidders(strategy, auction);
        ImmutableArray<AuctionOutcome> packages = auction.Packages.IsEmpty ? [auction] : auction.Packages;
        int reach = (int)Math.Ceiling(ModelledReach * auction.Lots) + 1;
        ClearedBid[][] drawn =
        [
            .. packages.OrderByDescending(each => each.PricePerLot).Select(each => each.Bids.Take(reach).ToArray()),
        ];
        return new Figure(
            id,
            title,
            $"Under {Words.Quote(strategy)}, {AuctionVerdict.Of(auction, money)} Each bidder asks what the next lot adds "
                + "to its risk "
                + "and its funding. Every lot is paid the lowest bid that is left. Past the last lot, "
                + "the curve has only each bidder's next bid.",
            Curve(drawn, auction.Lots, auction.PricePerLot, auction.Packages.IsEmpty ? reserve : null, money),
            auction.Packages.IsEmpty ? [bidders] : [tables.Packages(strategy, auction), bidders]
        );
    }

    private static Figure Received(AuctionResult auction)
    {
        var money = new Money([auction.PricePerLot ?? 0, auction.ModelPricePerLot], auction.Waterfall.Currency);
        var tables = ResultTables.Report(money);
        ClearedBid[][] drawn = [.. auction.Packages.OrderByDescending(each => each.Premium).Select(each => each.Bids.ToArray())];
        return new Figure(
            "received",
            "The bids received",
            string.Join(' ', AuctionVerdict.Of(auction, money)),
            auction.Bids.IsEmpty ? null : Curve(drawn, auction.Lots, auction.PricePerLot, auction.Packages[0].Reserve, money),
            auction.Rules.Packages ? [tables.Packages(auction), tables.Bids(auction)] : [tables.Bids(auction)]
        );
    }

    /// <summary>
    /// A staircase of each package's bids from the lowest up, crossed by the lots on offer. A single one is also crossed by the
    /// price and the reserve.
    /// </summary>
    private static LineChart Curve(ClearedBid[][] packages, int lots, double? price, double? reserve, Money money)
    {
        List<Line> lines =
        [
            .. packages.Where(bids => bids.Length > 0).Zip(Styles, (bids, style) => Staircase(bids, style, money)),
        ];
        double total = lines.Max(line => line.Points[^1].Across);
        void Level(string name, double? amount, string colour, string dashes)
        {
            if (amount is double level && packages.Length == 1)
            {
                Point[] ends = [new(0, money.Scale(level)), new(Math.Max(total, lots), money.Scale(level))];
                lines.Add(new(new Series($"{name}: {money.Format(level)}", colour), dashes, ends) { Marked = false });
            }
        }

        Level("Price", price, Palette.Green, "8 4");
        Level("Reserve", reserve, Palette.Vermilion, "12 3 2 3");
        double[] values = [.. lines.SelectMany(line => line.Points).Select(point => point.Value)];
        lines.Add(
            new(
                new Series($"Lots on offer: {Words.Count(lots)}", Palette.Slate),
                "2 4",
                [new(lots, values.Min()), new(lots, values.Max())]
            )
            {
                Marked = false,
            }
        );
        return new LineChart(money.Axis("Per lot"), "Lots bid for, from the lowest premium up", [.. lines]) { Counted = true };
    }

    private static Line Staircase(ClearedBid[] bids, (string Colour, string Dashes) style, Money money)
    {
        var steps = new List<Point>();
        double total = 0;
        foreach (ClearedBid bid in bids.OrderBy(bid => bid.Premium))
        {
            steps.Add(new Point(total, money.Scale(bid.Premium)));
            total += bid.Lots;
            steps.Add(new Point(total, money.Scale(bid.Premium)));
        }

        string name = bids[0].Package is string package ? $"Bids for {Words.Quote(package)}" : "Bids";
        return new Line(new Series(name, style.Colour), style.Dashes, [.. steps]) { Marked = false };
    }
}
