namespace Closeout.Tests.Validation;

/// <summary>The rules as a caller of the library meets them. The model file's tests go through each one.</summary>
public class ModelValidatorTests
{
    [Fact]
    public void EveryProblem_IsListedWithItsPath()
    {
        Model model = Observed(30, -10)
            .WithParticipants(p => p.Name == "M1" ? p with { Risk = new ExpectedShortfall(double.NaN) } : p) with
        {
            Default = new DefaultEvent("D", ["M7"]),
        };

        var failure = Assert.Throws<InvalidModelException>(() => Resolver.Resolve(model));

        Assert.Equal(
            ["exchanges[0].participants[1].risk.level", "exchanges[0].positions", "default.members[0]"],
            failure.Problems.Select(problem => problem.Path)
        );
        Assert.Equal(failure.Problems.AsEnumerable(), Resolver.Validate(model));
    }

    [Fact]
    public void ArraysThatWereNeverSet_AreProblemsAndNotCrashes() =>
        Assert.Equal(
            ["market.mean", "market.covariance", "exchanges[0].participants[0].position", "default.members"],
            Resolver
                .Validate(
                    new Model(
                        new EllipticalMarket(["P"], default, default),
                        [new Exchange("D", [new Participant("A", new ObservedPosition(default))])],
                        new DefaultEvent("D", default)
                    )
                )
                .Select(problem => problem.Path)
        );

    [Fact]
    public void TooManyScenarios_AreToBeSampled() =>
        Assert.Contains(
            Resolver.Validate(Observed(1, -1) with { Market = new ScenarioMarket(["P"], [[.. new double[1_000_001]]]) }),
            problem => problem.Message.EndsWith("the limit is 1,000,000. Use a sample of them.", StringComparison.Ordinal)
        );

    [Fact]
    public void TooManyParticipants_AreRefusedBeforeAnythingElse() =>
        Assert.Contains(
            "the limit is 10,000",
            Resolver.Validate(Observed(new double[10_001])).Single().Message,
            StringComparison.Ordinal
        );
}
