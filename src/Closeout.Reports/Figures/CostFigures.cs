using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Reports.Charts;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;
using Closeout.Resolutions;

namespace Closeout.Reports.Figures;

/// <summary>The figures that compare strategies.</summary>
internal static class CostFigures
{
    public static Figure Strategies(Resolution result)
    {
        Money money = Verdict.Unit(result);
        Series[] series =
        [
            new("Liquidity cost", Palette.Blue),
            new("Risk change", Palette.Sky),
            new("XVA change", Palette.Green),
            new("Porting and auction", Palette.Orange),
            new("FTP", Palette.Grey),
            new("Basis", Palette.Purple),
            new("Taker's risk", Palette.Vermilion),
            new("Cash", Palette.Slate),
        ];
        Bar Row(string label, string measure, double[] parts, double net, double error) =>
            new(label, Array.ConvertAll(parts, money.Scale), money.Format(net))
            {
                Measure = measure,
                Net = money.Scale(net),
                StandardError = money.Scale(error),
            };
        StrategyResult[][] groups = Ties.Groups(result.Strategies, Ties.Same);
        var tables = ResultTables.Report(money);
        Bar[] Rows(StrategyResult s, int tied) =>
            [
                Row(
                    s.Name + (tied > 0 ? $" and {tied} more" : ""),
                    "FTP",
                    [s.LiquidityCost, s.RiskChange, s.XvaChange, s.AuctionCost, 0, 0, 0, 0],
                    s.Ftp,
                    s.StandardError
                ),
                Row("", "all-in", [0, 0, 0, 0, s.Ftp, s.Basis, s.TakerRisk, 0], s.AllIn, s.StandardError),
                Row("", "cash", [0, 0, 0, 0, 0, 0, 0, s.CashCost], s.CashCost, 0),
            ];
        Bar[] bars = [.. groups.Take(DataTable.Largest).SelectMany(group => Rows(group[0], group.Length - 1))];
        return new Figure(
            "strategies",
            result.Plan is null ? "What each strategy costs" : "What each strategy would cost with no screen",
            $"Cheapest first, by {result.RankBy.Name()}. The FTP is the market cost (liquidity and risk change) plus the "
                + "credit cost. "
                + "The all-in cost adds the basis between exchanges and the risk that a taker is left with. "
                + "Cash is what the clearing house itself pays. A negative cost is a gain."
                + (
                    groups.Length < result.Strategies.Length
                        ? " Strategies that tie exactly share a row, whose parts are those of the first."
                        : ""
                ),
            new BarChart(money.Axis("Cost"), series, bars),
            tables.Strategies(result, "Costs"),
            tables.Recommended(result),
            tables.Elsewhere(result)
        );
    }

    public static Figure Fractions(Analysis analysis)
    {
        ImmutableArray<double> fractions = analysis.Fractions.Fractions;
        Costs[] costs = [.. analysis.Fractions.Costs];
        var money = new Money(
            costs.SelectMany(cost => new[] { cost.MarketCost, cost.Ftp, cost.AllIn, cost.CashCost }),
            analysis.Resolution.Currency
        );
        Line Curve(string name, string colour, string dashes, Func<Costs, double> value, bool simulated) =>
            new(
                new Series(name, colour),
                dashes,
                [
                    .. fractions.Zip(costs, (fraction, cost) =>
                        new Point(100 * fraction, money.Scale(value(cost)), simulated ? money.Scale(cost.StandardError) : 0)
                    ),
                ]
            );
        bool Differ(Func<Costs, double> a, Func<Costs, double> b) =>
            costs.Any(cost => money.Format(a(cost)) != money.Format(b(cost)));
        (bool market, bool allIn) = (Differ(c => c.MarketCost, c => c.Ftp), Differ(c => c.AllIn, c => c.Ftp));
        (double cheapest, Costs least) = fractions.Zip(costs).MinBy(point => point.Second.By(analysis.Resolution.RankBy));
        bool flat = !Differ(c => c.By(analysis.Resolution.RankBy), _ => least.By(analysis.Resolution.RankBy));
        return new Figure(
            "fraction",
            "Cost against the fraction liquidated",
            $"The clearing house sells this share of the book on {Words.Quote(analysis.Resolution.Exchange)}, "
                + "and hedges the rest. "
                + (
                    flat
                        ? "The cost is the same at every share: the hedge moves the market exactly as a sale would."
                        : $"The least {analysis.Resolution.RankBy.Name()} shown is at {Words.Percent(cheapest)}."
                )
                + (
                    analysis.Resolution.Simulation is null
                        ? ""
                        : " These points share paths of their own, so they may differ from the strategies above by the "
                            + "simulation error."
                ),
            new LineChart(
                money.Axis("Cost"),
                "Share of the book liquidated (%)",
                [
                    Curve(allIn ? "FTP" : "FTP and all-in cost", Palette.Blue, "", c => c.Ftp, true),
                    .. allIn ? [Curve("All-in cost", Palette.Vermilion, "8 4", c => c.AllIn, true)] : Array.Empty<Line>(),
                    Curve("Cash", Palette.Slate, "12 3 2 3", c => c.CashCost, false),
                    .. market ? [Curve("Market cost", Palette.Green, "2 4", c => c.MarketCost, false)] : Array.Empty<Line>(),
                ]
            ),
            DataTable.Of(
                "Cost by share liquidated",
                [StressColumns.Costs[0] with { Heading = "Liquidated" }, .. StressColumns.Costs[1..]],
                fractions.Zip(costs, (fraction, each) => new NamedCosts(Words.Percent(fraction), each)),
                Outputs.Report,
                money
            )
        );
    }
}
