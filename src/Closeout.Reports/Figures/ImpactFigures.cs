using System.Globalization;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Reports.Charts;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;
using Closeout.Resolutions;

namespace Closeout.Reports.Figures;

/// <summary>The figures that show whom and what a strategy affects.</summary>
internal static class ImpactFigures
{
    /// <summary>Strategies after the best one get a folded table each, up to this many.</summary>
    private const int OtherStrategies = 8;

    public static Figure Prices(Resolution result)
    {
        const string Title = "Price impact by asset";
        StrategyResult[] trading = [.. result.Strategies.Where(strategy => !strategy.After.IsEmpty)];
        if (trading.Length == 0)
        {
            return new Figure("prices", Title, "No strategy trades, so no price moves.", null);
        }

        // A share of a price means nothing for a spread or a yield near zero.
        bool relative = result.Before.All(exchange => exchange.Price.All(price => price > 0));
        Move[] Moves(StrategyResult strategy) =>
            [
                .. strategy
                    .After.SelectMany(after =>
                        result.Assets.Select(
                            (asset, j) =>
                                new Move(
                                    after.Exchange == result.Exchange ? asset : $"{asset} on {after.Exchange}",
                                    result.Book[j],
                                    result.Before.First(each => each.Exchange == after.Exchange).Price[j],
                                    after.Price[j],
                                    relative
                                )
                        )
                    )
                    .OrderByDescending(move => (Math.Abs(move.Position * (move.After - move.Before)), Math.Abs(move.Size))),
            ];
        Column<Move>[] columns =
        [
            Columns<Move>.Text("", "Asset", move => move.Label),
            Columns<Move>.Number("", "Defaulters' position", CellKind.Count, move => move.Position) with
            {
                Label = move => move.Position.ToString("#,0.##", CultureInfo.InvariantCulture),
            },
            Columns<Move>.Number("", "Price before", CellKind.Figure, move => move.Before),
            Columns<Move>.Number("", "Price after", CellKind.Figure, move => move.After),
            Columns<Move>.Number("", relative ? "Move (%)" : "Move", CellKind.Figure, move => move.Size) with
            {
                Label = move => move.Text,
            },
        ];
        DataTable Table(StrategyResult strategy) =>
            DataTable.Of($"Prices under {Words.Quote(strategy.Name)}", columns, Moves(strategy), Outputs.Report);
        Move[] moves = Moves(trading[0]);
        return new Figure(
            "prices",
            Title,
            $"How prices move under {Words.Quote(trading[0].Name)}{(trading[0].Rank > 1 ? ", the cheapest strategy that trades" : "")}."
                + (
                    moves.Length > DataTable.Largest
                        ? $" The chart shows the {DataTable.Largest} of {Words.Count(moves.Length)} moves that matter most to the book."
                        : ""
                ),
            new BarChart(
                relative ? "Price move (% of the price before)" : "Price move (price units)",
                [new("Price move", Palette.Blue)],
                [.. moves.Take(DataTable.Largest).Select(move => new Bar(move.Label, [move.Size], move.Text))]
            ),
            FirstOpen(trading, Table)
        );
    }

    public static Figure Payers(Resolution result)
    {
        Payer[] payers = ResultTables.Largest(result.Strategies[0].Payers);
        var money = new Money(payers.SelectMany(payer => new[] { payer.MarketCost, payer.CreditCost, payer.Total }));
        Bar Row(string label, double market, double credit, double error) =>
            new(label, [money.Scale(market), money.Scale(credit)], money.Format(market + credit))
            {
                Net = money.Scale(market + credit),
                StandardError = money.Scale(error),
            };
        int shown = payers.Length > DataTable.Largest + 1 ? DataTable.Largest : payers.Length;
        List<Bar> bars =
        [
            .. payers[..shown].Select(payer => Row(payer.Name, payer.MarketCost, payer.CreditCost, payer.StandardError)),
        ];
        if (shown < payers.Length)
        {
            bars.Add(
                Row(
                    $"{Words.Count(payers.Length - shown)} others",
                    payers[shown..].Sum(payer => payer.MarketCost),
                    payers[shown..].Sum(payer => payer.CreditCost),
                    0
                )
            );
        }

        return new Figure(
            "payers",
            "Who pays",
            $"Each participant's part of the FTP of {Words.Quote(result.Strategies[0].Name)}, the largest first. The parts add up to it.",
            new BarChart(money.Axis("Cost"), [new("Market cost", Palette.Blue), new("XVA change", Palette.Green)], [.. bars]),
            FirstOpen(result.Strategies, ResultTables.Report.Payers)
        );
    }

    public static Figure Takers(Resolution result)
    {
        const string Title = "The takers, ranked";
        StrategyResult[] auctions = [.. result.Strategies.Where(strategy => !strategy.Takers.IsEmpty)];
        if (auctions.Length == 0)
        {
            return new Figure(
                "takers",
                Title,
                result.Simulation is null
                    ? "Takers are ranked by credit cost, which is not included here."
                    : "No strategy hands anything to one taker.",
                null
            );
        }

        ImmutableArray<TakerResult> takers = auctions[0].Takers;
        double Risk(TakerResult taker) => result.RankBy == RankBy.AllIn ? taker.TakerRisk : 0;
        var money = new Money(takers.Select(taker => taker.Cost + Risk(taker)));
        return new Figure(
            "takers",
            Title,
            $"What {Words.Quote(auctions[0].Name)} costs the survivors if each member takes the book, the cheapest first.{(takers.Length > DataTable.Largest ? $" The chart shows the best {DataTable.Largest} of {takers.Length}." : "")}",
            new BarChart(
                money.Axis("Cost"),
                [new("XVA change", Palette.Orange), new("Taker's risk", Palette.Vermilion)],
                [
                    .. takers
                        .Take(DataTable.Largest)
                        .Select(t => new Bar(t.Name, [money.Scale(t.Cost), money.Scale(Risk(t))], money.Format(t.Cost + Risk(t)))
                        {
                            Net = money.Scale(t.Cost + Risk(t)),
                            StandardError = money.Scale(t.Change.StandardError),
                        }),
                ]
            ),
            FirstOpen(auctions, ResultTables.Report.Takers)
        );
    }

    /// <summary>Nothing if no strategy auctions in lots.</summary>
    public static IEnumerable<Figure> Auctions(Resolution result)
    {
        StrategyResult[] inLots = [.. result.Strategies.Where(strategy => strategy.Auction is not null)];
        if (inLots is [{ Auction: { } auction } first, ..])
        {
            yield return new Figure(
                "bids",
                "The bids to expect",
                $"Under {Words.Quote(first.Name)}, {AuctionVerdict.Of(auction, Verdict.Unit(result))} Each bidder asks what the next lot adds to its risk and its funding.",
                null,
                FirstOpen(inLots, strategy => ResultTables.Report.Bidders(strategy.Name, strategy.Auction!))
            );
        }
    }

    /// <summary>A table for each of the first few strategies, all but the first folded away.</summary>
    private static DataTable[] FirstOpen(IEnumerable<StrategyResult> strategies, Func<StrategyResult, DataTable> table) =>
        [
            .. strategies
                .Take(1 + OtherStrategies)
                .Select((each, k) => table(each) with { Shown = k == 0 ? DataTable.Largest : 0 }),
        ];

    private sealed record Move(string Label, double Position, double Before, double After, bool Relative)
    {
        public double Size => (After - Before) * (Relative ? 100 / Before : 1);

        public string Text => Relative ? Size.ToString("0.000", CultureInfo.InvariantCulture) : StressVerdict.Short(Size);
    }
}
