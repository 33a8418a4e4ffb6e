using Closeout.Stress;

namespace Closeout.Tests.Stress;

/// <summary>A scale on a scenario market multiplies every move about the weighted mean.</summary>
public class VolatilityScaleTests
{
    private const double Scale = 3;

    private static readonly ImmutableArray<double> Weights = [1, 2, 3, 2, 1, 1];

    [Fact]
    public void OnScenarios_ItIsTheSameAsAWiderTable()
    {
        Model plain = Build(1);

        double[] scaled = Figures(plain with { Market = plain.Market with { VolatilityScale = Scale } });

        Near(Figures(Build(Scale)), scaled, 1e-6);

        // Every risk measure here is homogeneous, so every amount grows with the scale.
        Near(Figures(plain).Select(figure => Scale * figure), scaled, 1e-6);
        Assert.All(scaled, figure => Assert.True(figure > 0.1));
    }

    private static double[] Figures(Model model)
    {
        WaterfallResult result = Waterfall.Run(model);
        StrategyResult only = result.Resolution.Strategies[0];
        return [only.MarketCost, only.CashCost, result.StressLoss, result.Layers[0].Available];
    }

    /// <summary>Every kind of exposure, with each column spread about its mean by hand.</summary>
    private static Model Build(double spread)
    {
        ImmutableArray<double> Column(params double[] values)
        {
            double mean = Dot(values, Weights) / Weights.Sum();
            return [.. values.Select(value => mean + (spread * (value - mean)))];
        }

        static Participant Hedger(string name, Exposure exposure) => new(name, exposure) { Risk = new StandardDeviation(2) };
        Participant[] members =
        [
            Hedger("M0", new ScenarioReceivable(Column(-30, -8, 5, 12, 40, -2))),
            Hedger("M1", new ScenarioReceivable(Column(25, 1, 6, -14, -20, 9))),
            Hedger("M2", new OtcBook([new OtcCounterparty("C", new ScenarioReceivable(Column(11, 15, -7, 3, -18, -4)))])),
        ];
        var market = new ScenarioMarket(["P"], [Column(94, 98, 100, 103, 108, 101)]) { Weights = Weights };
        return new Model(market, [new Exchange("D", [.. members])], new DefaultEvent("D", ["M0"]))
        {
            Outsiders = [Hedger("Guest", new ScenarioReceivable(Column(2, -3, 1, 4, -5, 0)))],
            Strategies = [Liquidate with { Invite = ["Guest"] }],
        };
    }
}
