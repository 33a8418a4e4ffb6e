using Closeout.Credit;
using Closeout.Markets;
using Closeout.Numerics;
using Closeout.Strategies;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Closeout.Tests.Credit;

public class SimulationTests
{
    private static readonly CreditSettings Rare = Support.Samples.Credit with
    {
        DefaultProbability = 0.02,
        MarginLevel = 0.95,
        FundLevel = 0.98,
        CapitalLevel = 0.9975,
    };

    public static TheoryData<string> Regimes => ["frequent", "rare", "extended"];

    [Theory]
    [MemberData(nameof(Regimes))]
    public void StandardErrors_MatchTheScatterOverSeeds(string regime)
    {
        Model model =
            regime == "extended"
                ? Networks.Random(4)
                : Observed(40, -25, 10, -30, 18, -13, 7, -7) with
                {
                    Strategies = [Liquidate, Auction],
                };
        CreditSettings credit = regime switch
        {
            "frequent" => Support.Samples.Credit with { DefaultProbability = 0.35, CapitalLevel = 0.9975 },
            "rare" => Rare with { DefaultProbability = 0.04 },
            _ => Support.Samples.Credit with { WrongWay = 0.2, SkinInTheGame = 0.1 },
        };
        (double Value, double Error)[][] runs =
        [
            .. Enumerable
                .Range(0, 40)
                .Select(seed =>
                {
                    Resolution result = Resolver.Resolve(model with { Credit = credit with { Seed = seed, Precision = 0.015 } });
                    return result
                        .XvaBefore.Select(firm => (firm.Xva.Kva, firm.KvaStandardError))
                        .Concat(
                            result.Strategies.OrderBy(s => s.Name, StringComparer.Ordinal).Select(s => (s.Ftp, s.StandardError))
                        )
                        .ToArray();
                }),
        ];

        double[] ratios =
        [
            .. Enumerable
                .Range(0, runs[0].Length)
                .Where(k => runs[0][k].Error > 0)
                .Select(k =>
                    runs.Select(run => run[k].Value).StandardDeviation() / runs.Select(run => run[k].Error).RootMeanSquare()
                ),
        ];

        // A scatter over 40 seeds is itself good to 11%.
        Assert.True(ratios.Length >= 8);
        Assert.All(ratios, ratio => Assert.InRange(ratio, 0.6, 1.45));
        Assert.InRange(ratios.Average(), 0.78, 1.22);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.26)]
    [InlineData(0.3)]
    [InlineData(0.97)]
    public void Cva_MatchesEnumerationOfEveryDefaultSet(double correlation)
    {
        double[] positions = [4000, -0.01, -2500, -1499.99, 0];
        Model model = Observed(positions) with
        {
            Strategies = [Liquidate],
            Credit = Support.Samples.Credit with { Correlation = correlation, Collateral = false, Precision = 0.5 },
        };

        ImmutableArray<FirmXva> firms = Resolver.Resolve(model).XvaBefore;

        // Without collateral a default costs E[loss⁺] = |q|σ/√(2π), and shares go by |q|.
        double Given(double factor, int firm)
        {
            double p = Normal.CDF(
                0,
                1,
                (Normal.InvCDF(0, 1, 0.15) - (Math.Sqrt(correlation) * factor)) / Math.Sqrt(1 - correlation)
            );
            return Enumerable
                .Range(0, 16)
                .Where(set => (set & (1 << firm)) == 0)
                .Sum(set =>
                {
                    double gone = Enumerable.Range(0, 4).Where(i => (set & (1 << i)) != 0).Sum(i => Math.Abs(positions[i]));
                    return Math.Pow(p, int.PopCount(set))
                        * Math.Pow(1 - p, 4 - int.PopCount(set))
                        * Math.Abs(positions[firm])
                        / (8000 - gone)
                        * gone
                        * 2
                        / Constants.Sqrt2Pi;
                });
        }

        // Quadrature is promised to 0.1%, and does far better.
        Assert.All(
            Enumerable.Range(0, 4),
            firm =>
                Assert.Equal(
                    1,
                    firms[firm].Xva.Cva
                        / (Integrate.GaussLegendre(z => Normal.PDF(0, 1, z) * Given(z, firm), -8, 8, 1024) / 0.85),
                    2e-5
                )
        );
        Assert.Equal(0, firms[4].Xva.Total);
    }

    [Theory]
    [InlineData(0.6)]
    [InlineData(-1.0)]
    [InlineData(1.0)]
    public void LossOfTwoAccounts_MatchesDirectIntegration(double correlation)
    {
        var law = new EllipticalLaw(
            new EllipticalMarket(
                ["A", "B"],
                [0, 0],
                [
                    [1, 0],
                    [0, 1],
                ]
            )
        );
        double across = Math.Sqrt(1 - (correlation * correlation));

        double actual = law.Loss([2, 0]).ExpectedLoss(-1.5, law.Loss([correlation, across]), 0.2, 0.9);

        double expected = Integrate.OnRectangle(
            (x, y) =>
                Normal.PDF(0, 1, x)
                * Normal.PDF(0, 1, y)
                * Math.Max(0, Math.Max(0, (2 * x) - 1.5) + Math.Max(0, (correlation * x) + (across * y) + 0.2) - 0.9),
            -8,
            8,
            -8,
            8,
            1024
        );
        Assert.Equal(1, actual / expected, 3e-4);
    }

    [Fact]
    public void LossRarerThanTheTail_HasAnExactCapital()
    {
        Resolution result = Resolver.Resolve(Observed(40, -25, -15) with { Credit = Rare with { DefaultProbability = 0.001 } });

        Assert.All(
            result.XvaBefore,
            firm => Assert.Equal((399.0 / 11, 0), (Math.Round(firm.Xva.Kva / firm.Xva.Cva * 11, 8) / 11, firm.KvaStandardError))
        );
    }

    [Fact]
    public void DefaultFund_CoversTheLargestAndIsSharedInProportion()
    {
        var market = new FittedMarket(Observed(40, -25, -15), Worker.Serial);

        double[] contributions = DefaultFund.Contributions(CreditState.Before(market).Exchanges[0], 0.9, 0.99, 2);

        double fund = 65 * 2 * (Normal.InvCDF(0, 1, 0.99) - Normal.InvCDF(0, 1, 0.9));
        Near([fund * 40 / 80, fund * 25 / 80, fund * 15 / 80], contributions, 1e-10);
    }

    [Fact]
    public void ThreadCount_NeverChangesAFigure()
    {
        Model model = Networks.Random(4) with { Credit = Support.Samples.Credit with { Precision = 0.02 } };

        string[] results =
        [
            .. new[] { 1, 2, 7 }.Select(threads =>
                System.Text.Json.JsonSerializer.Serialize(Resolver.Resolve(model, new() { Threads = threads }))
            ),
        ];

        Assert.Single(results.Distinct());
    }

    [Fact]
    public void UnitsOfMoney_ScaleEveryCreditCost()
    {
        Resolution Run(double unit) =>
            Resolver.Resolve(
                Observed(40 * unit, -25 * unit, -15 * unit) with
                {
                    Strategies = [Liquidate, Auction],
                    Credit = Support.Samples.Credit,
                }
            );

        // The same paths are drawn, so only rounding differs.
        Near(Run(1).Strategies.Select(s => s.AllIn), Run(1e9).Strategies.Select(s => s.AllIn / 1e9), 1e-7);
    }

    [Fact]
    public void TheCapOnPaths_StopsTheSimulationWithAWarning()
    {
        Resolution result = Resolver.Resolve(
            Observed(40, -25, -15) with
            {
                Credit = Support.Samples.Credit with { Precision = 1e-5, MaxPaths = 10_000 },
            }
        );

        Assert.Equal((false, 8192), (result.Simulation!.Converged, result.Simulation.Paths));
        Assert.Contains("stopped at the cap of 10,000 paths", result.Warnings.Single(), StringComparison.Ordinal);
    }

    [Fact]
    public void NobodyCanDefault_XvaIsZero()
    {
        Resolution result = Resolver.Resolve(
            Observed(40, -25, -15) with
            {
                Credit = Support.Samples.Credit with { DefaultProbability = 0 },
            }
        );

        Assert.All(result.Strategies, strategy => Assert.Equal((0, 0), (strategy.CreditCost, strategy.StandardError)));
    }

    [Fact]
    public void Cancellation_StopsALongSimulation()
    {
        using var stop = new CancellationTokenSource();
        Model model = Observed(40, -25, -15) with
        {
            Credit = Support.Samples.Credit with { Precision = 1e-5, MaxPaths = 1L << 36 },
        };

        Assert.Throws<OperationCanceledException>(() =>
            Resolver.Resolve(model, new() { Progress = new StopWhenSimulating(stop) }, stop.Token)
        );
    }

    private sealed class StopWhenSimulating(CancellationTokenSource stop) : IProgress<WorkProgress>
    {
        public void Report(WorkProgress value)
        {
            if (value.Stage.StartsWith("Simulating", StringComparison.Ordinal))
            {
                stop.Cancel();
            }
        }
    }
}
