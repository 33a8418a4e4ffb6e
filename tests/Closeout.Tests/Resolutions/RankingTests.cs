namespace Closeout.Tests.Resolutions;

/// <summary>The parts of each ranking, against closed forms for entropic hedgers.</summary>
public class RankingTests
{
    /// <summary>
    /// One unit with a variance of 4 is sold. At home the price falls by 4. Away it starts 3 lower, and falls by 2.
    /// </summary>
    private static readonly Model TwoPrices = Observed() with
    {
        Exchanges =
        [
            new Exchange("D", [Hedger("M0", 1, 1), Hedger("M1", -1, 1)]),
            new Exchange("E", [Hedger("N", 0, 0.5)]) { Price = [97] },
        ],
    };

    [Fact]
    public void TheNext_IsTheBestOfTheRest_AndBasisIsTheGapBetweenPrices()
    {
        Strategy half = new("half", StrategyType.Mixed)
        {
            Slices = [new Slice(StrategyType.Liquidate, [0.5]), new Slice(StrategyType.Liquidate, [0.5]) { On = "E" }],
        };

        Resolution result = Resolver.Resolve(
            TwoPrices with
            {
                Strategies = [Liquidate with { Name = "away", On = "E" }, half, Liquidate],
            }
        );

        StrategyResult away = result.Strategy("away");
        Near([1, 3, 4, 5], [away.MarketCost, away.Basis, away.AllIn, away.CashCost], 1e-9);
        Assert.Equal(("liquidate", "half"), (result.Recommendation.Choice.Strategy, result.Recommendation.Next!.Strategy));
    }

    [Fact]
    public void TakersRisk_IsNetOfTheRiskThatTheClearingHouseSheds()
    {
        // The CCP and M1 have one aversion, so the hedge leaves each half of the unit, at a price of 98. That half costs the
        // CCP 4·0.5²/2 less its expected gain of 1. M1 has the other half already, so it asks 4·(1 − 0.5²)/2 − 1.
        Model model = TwoPrices with
        {
            CcpRisk = new Entropic(1),
            Outsiders = [new Participant("Guest", new MomentReceivable(1, [0])) { Risk = new Entropic(100) }],
            Strategies = [Hedge with { Lots = 1, Bidders = ["M1", "Guest"] }],
        };

        StrategyResult result = Resolver.Resolve(model).Strategies[0];

        Near([0.5, 1], [result.Auction!.Bids[0].Premium, result.TakerRisk], 1e-9);
    }

    [Fact]
    public void SimulationError_NeverTiesCash()
    {
        // The two takers differ by a hundredth of a percent, and default on different paths.
        Strategy To(string name, string rival) => Auction with { Name = name, Bidders = [name, rival] };
        Model model = Observed(50, -20, -20.002, -5, -4.998) with
        {
            Strategies = [To("M1", "M3"), To("M2", "M3")],
            Credit = Support.Samples.Credit with { Precision = 0.3 },
            RankBy = RankBy.Cash,
        };

        Assert.False(Resolver.Resolve(model).Strategies[1].TiedWithBest);
    }

    private static Participant Hedger(string name, double position, double aversion) =>
        new(name, new ObservedPosition([position])) { Risk = new Entropic(aversion) };
}
