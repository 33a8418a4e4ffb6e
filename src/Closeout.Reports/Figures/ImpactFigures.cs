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

    /// <summary>A price that moves by more than this share of itself is taken to be near zero.</summary>
    private const double LargestRelativeMove = 0.25;

    public static Figure Prices(Resolution result)
    {
        const string Title = "Price impact by asset";
        StrategyResult[] trading = [.. RecommendedFirst(result).Where(strategy => !strategy.After.IsEmpty)];
        if (trading.Length == 0)
        {
            return new Figure("prices", Title, "No strategy trades, so no price moves.", null);
        }

        Move[] moves = [.. Moves(result, trading[0]).Take(DataTable.Longest)];

        // A share of a price means nothing for a spread or a yield near zero, or for an option that is nearly worthless.
        bool relative =
            result.Greeks.IsEmpty
            && result.Before.All(exchange => exchange.Price.All(price => price > 0))
            && moves.All(move => Math.Abs(move.Change) < LargestRelativeMove * move.Before);
        double Size(Move move) => move.Change * (relative ? 100 / move.Before : 1);
        string Text(Move move) =>
            relative ? Size(move).ToString("0.000", CultureInfo.InvariantCulture) : StressVerdict.Short(Size(move));
        string Label(Move move) => move.Exchange == result.Exchange ? move.Asset : $"{move.Asset} on {move.Exchange}";
        int Count(StrategyResult strategy) => strategy.After.Length * result.Assets.Length;
        Column<Move>[] columns =
        [
            Columns<Move>.Text("", "Asset", Label),
            Columns<Move>.Number("", "Defaulters' position", CellKind.Count, move => move.Position) with
            {
                Label = move => move.Position.ToString("#,0.##", CultureInfo.InvariantCulture),
            },
            Columns<Move>.Number("", "Price before", CellKind.Figure, move => move.Before),
            Columns<Move>.Number("", "Price after", CellKind.Figure, move => move.After),
            Columns<Move>.Number("", relative ? "Move (%)" : "Move", CellKind.Figure, move => Size(move)) with
            {
                Label = Text,
            },
        ];
        DataTable Table(StrategyResult strategy) =>
            ResultTables
                .Report(null)
                .Top($"Prices under {Words.Quote(strategy.Name)}", columns, Moves(result, strategy), Count(strategy));
        return new Figure(
            "prices",
            Title,
            $"How prices move under {Words.Quote(trading[0].Name)}"
                + (trading[0].Name == result.Recommendation.Choice.Strategy ? "." : ", the cheapest strategy that trades.")
                + " Positions are in units: contracts times any multiplier."
                + (result.Elsewhere.IsEmpty ? "" : " Prices before are those that the other clearing houses' sales leave.")
                + (
                    moves.Length > DataTable.Largest
                        ? $" The chart shows the {DataTable.Largest} of {Words.Count(Count(trading[0]))} moves that matter "
                            + "most to the book."
                        : ""
                ),
            new BarChart(
                relative ? "Price move (% of the price before)" : "Price move (price units)",
                [new("Price move", Palette.Blue)],
                [.. moves.Take(DataTable.Largest).Select(move => new Bar(Label(move), [Size(move)], Text(move)))]
            ),
            FirstOpen(trading, Table)
        );
    }

    public static Figure Payers(Resolution result)
    {
        StrategyResult[] strategies = RecommendedFirst(result);
        Payer[] payers = ResultTables.Largest(strategies[0].Payers);
        var money = new Money(
            payers.SelectMany(payer => new[] { payer.MarketCost, payer.CreditCost, payer.Total }),
            result.Currency
        );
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
            "Who bears the market and credit cost",
            $"Each participant's part of the FTP of {Words.Quote(strategies[0].Name)}, the largest first. "
                + "The parts add up to it. "
                + "This is apart from what members lose in the waterfall.",
            new BarChart(money.Axis("Cost"), [new("Market cost", Palette.Blue), new("XVA change", Palette.Green)], [.. bars]),
            FirstOpen(strategies, ResultTables.Report(money).Payers)
        );
    }

    public static Figure Takers(Resolution result)
    {
        const string Title = "The takers, ranked";
        StrategyResult[] auctions = [.. RecommendedFirst(result).Where(strategy => !strategy.Takers.IsEmpty)];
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

        // The parts of the cost by which the first page recommends, so that the best taker's total is the figure there.
        StrategyResult strategy = auctions[0];
        bool allIn = result.Recommendation.Choice.By != RankBy.Ftp;
        double porting = result.Porting?.Cost ?? 0;
        double trades = ResultTables.BeforeTaker(strategy) - porting + (allIn ? strategy.Basis : 0);
        double[] Parts(TakerResult taker) => [trades, porting, taker.Cost, allIn ? taker.TakerRisk : 0];
        Money money = Verdict.Unit(result);
        Bar Row(TakerResult taker) =>
            new(taker.Name, Array.ConvertAll(Parts(taker), money.Scale), money.Format(Parts(taker).Sum()))
            {
                Net = money.Scale(Parts(taker).Sum()),
                StandardError = money.Scale(taker.Change.StandardError),
            };
        IEnumerable<TakerResult> Sorted(StrategyResult each) =>
            result.RankBy == result.Recommendation.Choice.By
                ? each.Takers
                : each.Takers.OrderBy(taker => taker.Cost + taker.TakerRisk);
        int count = strategy.Takers.Length;
        return new Figure(
            "takers",
            Title,
            $"The {(allIn ? RankBy.AllIn : RankBy.Ftp).Name()} of {Words.Quote(strategy.Name)} if each member takes the "
                + $"book, the best by {result.Recommendation.Choice.By.Name()} first."
                + (result.Porting is null ? "" : $" Each includes {money.Spell(porting)} for porting the defaulters' clients.")
                + (count > DataTable.Largest ? $" The chart shows the best {DataTable.Largest} of {count}." : ""),
            new BarChart(
                money.Axis("Cost"),
                [
                    new("Trades", Palette.Blue),
                    new("Porting", Palette.Purple),
                    new("XVA change", Palette.Orange),
                    new("Taker's risk", Palette.Vermilion),
                ],
                [.. Sorted(strategy).Take(DataTable.Largest).Select(Row)]
            ),
            FirstOpen(auctions, each => ResultTables.Report(money).Takers(each, Sorted(each)))
        );
    }

    public static StrategyResult[] RecommendedFirst(Resolution result) =>
        [.. result.Strategies.OrderBy(strategy => strategy.Name != result.Recommendation.Choice.Strategy)];

    /// <summary>A table for each of the first few strategies, all but the first folded away.</summary>
    public static DataTable[] FirstOpen(IEnumerable<StrategyResult> strategies, Func<StrategyResult, DataTable> table) =>
        [
            .. strategies
                .Take(1 + OtherStrategies)
                .Select((each, k) => table(each) with { Shown = k == 0 ? DataTable.Largest : 0 }),
        ];

    /// <summary>Those that matter most to the book come first.</summary>
    private static IEnumerable<Move> Moves(Resolution result, StrategyResult strategy) =>
        from after in strategy.After
        let before = result.Elsewhere.Select(other => other.After).Concat(result.Before).First(e => e.Exchange == after.Exchange)
        from j in Enumerable.Range(0, result.Assets.Length)
        select new Move(result.Assets[j], after.Exchange, result.Book[j], before.Price[j], after.Price[j]) into move
        orderby Math.Abs(move.Position * move.Change) descending, Math.Abs(move.Change) descending
        select move;

    private sealed record Move(string Asset, string Exchange, double Position, double Before, double After)
    {
        public double Change => After - Before;
    }
}
