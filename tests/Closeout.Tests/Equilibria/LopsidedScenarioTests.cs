namespace Closeout.Tests.Equilibria;

/// <summary>Markets that strain the solver: hedgers a million times apart in size, and few rows for their assets.</summary>
public class LopsidedScenarioTests
{
    public static TheoryData<int> Cases => Seeds(40);

    public static TheoryData<int> CompleteCases => Seeds(20);

    [Theory]
    [MemberData(nameof(Cases))]
    public void HedgersOfVeryDifferentSizes_CloseTheDualityGap(int seed)
    {
        var random = new Random(seed);
        AssertConverged(random, random.Next(20, 100), () => 0.9);
    }

    /// <summary>No two levels are equal, so each such hedger is a block of its own in the scenarios' space.</summary>
    [Theory]
    [MemberData(nameof(CompleteCases))]
    public void OnACompleteMarket_TheyCloseItToo(int seed)
    {
        var random = new Random(seed);
        AssertConverged(random, random.Next(3, 10), () => random.Between(0.3, 0.95));
    }

    private static void AssertConverged(Random random, int rows, Func<double> level)
    {
        ImmutableArray<double> Column() => [.. random.Normals(rows).Select(Math.Sinh)];
        ImmutableArray<ImmutableArray<double>> payoffs = [.. Enumerable.Range(0, random.Next(8, 16)).Select(_ => Column())];
        double Aversion() => Math.Exp(random.Between(-4, 4));
        Participant Hedger(int i)
        {
            double size = Math.Exp(random.Between(-8, 8));
            ImmutableArray<double> beta = random.Normals(payoffs.Length);
            double Value(double noise, int s) => size * (noise + Dot(beta, [.. payoffs.Select(column => column[s])]));
            return new($"M{i}", new ScenarioReceivable([.. Column().Select(Value)]))
            {
                Risk = random.Next(2) == 0 ? new ExpectedShortfall(level()) : new Entropic(Aversion() / size),
            };
        }

        Resolution result = Resolver.Resolve(
            new Model(
                new ScenarioMarket([.. payoffs.Select((_, j) => $"A{j}")], payoffs),
                [new Exchange("D", [.. Enumerable.Range(0, 20).Select(Hedger)])],
                new DefaultEvent("D", ["M0"])
            )
            {
                Strategies = [Liquidate],
            }
        );

        Assert.All(
            result.Equilibria,
            each => Assert.True(each.At.Converged, $"{each.Strategy}: {each.At.DualityGap}, {each.At.OptimalityResidual}")
        );
    }
}
