namespace Closeout.Tests.Credit;

/// <summary>Networks so large that the simulation is cut into panels, or that takers are shortlisted.</summary>
public class LargeNetworkTests
{
    /// <summary>More than a panel holds, so that each member with this many has a panel of its own.</summary>
    private const int Clients = 602;

    private static readonly CreditSettings Short = Support.Samples.Credit with
    {
        DefaultProbability = 0.03,
        MarginLevel = 0.97,
        FundLevel = 0.99,
        CapitalLevel = 0.9975,
        Precision = 0.5,
        MaxPaths = 4096,
    };

    /// <summary>
    /// All hold a book of the same size, so the package raises their margins alike. Funding that margin, and the others' losses
    /// on it, both grow with the taker's default probability. The safest asks the highest premium, so no other
    /// ranking puts it on the shortlist.
    /// </summary>
    [Fact]
    public void OfHundredsOfLikeMembers_TheOneLeastLikelyToDefaultTakesTheBook()
    {
        const string Safest = "M150";
        double[] positions = [200, .. Enumerable.Repeat(-1.0, 200)];
        Model model = Observed(positions)
            .WithParticipants(each =>
                each.Name == Safest ? each with { DefaultProbability = 1e-4, Risk = new ExpectedShortfall(0.9999) } : each
            );

        Resolution result = Resolver.Resolve(
            model with
            {
                Credit = Short,
                Strategies = [Auction],
            },
            new() { RankBy = RankBy.Ftp }
        );

        Assert.Equal(Safest, result.Strategies[0].Taker);
    }

    /// <summary>
    /// Their capital is the same by symmetry. Only the same random numbers could make its estimates the same too.
    /// </summary>
    [Fact]
    public void TwinMembersInTwoPanels_AreSimulatedOnIndependentPaths()
    {
        Resolution result = Resolver.Resolve(TwoMembersWithClients(0.03, 0.03));

        (FirmXva first, FirmXva second) = (Xva(result, "M1"), Xva(result, "M2"));
        double error = double.Hypot(first.KvaStandardError, second.KvaStandardError);
        Assert.InRange(Math.Abs(first.Xva.Kva - second.Xva.Kva), 1e-4 * error, 5 * error);
    }

    /// <summary>One member's clients seldom default, so the two panels' errors differ.</summary>
    [Theory]
    [InlineData(0.03, 0.0001)]
    [InlineData(0.0001, 0.03)]
    public void TheWorstError_IsThatOfTheWorstPanel(double first, double second)
    {
        Resolution result = Resolver.Resolve(TwoMembersWithClients(first, second));

        double[] errors =
        [
            .. new[] { Xva(result, "M1"), Xva(result, "M2") }.Select(each => each.KvaStandardError / each.Xva.Kva),
        ];
        Assert.True(errors.Max() > 1.5 * errors.Min(), $"The errors {errors[0]} and {errors[1]} are too alike to tell apart.");
        Assert.InRange(result.Simulation!.WorstRelativeError, (1 - 1e-9) * errors.Max(), 1.2 * errors.Max());
    }

    private static FirmXva Xva(Resolution result, string name) => result.XvaBefore.Single(each => each.Name == name);

    /// <summary>No member can default or holds anything, so M1 and M2 lose only through their own clients.</summary>
    private static Model TwoMembersWithClients(double firstProbability, double secondProbability)
    {
        Model members = Observed(0, 0, 0).WithParticipants(member => member with { DefaultProbability = 0 });
        static IEnumerable<Participant> ClientsOf(string member, double probability) =>
            Enumerable
                .Range(0, Clients)
                .Select(i => new Participant($"Client {i} of {member}", new ObservedPosition([i % 2 == 0 ? 1 : -1]))
                {
                    ClearsThrough = new FixedClearing([new(member, 1)]),
                    DefaultProbability = probability,
                });
        Exchange home = members.Exchanges[0];
        return members with
        {
            Exchanges =
            [
                home with
                {
                    Participants =
                    [
                        .. home.Participants,
                        .. ClientsOf("M1", firstProbability),
                        .. ClientsOf("M2", secondProbability),
                    ],
                },
            ],
            Strategies = [Liquidate],
            Credit = Short,
        };
    }
}
