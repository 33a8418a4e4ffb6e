using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Replays;
using Closeout.Reports.Charts;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;

namespace Closeout.Reports.Figures;

/// <summary>The first page's answers and the figures of a replay.</summary>
internal static class ReplayFigures
{
    /// <summary>This many of the worst windows have a section each.</summary>
    private const int Opened = 3;

    public static KeyFigure[] Answers(ReplayResult replay)
    {
        var money = Money.Brief(replay.Currency);
        WorstWindow worst = replay.Worst[0];
        KeyFigure[] payers = Decision.Payers(worst.Waterfall, money);
        if (!replay.IsBackTest())
        {
            return [payers[0], payers[1] with { Label = "The survivor that pays most" }];
        }

        KeyFigure level = replay.StressLevel is not null && ReplayVerdict.Judgement(replay) is var (answer, reason)
            ? new("The predicted loss", answer, reason)
            : new("The predicted loss", "No rate is expected", ReplayVerdict.Breaches(replay)[1]);
        return
        [
            level,
            new(
                "Do breaches cluster?",
                replay.Clusters ? "Yes" : "No clear sign",
                ReplayVerdict.Clusters(replay).FirstOrDefault("There is no breach.")
            ),
            new("The worst loss", money.Spell(worst.Window.Loss), ReplayVerdict.Worst(replay)[0]),
            payers[1] with { Label = "The survivor that pays most in that window" },
        ];
    }

    public static Figure[] Of(ReplayResult replay)
    {
        var tables = new ReplayTables(replay, Outputs.Report, DataTable.Longest);
        Figure[] worst = [Worst(replay, tables), .. replay.Worst.Take(Opened).Select((each, k) => Days(each, k, tables))];
        return replay.IsBackTest()
            ? [Time(replay, tables), Alternatives(replay, tables), .. worst]
            : [Time(replay, tables), .. worst, Alternatives(replay, tables)];
    }

    private static Figure Time(ReplayResult replay, ReplayTables tables)
    {
        Money money = tables.Unit;
        DatedLoss Point(ReplayWindow window) =>
            new(window.Start, money.Scale(window.Loss), money.Scale(window.Predicted), window.IsBreach);
        return new Figure(
            "time",
            "Realised and predicted loss through time",
            ReplayVerdict.Windows(replay),
            new TimeChart(money.Axis("Loss"), [.. replay.Windows.Select(Point)]),
            tables.Rates(),
            tables.Breaches() with { Shown = 0 }
        );
    }

    private static Figure Alternatives(ReplayResult replay, ReplayTables tables)
    {
        Money money = tables.Unit;
        Bar Loss(string label, string measure, double loss, bool isPlan) =>
            new(label, isPlan ? [money.Scale(loss), 0] : [0, money.Scale(loss)], money.Format(loss)) { Measure = measure };
        Bar[] bars =
        [
            .. replay.Alternatives.SelectMany(
                (each, k) =>
                    new[]
                    {
                        Loss(each.Name, "mean", each.MeanLoss, k == 0),
                        Loss("", Words.Percent(ReplayAlternative.TailLevel), each.TailLoss, k == 0),
                        Loss("", "worst", each.WorstLoss, k == 0),
                    }
            ),
        ];
        return new Figure(
            "alternatives",
            "The plan and the alternatives, on the same days",
            "Cash is a loss without the market's moves. The last column counts the windows that beat the plan.",
            new BarChart(money.Axis("Loss"), [new("The plan", Palette.Blue), new("An alternative", Palette.Grey)], bars),
            tables.Alternatives()
        );
    }

    private static Figure Worst(ReplayResult replay, ReplayTables tables)
    {
        Money money = tables.Unit;
        Series[] series =
        [
            .. from layer in replay.Worst[0].Waterfall.Layers
            select new Series(LayerRow.Of(layer).Label, WaterfallFigures.Colours[layer.Resource]),
            new("Uncovered", Palette.Vermilion),
        ];
        Bar[] bars =
        [
            .. from worst in replay.Worst
            let paid = LayerRow.WithUncovered(worst.Waterfall).Select(layer => money.Scale(layer.Paid))
            select new Bar(Words.Date(worst.Window.Start), [.. paid], money.Format(worst.Waterfall.Loss)),
        ];
        return new Figure(
            "worst",
            "The worst windows, and who pays",
            ReplayVerdict.Shortfalls(replay)
                + (replay.IsBackTest() ? " Margin and a fund that are modelled follow each window's law." : ""),
            new BarChart(money.Axis("Loss"), series, bars),
            [tables.Worst(), .. replay.Worst.Skip(Opened).Select(worst => tables.Days(worst) with { Shown = 0 })]
        );
    }

    private static Figure Days(WorstWindow worst, int rank, ReplayTables tables)
    {
        Money money = tables.Unit;
        Bar[] bars =
        [
            .. from row in ReplayedDay.WithAuction(worst)
            let market = row.Day?.MarketLoss ?? 0
            select new Bar(row.Date, [money.Scale(market), money.Scale(row.Cash)], money.Format(market + row.Cash)),
        ];
        return new Figure(
            $"worst-{rank + 1}",
            $"The window from {Words.Date(worst.Window.Start)}, day by day",
            string.Join(' ', ReplayVerdict.Of(worst, "This close-out")),
            new BarChart(money.Axis("Loss"), [new("The market's move", Palette.Sky), new("Cash paid", Palette.Slate)], bars),
            [tables.Days(worst), .. tables.Payers(worst).Select(table => rank == 0 ? table : table with { Shown = 0 })]
        );
    }
}
