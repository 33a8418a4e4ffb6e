using Closeout.Equilibria;
using Closeout.Plans;
using Closeout.Tests.Support;

namespace Closeout.Tests.Plans;

/// <summary>The settings "trade" and "within", against markets in which only some contracts have a volume.</summary>
public class FewContractsTests
{
    /// <summary>Two plans are each proven to 10⁻⁸ of their objective.</summary>
    private const double Proven = 3e-8;

    [Theory]
    [MemberData(nameof(Samples.Seeds), 12, MemberType = typeof(Samples))]
    public void AListOfContracts_GivesThePlanOfAMarketInWhichOnlyTheyTrade(int seed)
    {
        Model model = PlanSamples.Random(seed).FinelyDivided();
        model = model with { Plan = model.Plan with { Auction = true } };
        string[] listed = [.. model.Market.Assets.Where((_, j) => j % 2 == 0)];

        PlanResult plan = (model with { Plan = model.Plan with { Trade = [.. listed] } }).Plan();

        PlanResult expected = WithVolumesIn(model, listed).Plan();
        Assert.Empty(plan.Orders.Select(order => order.Asset).Except(listed));
        Assert.Equal(expected.Outcome.Objective, plan.Outcome.Objective, Proven * expected.Outcome.Objective);
        Assert.Equal(plan.Outcome.Objective, plan.BestObjective);
        Assert.Equal(expected.Alternatives[0].CashCost, plan.Alternatives[0].CashCost);
    }

    /// <summary>Every set of contracts is tried. The search is stepwise, so now and then it keeps one too many.</summary>
    [Theory]
    [InlineData(0.002)]
    [InlineData(0.02)]
    [InlineData(0.3)]
    public void Within_KeepsItsLimit_WithNoContractToSpare_AndNearlyAlwaysTheFewest(double within)
    {
        const int Books = 60;
        int extra = 0;
        int narrowed = 0;
        foreach (Model model in Enumerable.Range(0, Books).Select(seed => PlanSamples.Random(seed).FinelyDivided()))
        {
            PlanResult plan = (model with { Plan = model.Plan with { Within = within } }).Plan();

            PlanResult least = model.Plan();
            double limit = (1 + within) * least.Outcome.Objective;
            string[] kept = [.. plan.Assets.Where((_, j) => plan.Trades.Any(day => day[j] != 0))];
            Assert.Equal(SolveStatus.Converged, plan.Status);
            Assert.Equal(least.Outcome.Objective, plan.BestObjective);
            Assert.InRange(plan.Outcome.Objective, least.Outcome.Objective - least.Gap - 1e-9, limit);
            Assert.Equal(Least(model, kept), plan.Outcome.Objective, 1e-9 + (Proven * limit));
            Assert.All(kept, spare => Assert.True(Least(model, [.. kept.Except([spare])]) > (1 - Proven) * limit));

            int fewest = Enumerable
                .Range(0, 1 << plan.Assets.Length)
                .OrderBy(int.PopCount)
                .Select(bits => plan.Assets.Where((_, j) => (bits & (1 << j)) != 0).ToArray())
                .First(set => set.Length == kept.Length || Least(model, set) <= limit)
                .Length;
            Assert.InRange(kept.Length - fewest, 0, 1);
            extra += kept.Length - fewest;
            narrowed += plan.Orders.Length < least.Orders.Length ? 1 : 0;
        }

        Assert.InRange(extra, 0, Books / 20);
        Assert.InRange(narrowed, Books / 5, Books);
    }

    [Fact]
    public void WithNoAuction_AHeldContractThatIsNotListed_IsRefused()
    {
        EllipticalMarket market = Samples.Market(new Random(1), 2) with
        {
            HorizonDays = 1,
            Contracts = [new Contract { Volume = 1000 }, new Contract { Volume = 1000 }],
        };
        Model model = PlanSamples.Book(market, new StandardDeviation(2), 100, [10, 20], [-5, -5]) with
        {
            Plan = new() { Auction = false, Trade = [market.Assets[0]] },
        };

        var failure = Assert.Throws<InvalidModelException>(() => model.Plan());

        Assert.Contains($"'{market.Assets[1]}' is not in 'trade'", failure.Message, StringComparison.Ordinal);
    }

    /// <summary>A volume too small for one contract stands for none, since a market with no volumes has no plan.</summary>
    private static Model WithVolumesIn(Model model, string[] traded) =>
        model with
        {
            Market = model.Market with
            {
                Contracts =
                [
                    .. model.Market.Contracts.Zip(
                        model.Market.Assets,
                        (contract, name) => traded.Contains(name) ? contract : contract with { Volume = 1 }
                    ),
                ],
            },
        };

    /// <summary>Infinite if the book must be flat, and cannot be.</summary>
    private static double Least(Model model, string[] traded)
    {
        ImmutableArray<double> book = ((ObservedPosition)model.Home.Participants[0].Exposure).Position;
        bool feasible = model.Plan.Auction || model.Market.Assets.Where((_, j) => book[j] != 0).All(traded.Contains);
        return feasible ? WithVolumesIn(model, traded).Plan().Outcome.Objective : double.PositiveInfinity;
    }
}
