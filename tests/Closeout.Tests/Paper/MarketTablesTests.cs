namespace Closeout.Tests.Paper;

/// <summary>
/// The paper's printed positions, prices and market costs. It prints two decimals, sometimes cut and not rounded.
/// </summary>
public class MarketTablesTests
{
    private const double Printed = 0.0101;

    private static readonly double[] ShortfallAfter =
    [
        -1.28,
        2.24,
        -3.84,
        4.48,
        -6.40,
        6.72,
        -8.96,
        8.96,
        -11.52,
        11.20,
        -14.08,
        13.44,
        -16.64,
        15.68,
    ];

    [Fact]
    public void Entropic_Liquidation()
    {
        Resolution result = Resolver.Resolve(Support.Samples.Paper(new Entropic(1)));
        StrategyResult strategy = result.Strategy("liquidate");

        Near(
            [-0.56, 3.04, -2.96, 5.44, -5.36, 7.84, -7.76, 10.24, -10.16, 12.64, -12.56, 15.04, -14.96, 17.44, -17.36],
            Positions(result.Before[0]),
            1e-9
        );
        Near([-1.8, 1.8, -4.2, 4.2, -6.6, 6.6, -9, 9, -11.4, 11.4, -13.8, 13.8, -16.2, 16.2], Positions(strategy.After[0]), 1e-9);
        Near(
            [1.97, 2.02, 0.43, 0],
            [result.Before[0].Price[0], strategy.After[0].Price[0], strategy.MarketCost, strategy.LiquidityCost],
            Printed
        );
        Near(
            [0.09, -0.09, 0.21, -0.21, 0.33, -0.33, 0.45, -0.45, 0.56, -0.56, 0.68, -0.68, 0.80, -0.80],
            strategy.Participants.Select(p => p.LiquidityCost),
            Printed
        );

        // The paper prints the second of these to one decimal.
        Near(
            [-0.06, 0.12, -0.18, 0.24, -0.30, 0.36, -0.42, 0.48, -0.53, 0.60, -0.65, 0.72, -0.77, 0.83],
            strategy.Participants.Select(p => p.RiskChange),
            Printed
        );
    }

    [Fact]
    public void Entropic_Hedging()
    {
        StrategyResult strategy = Resolver.Resolve(Support.Samples.Paper(new Entropic(1))).Strategy("hedge");

        Near(
            [-1.76, 1.84, -4.16, 4.24, -6.56, 6.64, -8.96, 9.04, -11.36, 11.44, -13.76, 13.84, -16.16, 16.24, 16.80],
            Positions(strategy.After[0]),
            Printed
        );
        Near([2.02, 0.42, -0.83], [strategy.After[0].Price[0], strategy.MarketCost, strategy.LiquidityCost], Printed);
        Near(
            [0.03, -0.15, 0.14, -0.26, 0.26, -0.38, 0.37, -0.49, 0.49, -0.61, 0.60, -0.72, 0.72, -0.84, 0],
            strategy.Participants.Select(p => p.LiquidityCost),
            Printed
        );
        Near(
            [-0.06, 0.12, -0.17, 0.23, -0.29, 0.35, -0.40, 0.46, -0.52, 0.58, -0.63, 0.69, -0.75, 0.81, 0.83],
            strategy.Participants.Select(p => p.RiskChange),
            Printed
        );
    }

    [Fact]
    public void Shortfall_LiquidationAndHedging()
    {
        Resolution result = Resolver.Resolve(Support.Samples.Paper(new ExpectedShortfall(0.975)));
        (StrategyResult liquidate, StrategyResult hedge) = (result.Strategy("liquidate"), result.Strategy("hedge"));
        double[] riskChanges = [-0.10, 0.20, -0.30, 0.40, -0.50, 0.60, -0.70, 0.80, -0.89, 0.99, -1.09, 1.19, -1.29, 1.39];

        Near(
            [-1.12, 2.56, -3.36, 5.12, -5.60, 7.68, -7.84, 10.24, -10.08, 12.80, -12.32, 15.36, -14.56, 17.92, -16.80],
            Positions(result.Before[0]),
            1e-9
        );
        Near(ShortfallAfter, Positions(liquidate.After[0]), 1e-9);
        Near([.. ShortfallAfter, 16.80], Positions(hedge.After[0]), 1e-9);
        Near(
            [1.96, 2.04, 0.69, 0.69, -1.39],
            [result.Before[0].Price[0], hedge.After[0].Price[0], liquidate.MarketCost, hedge.MarketCost, hedge.LiquidityCost],
            Printed
        );
        Near(
            [0.11, -0.18, 0.32, -0.37, 0.53, -0.56, 0.74, -0.74, 0.95, -0.93, 1.167, -1.11, 1.38, -1.30],
            liquidate.Participants.Select(p => p.LiquidityCost),
            Printed
        );
        Near(
            [0.09, -0.21, 0.28, -0.42, 0.46, -0.64, 0.65, -0.85, 0.84, -1.06, 1.02, -1.27, 1.21, -1.48, 0],
            hedge.Participants.Select(p => p.LiquidityCost),
            Printed
        );
        Near(riskChanges, liquidate.Participants.Select(p => p.RiskChange), Printed);
        Near([.. riskChanges, 1.39], hedge.Participants.Select(p => p.RiskChange), Printed);
    }

    [Theory]
    [InlineData(Conventions.Published, 1.066)]
    [InlineData(Conventions.Standard, 0.826)]
    public void Student_KeepsThePositionsAndScalesTheCost(Conventions conventions, double cost)
    {
        Model model = Support.Samples.Paper(new ExpectedShortfall(0.975)) with
        {
            Market = OneAsset() with { DegreesOfFreedom = 2.5 },
            Conventions = conventions,
        };

        StrategyResult strategy = Resolver.Resolve(model).Strategy("liquidate");

        Near(ShortfallAfter, Positions(strategy.After[0]), 1e-9);
        Assert.Equal(cost, strategy.MarketCost, 1e-3);
    }

    private static IEnumerable<double> Positions(ExchangeEquilibrium equilibrium) =>
        equilibrium.Positions.Select(holding => holding.Position[0]);
}
