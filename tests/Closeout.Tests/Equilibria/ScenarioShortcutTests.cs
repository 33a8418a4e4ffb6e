using Closeout.Equilibria;
using Closeout.Equilibria.Scenarios;
using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Tests.Equilibria;

/// <summary>Groups, lone blocks and the scenarios' space, against one dense Newton block for each hedger.</summary>
public class ScenarioShortcutTests
{
    private static readonly RiskMeasure[] Measures =
    [
        new ExpectedShortfall(0.9),
        new Entropic(0.05),
        new ExpectedShortfall(0.75),
        new StandardDeviation(2),
    ];

    public static TheoryData<int> Cases => Seeds(48);

    /// <summary>
    /// The seed sets the number of risk measures, whether the market is complete, and whether there are receivables.
    /// </summary>
    [Theory]
    [MemberData(nameof(Cases))]
    public void Shortcuts_GiveThePlainEquilibrium(int seed)
    {
        var random = new Random(seed);
        int measures = 1 + (seed % 4);
        bool complete = seed / 4 % 2 == 0;
        bool observed = seed / 8 % 3 > 0;
        ScenarioLaw law = Table(random, complete ? 14 : 60, complete ? 20 : 6);
        var solver = new ScenarioSolver(law);
        double[] book = [.. random.Normals(law.Mean.Length, 3)];
        Hedger[] hedgers =
        [
            .. Enumerable.Range(0, 9).Select(i => solver.Fit(Member(random, law, i, measures, observed), law.Mean, 1)!),
            solver.FitClearingHouse(Measures[random.Next(measures)], new Book(book)),
        ];
        double[] total = [.. random.Normals(book.Length)];

        Equilibrium fast = solver.Solve(hedgers, total, CancellationToken.None);
        Equilibrium plain = new ScenarioSolver(law) { TakesShortcuts = false }.Solve(hedgers, total, CancellationToken.None);

        Assert.Equal((SolveStatus.Converged, SolveStatus.Converged), (fast.Status, plain.Status));
        Assert.Equal(plain.Risks.Sum(), fast.Risks.Sum(), fast.Accuracy + plain.Accuracy);
        Assert.InRange(fast.Residuals.Value.Clearing, 0, 1e-9);
        Assert.Equal((plain.PositionsUnique, plain.PriceUnique), (fast.PositionsUnique, fast.PriceUnique));

        // Each risk is that of the position returned, to rounding. Smoothing leaves about seven digits of the rest.
        Near(hedgers.Select((hedger, i) => hedger.Risk(fast.Positions.Value[i])), fast.Risks, 1e-11 * fast.Risks.Sum());
        if (plain.PriceUnique)
        {
            Near(plain.Price.Values, fast.Price.Values, 1e-6);
        }

        if (plain.PositionsUnique)
        {
            Near(plain.AllUnits(), fast.AllUnits(), 1e-5);
        }
    }

    [Theory]
    [InlineData(60, 6, 0)]
    [InlineData(60, 6, 0.15)]
    [InlineData(14, 20, 0.15)]
    public void HedgersFittedByKind_HoldTheirObservedPositionsUnderThePlainSolver(int rows, int assets, double tilt)
    {
        var random = new Random(rows);
        ScenarioLaw law = Table(random, rows, assets);

        // A price that is a mean under other weights allows no arbitrage.
        double[] weights = [.. law.Probabilities.Select(p => p * Math.Exp(tilt * random.Between(-1, 1)))];
        double Tilted(double mean, int j) => mean + (Dot([.. law.Moves.Open().Read(j)], weights) / weights.Sum());
        double[] price = tilt == 0 ? law.Mean : [.. law.Mean.Select(Tilted)];
        Participant[] members = [.. Enumerable.Range(0, 8).Select(i => Member(random, law, i, Measures.Length, observed: true))];
        double[][] positions = [.. members.Select(member => ((ObservedPosition)member.Exposure).Position.ToArray())];
        double[] total = positions.Aggregate((a, b) => Vectors.Add(a, b));
        var solver = new ScenarioSolver(law) { TakesShortcuts = false };
        Hedger[] hedgers = [.. members.Select(member => solver.Fit(member, price, 1.5)!)];

        Equilibrium solved = solver.Solve(hedgers, total, CancellationToken.None);
        Equilibrium seen = solver.Observed(hedgers, [.. positions.Select(q => new Book(q))], Prices.Given(law, price));

        Near(price, solved.Price.Values, 1e-7);
        Near(positions.SelectMany(q => q), solved.AllUnits(), 1e-5);
        Near(hedgers.Select((hedger, i) => hedger.Risk(new Book(positions[i]))), seen.Risks, 1e-11 * seen.Risks.Sum());
        Assert.Equal(SolveStatus.Converged, seen.Status);
    }

    [Fact]
    public void Hedgers_AreGroupedByKindAndShareBySize()
    {
        ScenarioLaw law = Table(new Random(1), 30, 2);
        var solver = new ScenarioSolver(law);
        ScenarioHedger Fit(RiskMeasure risk, Exposure exposure) =>
            (ScenarioHedger)solver.Fit(new Participant("M", exposure) { Risk = risk }, law.Mean, 1)!;
        ObservedPosition Residual(double volatility) => new([1, 1]) { ResidualVolatility = volatility };

        HedgerGroup[] groups = HedgerGroup.Of(
            [
                Fit(new ExpectedShortfall(0.9), Residual(1)),
                Fit(new Entropic(1), Residual(5)),
                Fit(new ExpectedShortfall(0.9), Residual(3)),
                Fit(new ExpectedShortfall(0.8), Residual(3)),
                Fit(new Entropic(0.25), Residual(2)),
                Fit(new ExpectedShortfall(0.9), new ScenarioReceivable(new Random(2).Normals(30))),
                Fit(new ExpectedShortfall(0.9), Residual(0)),
            ]
        );

        Assert.Equal(["026", "14", "3", "5"], groups.Select(group => string.Concat(group.Members)));
        Assert.Equal([0.25, 0.75, 0, 0.2, 0.8, 1, 1], groups.SelectMany(group => group.Shares));
    }

    [Theory]
    [InlineData(1e-12)]
    [InlineData(1e-6)]
    [InlineData(0.5)]
    public void APositionOffItsOptimum_ShowsInTheRiskAndTheGap(double error)
    {
        ScenarioLaw law = Table(new Random(1), 30, 2);
        var solver = new ScenarioSolver(law);
        var member = new Participant("M", new ObservedPosition([0, 0]) { ResidualVolatility = 1 });
        var hedger = (ScenarioHedger)solver.Fit(member, law.Mean, 1)!;
        var position = new Book([error, 0]);
        double least = hedger.Risk(hedger.Anchor);
        var optimum = new Optimum([0, 0], least, least, [0, 0], Size: 1);

        Equilibrium result = new Certificate(hedger.Basis, [hedger], [optimum], [position], [0, 0])
            .Equilibrium(law.AtMean, position, SolveStatus.Converged, positionsUnique: true, priceUnique: true);

        Assert.Equal(hedger.Risk(position), result.Risks[0], 1e-14);
        Assert.InRange(result.Residuals.Value.DualityGap!.Value, hedger.Risk(position) - least - 1e-14, 10 * error);
        Assert.Equal(error < 0.1, result.Converged);
    }

    [Fact]
    public void ScenarioSpace_SolvesTheSameSystemAsFactorSpace()
    {
        var random = new Random(5);
        var basis = new ScenarioBasis(Table(random, 11, 16));
        Linearisation Model()
        {
            double[] curvatures = [.. random.Normals(11).Select(Math.Exp)];
            return new([], basis.Marginals(curvatures), curvatures.Sum()) { ScenarioCurvatures = curvatures };
        }

        Linearisation[] models = [Model(), Model(), Model()];
        double[] vector = [.. random.Normals(basis.Rank)];
        var fast = new ScenarioSpaceSystem(basis, models, [0, 0, 0]);
        var plain = new FactorSpaceSystem(basis, models, [0, 0, 0]);

        Assert.True(ScenarioSpaceSystem.Serves(basis, models));
        Near(plain.Response(1, vector), fast.Response(1, vector), 1e-10);
        Near(plain.Rise(vector), fast.Rise(vector), 1e-9);
    }

    [Fact]
    public void MoreAssetsThanScenarios_AreAllRebuiltFromTheirLoadings()
    {
        ScenarioLaw law = Table(new Random(7), 9, 30);
        var basis = new ScenarioBasis(law);
        var losses = new double[9];

        Assert.Equal(8, basis.Rank);
        for (int j = 0; j < 30; j++)
        {
            basis.Losses(null, basis.Loadings(Book.Of(30, j, -1)), losses);
            Near([.. law.Moves.Open().Read(j)], losses, 1e-12);
        }
    }

    private static ScenarioLaw Table(Random random, int rows, int assets)
    {
        ImmutableArray<double> Column() => [.. random.Normals(rows).Select(x => 10 + Math.Sinh(x))];
        int[] indices = [.. Enumerable.Range(0, assets)];
        return new ScenarioLaw(
            new ScenarioMarket([.. indices.Select(j => $"A{j}")], [.. indices.Select(_ => Column())])
            {
                Weights = [.. Column().Select(_ => random.Between(0.5, 1))],
            },
            Worker.Serial
        );
    }

    /// <summary>One observed member in five hedges perfectly, and so has no size.</summary>
    private static Participant Member(Random random, ScenarioLaw law, int index, int measures, bool observed)
    {
        double size = Math.Exp(random.Between(-2, 2));
        Exposure exposure = observed
            ? new ObservedPosition(random.Normals(law.Mean.Length, size)) { HedgeCorrelation = index % 5 == 4 ? 1 : 0.8 }
            : new ScenarioReceivable(random.Normals(law.Probabilities.Length, size));
        RiskMeasure risk = Measures[index % measures];
        return new Participant($"M{index}", exposure) { Risk = risk is Entropic ? new Entropic(0.2 / size) : risk };
    }
}
