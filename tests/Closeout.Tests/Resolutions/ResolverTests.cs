using Closeout.Tests.Credit;

namespace Closeout.Tests.Resolutions;

public class ResolverTests
{
    private static CreditSettings Settings => Support.Samples.Credit;

    [Fact]
    public void AuctionOfAnEmptyBook_CostsExactlyZero()
    {
        StrategyResult auction = Resolver.Resolve(Observed(0, 30, -10, -20) with { Credit = Settings }).Strategy("auction");

        Assert.Equal((0, 0, null), (auction.AllIn, auction.StandardError, auction.Taker));
    }

    [Fact]
    public void AHedgeThatCancelsTheBook_LeavesNothingToAuction()
    {
        StrategyResult hedge = Resolver.Resolve(Observed(30, -10, -20) with { Credit = Settings }).Strategy("hedge");

        Assert.Equal((0, null), (hedge.AuctionCost, hedge.Taker));
    }

    [Fact]
    public void EqualCosts_AreTiedAndKeepTheModelsOrder()
    {
        Resolution result = Resolver.Resolve(Observed(3e9, -1e9, -2e9));

        Assert.Equal(
            [("liquidate", false), ("hedge", true), ("replicate", true), ("partial", true)],
            result.Strategies.Select(s => (s.Name, s.TiedWithBest))
        );
    }

    [Fact]
    public void RankingByAllIn_AlsoChoosesTheTaker()
    {
        // The member that offsets the book has little appetite, and the other has plenty.
        Model model = Observed(30, -32, 2).WithParticipants(p => p with { Risk = new Entropic(p.Name == "M1" ? 1 : 0.001) }) with
        {
            Credit = Settings,
            Strategies = [Auction],
        };

        StrategyResult byFtp = Resolver.Resolve(model).Strategies[0],
            allIn = Resolver.Resolve(model, new() { RankBy = RankBy.AllIn }).Strategies[0];

        Assert.Equal(("M1", "M2"), (byFtp.Taker, allIn.Taker));
        Near([0.5 * 1 * 3600, 0.5 * 0.001 * 3600], [byFtp.TakerRisk, allIn.TakerRisk], 1e-9);
    }

    [Fact]
    public void MarketOnly_LeavesAuctionsOutAndSaysSo()
    {
        Resolution result = Resolver.Resolve(
            Observed(30, -30) with
            {
                Credit = Settings,
                Strategies = [Auction, Liquidate],
            },
            new() { MarketOnly = true }
        );

        Assert.Equal(("liquidate", null), (result.Strategies.Single().Name, result.Simulation));
        Assert.StartsWith("Left out 'auction'", result.Warnings.Single(), StringComparison.Ordinal);
    }

    [Fact]
    public void CapitalThatFundsAFirm_IsWarnedOf() =>
        Assert.Contains(
            Resolver.Resolve(Networks.Random(3)).Warnings,
            warning => warning.StartsWith("For 'M1' and 'Guest', more tail risk lowers total XVA", StringComparison.Ordinal)
        );

    [Theory]
    [InlineData(4)]
    [InlineData(6)]
    public void BestClearing_IsTheMemberThatMakesTotalXvaLeast(int seed)
    {
        Model model = Networks.Random(seed) with { Strategies = [Liquidate] };
        Resolution Through(Clearing clearing) =>
            Resolver.Resolve(model.WithParticipants(p => p.Name == "C2" ? p with { ClearsThrough = clearing } : p));
        static double Total(Resolution result) => result.XvaBefore.Sum(firm => firm.Xva.Total);

        Resolution best = Through(new BestClearing());

        ClearingChoice choice = best.Clearing.Single();
        double error = 4 * best.XvaBefore.Sum(firm => firm.Xva.StandardError);
        Assert.Equal(4, choice.Candidates.Length);
        Assert.True(choice.Candidates[^1].Cost - choice.Candidates[0].Cost > 2 * error);
        Assert.All(
            choice.Candidates,
            each =>
                Assert.Equal(
                    each.Cost - choice.Candidates[0].Cost,
                    Total(Through(new FixedClearing([new(each.Name, 1)]))) - Total(best),
                    error
                )
        );
    }

    [Fact]
    public void SeveralBestClients_EachGetAMember()
    {
        Model model = Networks
            .Random(4)
            .WithParticipants(p => p.ClearsThrough is null ? p : p with { ClearsThrough = new BestClearing() }) with
        {
            Strategies = [Liquidate],
        };

        Resolution result = Resolver.Resolve(model);

        Assert.Equal(["C1", "C2"], result.Clearing.Select(choice => choice.Client));
        Assert.All(
            result.Clearing,
            choice =>
                Assert.True(choice.Candidates[0].Cost <= choice.Candidates.Min(each => each.Cost + (4 * each.StandardError)))
        );
        Assert.DoesNotContain(result.Warnings, warning => warning.Contains("still changing", StringComparison.Ordinal));
    }

    [Fact]
    public void ManyTakers_AreShortlistedAndTheOffsettingOneWins()
    {
        double[] positions = [500, -480, .. Enumerable.Range(0, 170).Select(i => (i % 2 == 0 ? 1 : -1) * (1.0 + (i / 2))), -20];
        CreditSettings credit = Settings with
        {
            DefaultProbability = 0.02,
            MarginLevel = 0.99,
            FundLevel = 0.999,
            CapitalLevel = 0.9975,
            Precision = 0.02,
        };

        Resolution result = Resolver.Resolve(Observed(positions) with { Credit = credit, Strategies = [Auction] });

        ImmutableArray<TakerResult> takers = result.Strategies[0].Takers;
        Assert.Equal(("M1", false, 172), (takers[0].Name, takers[0].Screened, takers.Length));
        Assert.True(takers.Count(taker => taker.Screened) > 140);
        Assert.Contains("ruled out by a short simulation", result.Warnings.Single(), StringComparison.Ordinal);
    }
}
