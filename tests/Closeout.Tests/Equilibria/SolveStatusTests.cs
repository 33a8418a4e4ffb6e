using Closeout.Equilibria;
using Closeout.Equilibria.Scenarios;
using Closeout.Markets;
using Closeout.Numerics;
using Closeout.Tests.Support;

namespace Closeout.Tests.Equilibria;

/// <summary>Each solver reaches each status, and its residuals bear the status out.</summary>
public class SolveStatusTests
{
    [Fact]
    public void RiskSharing_OneMultiplier_ConvergesToTheClosedForm()
    {
        var sharing = RiskSharing.Solve([Hedger(1, 2), Hedger(3, 2)], 3);

        // Σs·θ/√(4 − θ²) = 3 with Σs = 4 gives θ = 1.2.
        Assert.Equal(SolveStatus.Converged, sharing.Status);
        Assert.Equal(1.2, sharing.Theta, 1e-14);
    }

    [Fact]
    public void RiskSharing_TooFewSteps_ReachesTheIterationLimit()
    {
        EllipticalHedger[] hedgers = [Hedger(1, 2), Hedger(30, 3)];

        var cut = RiskSharing.Solve(hedgers, 30, maxSteps: 1);

        Assert.Equal(SolveStatus.IterationLimit, cut.Status);
        Assert.InRange(cut.Shares.Sum(), 1, 29);
        Assert.Equal(SolveStatus.Converged, RiskSharing.Solve(hedgers, 30).Status);
    }

    [Fact]
    public void RiskSharing_AStepThatOverflows_StallsWithFiniteFigures()
    {
        var sharing = RiskSharing.Solve([Hedger(1e-320, 2)], 1);

        Assert.Equal(SolveStatus.Stalled, sharing.Status);
        Assert.True(double.IsFinite(sharing.Theta + sharing.Shares[0]));
    }

    [Fact]
    public void EllipticalSolver_PassesOnAFailure()
    {
        var solver = new EllipticalSolver(new EllipticalLaw(OneAsset()), ConventionRules.Of(Conventions.Standard));
        var member = new Participant("M", new ObservedPosition([0]) { ResidualVolatility = 1e-320 });

        Equilibrium result = solver.Solve([solver.Fit(member, [2], 1)!], [5], CancellationToken.None);

        Assert.Equal(SolveStatus.Stalled, result.Status);
        Assert.Equal(5, result.Residuals.Value.Clearing);
    }

    [Theory]
    [InlineData(CoupledNewton.DefaultStepsPerStage, SolveStatus.Converged)]
    [InlineData(1, SolveStatus.IterationLimit)]
    public void ScenarioSolver_SaysWhetherItsStepsSufficed(int steps, SolveStatus expected)
    {
        var random = new Random(3);
        ImmutableArray<ImmutableArray<double>> payoffs = [.. Enumerable.Range(0, 12).Select(_ => random.Normals(60))];
        var law = new ScenarioLaw(new ScenarioMarket([.. payoffs.Select((_, j) => $"A{j}")], payoffs), Worker.Serial);
        var solver = new ScenarioSolver(law) { StepsPerStage = steps };
        Hedger[] hedgers =
        [
            .. Enumerable
                .Range(0, 8)
                .Select(i => new Participant($"M{i}", new ScenarioReceivable(random.Normals(60, Math.Pow(4, i))))
                {
                    Risk = i % 2 == 0 ? new ExpectedShortfall(0.9) : new Entropic(50),
                })
                .Select(member => solver.Fit(member, law.Mean, 1)!),
        ];

        Equilibrium result = solver.Solve(hedgers, new double[12], CancellationToken.None);

        Assert.Equal(expected, result.Status);
        Assert.Equal(expected == SolveStatus.Converged, result.Residuals.Value.Optimality < 1e-7);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void ScenarioSolver_WhereRoundingExceedsTheTolerance_Stalls(int defaulter)
    {
        var law = new ScenarioLaw((ScenarioMarket)Unconverged.Model.Market, Worker.Serial);
        var solver = new ScenarioSolver(law);
        ImmutableArray<Participant> members = Unconverged.Model.Exchanges[0].Participants;
        Hedger[] survivors = [.. members.RemoveAt(defaulter).Select(member => solver.Fit(member, law.Mean, 1)!)];

        Equilibrium result = solver.Solve(survivors, new double[3], CancellationToken.None);

        Assert.Equal(SolveStatus.Stalled, result.Status);
        Assert.InRange(result.Residuals.Value.Optimality, 1e-6, 1e3);
    }

    [Fact]
    public void UnconvergedModel_ConvergesBeforeTheDefaultAndNotAfter()
    {
        Resolution result = Resolver.Resolve(Unconverged.Model);

        Assert.Equal([true, false], result.Equilibria.Select(each => each.At.Converged));
    }

    private static EllipticalHedger Hedger(double residual, double multiplier) =>
        new(CovarianceFactor.TryOf(OneAsset(), out _)!, [0], 0, residual, 0, multiplier);
}
