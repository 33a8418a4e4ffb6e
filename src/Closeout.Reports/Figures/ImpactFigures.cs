using System.Globalization;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Reports.Charts;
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
        var units = new Money(result.Book);
        DataTable Table(StrategyResult strategy, int rank) =>
            new(
                $"Prices under {Words.Quote(strategy.Name)}",
                ["Asset", units.Title("Defaulters' position"), "Price before", "Price after", relative ? "Move (%)" : "Move"],
                [
                    .. Moves(strategy)
                        .Select(move =>
                            new[]
                            {
                                move.Label,
                                units.Format(move.Position),
                                Words.Number(move.Before),
                                Words.Number(move.After),
                                move.Text,
                            }
                        ),
                ]
            )
            {
                Shown = rank == 0 ? DataTable.Largest : 0,
            };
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
            [.. trading.Take(1 + OtherStrategies).Select(Table)]
        );
    }

    public static Figure Payers(Resolution result)
    {
        static Payer[] Sorted(StrategyResult strategy) => [.. strategy.Payers.OrderByDescending(payer => Math.Abs(payer.Total))];
        static Money Unit(Payer[] payers) =>
            new(payers.SelectMany(payer => new[] { payer.MarketCost, payer.CreditCost, payer.Total }));
        static DataTable Table(StrategyResult strategy)
        {
            Payer[] sorted = Sorted(strategy);
            Money unit = Unit(sorted);
            string[][] rows =
            [
                .. sorted.Select(p =>
                    new[]
                    {
                        p.Name,
                        unit.Format(p.MarketCost),
                        unit.Format(p.CreditCost),
                        unit.Format(p.Total),
                        unit.Error(p.StandardError),
                    }
                ),
            ];
            return new DataTable(
                unit.Title($"Who pays under {Words.Quote(strategy.Name)}"),
                ["Participant", "Market cost", "XVA change", "Total", "Standard error"],
                rows
            )
            {
                Shown = strategy.Rank == 1 ? DataTable.Largest : 0,
            };
        }

        Payer[] payers = Sorted(result.Strategies[0]);
        Money money = Unit(payers);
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
            [.. result.Strategies.Take(1 + OtherStrategies).Select(Table)]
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
                    : "No strategy leaves anything to auction.",
                null
            );
        }

        static DataTable Table(StrategyResult strategy, int rank)
        {
            (Money unit, Money risk) = (
                new Money(strategy.Takers.Select(taker => taker.Cost)),
                new Money(strategy.Takers.Select(taker => taker.TakerRisk))
            );
            return new DataTable(
                $"Takers under {Words.Quote(strategy.Name)}",
                ["Taker", unit.Title("XVA change"), "Standard error", "Its own part", risk.Title("Taker's risk")],
                [
                    .. strategy.Takers.Select(t =>
                        new[]
                        {
                            t.Name + (t.Screened ? " (screened)" : ""),
                            unit.Format(t.Cost),
                            unit.Error(t.Change.StandardError),
                            unit.Format(t.Own.Total),
                            risk.Format(t.TakerRisk),
                        }
                    ),
                ]
            )
            {
                Shown = rank == 0 ? DataTable.Largest : 0,
            };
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
            [.. auctions.Take(1 + OtherStrategies).Select(Table)]
        );
    }

    private sealed record Move(string Label, double Position, double Before, double After, bool Relative)
    {
        public double Size => (After - Before) * (Relative ? 100 / Before : 1);

        public string Text => Relative ? Size.ToString("0.000", CultureInfo.InvariantCulture) : StressVerdict.Short(Size);
    }
}
