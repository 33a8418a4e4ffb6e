using MathNet.Numerics.LinearAlgebra;

namespace Closeout.Tests.Paper;

/// <summary>
/// The paper's formulas for entropic hedgers, which share no step with the scalar equation. Tolerances are rounding.
/// </summary>
public class ClosedFormTests
{
    public static TheoryData<int> Cases => Seeds(10);

    [Theory]
    [MemberData(nameof(Cases))]
    public void Proposition41_LiquidationAmongSurvivors(int seed)
    {
        var market = new Entropics(seed);

        StrategyResult strategy = Resolver.Resolve(market.Model).Strategy("liquidate");

        double aversion = 1 / market.Tolerances[1..].Sum();
        Assert.Equal(0.5 * aversion * (market.Book * market.Gamma * market.Book), strategy.MarketCost, 1e-10);
        Assert.Equal(0, strategy.LiquidityCost, 1e-10);
        Near(market.Price - (aversion * (market.Gamma * market.Book)), strategy.After[0].Price, 1e-10);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Proposition41_LiquidationWithAnOutsider(int seed)
    {
        var market = new Entropics(seed);
        MomentReceivable guest = Receivable(new Random(-seed - 100), (EllipticalMarket)market.Model.Market);
        const double GuestAversion = 0.7;
        Model model = market.Model with
        {
            Outsiders = [new Participant("Guest", guest) { Risk = new Entropic(GuestAversion) }],
            Strategies = [Liquidate with { Invite = ["Guest"] }],
        };

        double cost = Resolver.Resolve(model).Strategies[0].MarketCost;

        // The form in the proposition's proof, with Δq from its post-default positions.
        Vector<double>[] covariances = [.. market.Covariances[1..], Vector<double>.Build.DenseOfEnumerable(guest.Covariance)];
        double[] tolerances = [.. market.Tolerances[1..], 1 / GuestAversion];
        Vector<double> total = covariances.Aggregate((a, b) => a + b);
        double expected = -market.Aversion * (market.Book * market.Total);
        for (int i = 0; i < covariances.Length; i++)
        {
            Vector<double> before = i + 1 < covariances.Length ? market.Position(i + 1) : 0 * total;
            Vector<double> change = market.Gamma.Solve((tolerances[i] / tolerances.Sum() * total) - covariances[i]) - before;
            expected += change * (covariances[i] + (market.Gamma * (before + (0.5 * change)))) / tolerances[i];
        }

        Assert.Equal(expected, cost, 1e-10);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Proposition42_Hedging(int seed)
    {
        var market = new Entropics(seed);
        const double Ccp = 1.3;

        StrategyResult strategy = Resolver.Resolve(market.Model with { CcpRisk = new Entropic(Ccp) }).Strategy("hedge");

        (double before, double after) = (market.Aversion, 1 / (market.Tolerances[1..].Sum() + (1 / Ccp)));
        double expected =
            (before * before * (after - Ccp) / (2 * Ccp * Ccp) * (market.Total * market.Gamma.Solve(market.Total)))
            + (after / 2 * (market.Book * market.Gamma * market.Book))
            - (after * before / Ccp * (market.Book * market.Total));
        Assert.Equal(expected, strategy.MarketCost, 1e-10);
        Assert.Equal(
            -market.Book * (market.Price - Vector<double>.Build.DenseOfEnumerable(strategy.After[0].Price)),
            strategy.LiquidityCost,
            1e-10
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(300)]
    public void WorkedExample_WithAndWithoutAnOutsider(int n)
    {
        const double Rho = 1.5,
            Delta = 0.3,
            Guest = -0.1,
            Variance = 0.04;
        Participant Hedger(string name, double covariance) =>
            new(name, new MomentReceivable(9, [covariance])) { Risk = new Entropic(Rho) };
        ImmutableArray<Participant> members =
        [
            .. Enumerable
                .Range(1, n + 1)
                .Select(i =>
                    Hedger(
                        $"M{i}",
                        i == n ? Delta
                            : i > n ? -Delta
                            : 0
                    )
                ),
        ];

        Resolution result = Resolver.Resolve(
            new Model(OneAsset(), [new Exchange("D", members)], new DefaultEvent("D", [$"M{n + 1}"]))
            {
                Outsiders = [Hedger("Guest", Guest)],
                Strategies = [Liquidate, new Strategy("guest", StrategyType.Liquidate) { Invite = ["Guest"] }],
            }
        );

        Assert.Equal(Rho * Delta * Delta / (2 * n * Variance), result.Strategy("liquidate").MarketCost, 1e-9);
        Assert.Equal(2 - (Rho * Delta / n), result.Strategy("liquidate").After[0].Price[0], 1e-12);
        Assert.Equal(2 - (Rho * (Delta + Guest) / (n + 1)), result.Strategy("guest").After[0].Price[0], 1e-12);

        // The paper misprints the first term as twice this.
        Assert.Equal(
            Rho * ((Delta * Delta) + (2 * Delta * Guest) - (n * Guest * Guest)) / (2 * Variance * (n + 1)),
            result.Strategy("guest").MarketCost,
            1e-9
        );
    }

    /// <summary>A random entropic market, whose first member defaults, with its equilibrium in closed form.</summary>
    private sealed class Entropics
    {
        public Entropics(int seed)
        {
            var random = new Random(seed);
            EllipticalMarket market = Market(random, 3);
            MomentReceivable[] receivables = [.. Enumerable.Range(0, 6).Select(_ => Receivable(random, market))];
            Tolerances = Array.ConvertAll(receivables, _ => random.Between(0.5, 3));
            Covariances = Array.ConvertAll(receivables, each => Vector<double>.Build.DenseOfEnumerable(each.Covariance));
            Gamma = Matrix<double>.Build.Dense(3, 3, (j, k) => market.Covariance[j][k]);
            Price = Vector<double>.Build.DenseOfEnumerable(market.Mean) - (Aversion * Total);
            Exchange exchange = new(
                "D",
                [.. receivables.Select((each, i) => new Participant($"M{i}", each) { Risk = new Entropic(1 / Tolerances[i]) })]
            );
            Model = new Model(market, [exchange], new DefaultEvent("D", ["M0"]));
        }

        public Model Model { get; }

        public double[] Tolerances { get; }

        public Vector<double>[] Covariances { get; }

        public Matrix<double> Gamma { get; }

        public Vector<double> Price { get; }

        public double Aversion => 1 / Tolerances.Sum();

        public Vector<double> Total => Covariances.Aggregate((a, b) => a + b);

        public Vector<double> Book => Position(0);

        public Vector<double> Position(int i) => Gamma.Solve((Aversion * Tolerances[i] * Total) - Covariances[i]);
    }
}
