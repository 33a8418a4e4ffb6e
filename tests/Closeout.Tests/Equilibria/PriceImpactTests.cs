using Closeout.Equilibria;
using Closeout.Equilibria.Scenarios;
using Closeout.Markets;
using Closeout.Numerics;
using Closeout.Strategies;

namespace Closeout.Tests.Equilibria;

public class PriceImpactTests
{
    [Theory]
    [InlineData(true, 0, 12)]
    [InlineData(true, 0.05, 12)]
    [InlineData(true, 0.05, 1e-6)]
    [InlineData(true, 0, 1e7)]
    [InlineData(false, 0, 12)]
    public void OnScenarios_HedgersFittedAfreshAtTheDepthFound_MoveThePriceAsGiven(bool observed, double premium, double quantity)
    {
        var random = new Random(4);
        var market = new ScenarioMarket(["A", "B"], [random.Normals(80), random.Normals(80)]);
        var law = new ScenarioLaw(market, Worker.Serial);
        ImmutableArray<double>[] positions = [[3, -1], [-5, 4], [2, -3]];
        RiskMeasure[] risks = [new ExpectedShortfall(0.9), new Entropic(0.2), new StandardDeviation(2)];
        Participant Member(int i) =>
            new($"M{i}", observed ? new ObservedPosition(positions[i]) : new ScenarioReceivable(random.Normals(80, 3)))
            {
                Risk = risks[i],
            };
        var exchange = new Exchange("D", [Member(0), Member(1), Member(2)])
        {
            Price = premium == 0 ? [] : [law.Mean[0] - premium, law.Mean[1]],
            PriceImpact = new PriceImpact("B", quantity, 0.3),
        };
        var model = new Model(market, [exchange], new DefaultEvent("D", ["M0"]));
        var counted = new CountingSolver(new ScenarioSolver(law));

        double depth = DepthCalibration.Match(model, 0, counted, Worker.Serial);

        var plain = new ScenarioSolver(law) { TakesShortcuts = false };
        double[] price = premium == 0 ? law.Mean : [.. exchange.Price];
        Hedger[] hedgers = [.. exchange.Participants.Select(member => plain.Fit(member, price, depth)!)];
        double Price(double sold) => plain.Solve(hedgers, [0, sold], CancellationToken.None).Price.Values[1];
        Assert.Equal(0.3, Price(0) - Price(quantity), 1e-7);
        Assert.InRange(counted.Fits, 3, observed ? 6 : 120);
    }

    [Theory]
    [InlineData(0, 2)]
    [InlineData(2, 0)]
    public void Crossing_OfASmoothFunction_IsFoundInFewSteps(double fails, double holds)
    {
        int calls = 0;
        double Excess(double x)
        {
            calls++;
            return Math.Sign(holds - fails) * (Math.Exp(x) - 3);
        }

        double found = Bisection.Crossing(fails, holds, 1e-11, Excess);

        Assert.InRange(calls, 1, 14);
        Assert.Equal(Math.Log(3), found, 1e-11);
        Assert.True(Excess(found) >= 0);
    }

    [Fact]
    public void Crossing_OfAJump_IsOnTheSideThatHolds() =>
        Assert.InRange(Bisection.Crossing(1, 0, 1e-11, x => x <= 0.3 ? 5 : -1), 0.3 - 1e-11, 0.3);

    private sealed class CountingSolver(IEquilibriumSolver solver) : IEquilibriumSolver
    {
        public int Fits { get; private set; }

        public MarketLaw Law => solver.Law;

        public IReadOnlyList<Warning> Warnings => solver.Warnings;

        public Hedger? Fit(Participant participant, Book? observed, Prices price, double depth, double? volatility)
        {
            Fits++;
            return solver.Fit(participant, observed, price, depth);
        }

        public Hedger FitClearingHouse(RiskMeasure risk, Book book) => solver.FitClearingHouse(risk, book);

        public Equilibrium Solve(IReadOnlyList<Hedger> hedgers, Book held, Book added, CancellationToken cancellation) =>
            solver.Solve(hedgers, held, added, cancellation);

        public Equilibrium Observed(IReadOnlyList<Hedger> hedgers, Book[] positions, Prices price) =>
            solver.Observed(hedgers, positions, price);
    }
}
