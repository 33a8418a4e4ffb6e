using Closeout.Equilibria;
using Closeout.Equilibria.Scenarios;
using Closeout.Markets;
using Closeout.Numerics;
using Closeout.Strategies;
using Closeout.Tests.Revaluation;

namespace Closeout.Tests.Equilibria;

/// <summary>The closed form against Newton's method, with a dense block for each hedger.</summary>
public class ProRataTests
{
    private static readonly RiskMeasure[] Measures =
    [
        new ExpectedShortfall(0.9),
        new Entropic(1e-3),
        new StandardDeviation(2),
        new ExpectedShortfall(0.02),
        new StandardDeviation(0.01),
    ];

    /// <summary>
    /// A clearing house that is averse enough hedges in full. Otherwise it keeps some risk, and the form fails.
    /// </summary>
    [Theory]
    [InlineData(0, 0, true)]
    [InlineData(1, 0, true)]
    [InlineData(2, 2, true)]
    [InlineData(0, 2, true)]
    [InlineData(0, 1, false)]
    [InlineData(0, 3, false)]
    [InlineData(1, 4, false)]
    public void WhereItHolds_ItIsNewtonsEquilibrium(int members, int ccp, bool holds)
    {
        Model model = OptionBooks.Random(members + ccp, 8).WithParticipants(each => each with { Risk = Measures[members] });
        var market = new FittedMarket(model, Worker.Serial);
        FittedExchange exchange = market.Exchanges[0];
        Book half = exchange.Positions[0].Times(0.5);
        Book held = exchange.Net.Minus(exchange.Positions[0]);
        Hedger[] hedgers = [.. exchange.Hedgers[1..], market.Solver.FitClearingHouse(Measures[ccp], half)];

        Equilibrium? closed = ProRata.Solve([.. hedgers.Cast<ScenarioHedger>()], held, half, unique: true);
        var newton = new ScenarioSolver((ScenarioLaw)market.Law) { TakesShortcuts = false };
        Equilibrium plain = newton.Solve(hedgers, held, half, default);

        Assert.True(plain.Converged);
        Assert.Equal(holds, closed is not null);
        Assert.Equal(holds, plain.Risks[^1] < 1e-6);
        if (closed is not null)
        {
            // Smoothing leaves Newton's method about seven digits.
            Near(plain.Risks, closed.Risks, 1e-6 * plain.Risks.Sum());
            Near(plain.Price.Values, closed.Price.Values, 1e-6);
            Near(plain.AllUnits(), closed.AllUnits(), 1e-2);
            Near(hedgers.Zip(closed.Positions.Value, (hedger, position) => hedger.Risk(position)), closed.Risks, 1e-8);
            Assert.InRange(closed.Residuals.Value.Clearing, 0, 1e-11);
        }
    }

    [Fact]
    public void PositionsThatDoNotClear_ShowInItsResidual()
    {
        var market = new FittedMarket(OptionBooks.Random(1, options: 8), Worker.Serial);
        FittedExchange exchange = market.Exchanges[0];

        Equilibrium solved = market.Solver.Solve(exchange.Hedgers, Book.Of(10, 3, 7), Book.Of(10, 0, 1), default);

        Assert.Equal(7, solved.Residuals.Value.Clearing, 1e-11);
    }
}
