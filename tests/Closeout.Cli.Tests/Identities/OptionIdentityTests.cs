using Closeout.Resolutions;

namespace Closeout.Cli.Tests.Identities;

/// <summary>Options by their terms are contracts like any other, in a narrow market or a wide one.</summary>
public class OptionIdentityTests
{
    /// <summary>These scale the volatility: that of the factors in one market, and that of the contracts in the other.</summary>
    private static readonly string[] Scaling = [Commands.Sensitivity, Commands.Reverse];

    /// <summary>Where some contracts are portfolios of others, these are one choice among many, or count the contracts.</summary>
    private static readonly string[] ByContract = [.. RestatementTests.Vectors, "unique", "warningCodes", "withoutVolume"];

    [Fact]
    public void AMarketByTerms_IsTheTableOfItsContractsScenarios() =>
        Trial.ForEach(
            model => model.Market.HasOptions,
            trial =>
            {
                Market market = trial.Model.Market with { VolatilityScale = 1, Relative = false };
                Dictionary<string, double> Revalued(Dictionary<string, double> moves) =>
                    market.Contracts.ToDictionary(each => each.Name, each => market.Move(each, factor => moves[factor.Name]));
                NamedStress Named(NamedStress stress) =>
                    new(stress.Name, market.Contracts.ToDictionary(each => each.Name, each => market.Move(each, stress)), []);
                Stress stress = trial.Model.Waterfall.Stress switch
                {
                    PriceMoves given => new PriceMoves(Revalued(given.Moves)),
                    NamedStresses named => named with { Stresses = [.. named.Stresses.Select(Named)] },
                    var quantile => quantile,
                };
                Factor Column(Contract each) => new(each.Name, market.Price(each), []) { Payoffs = market.Payoffs(each) };
                Contract Itself(Contract each) => each with { Factor = each.Name, Delta = 1, Option = null, Price = null };
                MadeUpDefault table = trial.Model with
                {
                    Market = market with
                    {
                        Form = MarketForm.Scenarios,
                        Factors = [.. market.Contracts.Select(Column)],
                        Contracts = [.. market.Contracts.Select(Itself)],
                    },
                    Waterfall = trial.Model.Waterfall with { Stress = stress },
                };

                // Only a table's contracts are searched for those that are portfolios of others.
                string[] ignored = market.IsSingular ? ["greeks", "warningCodes", "unique"] : ["greeks", "warningCodes"];
                RestatementTests.Agree(trial, trial.Model with { Market = market }, table, ignored, Scaling);
            }
        );

    /// <summary>Nobody holds or trades the copies, and they give nobody a new way to share risk.</summary>
    [Fact]
    public void ANarrowMarket_IsTheSameWithThousandsOfCopiesOfItsContracts() =>
        Trial.ForEach(
            model => model is { Market.HasOptions: true, IsObservedAtTheMean: true },
            trial =>
            {
                Contract[] own = trial.Model.Market.Contracts;
                Contract[] copies = [.. Enumerable.Range(0, 2_000).Select(k => own[k % own.Length] with { Name = $"Copy {k}" })];

                RestatementTests.Agree(trial, Listing(trial.Model, []), Listing(trial.Model, copies), ByContract);
            }
        );

    /// <summary>Everyone holds as much again as it has of the first contract: as a forward, or as calls less puts.</summary>
    [Fact]
    public void ALongCallAndAShortPut_AreAForward() =>
        Trial.ForEach(
            model => model is { Market.HasOptions: true, IsObservedAtTheMean: true },
            trial =>
            {
                Contract first = trial.Model.Market.Contracts[0];
                Factor factor = trial.Model.Market.FactorOf(first);
                var terms = new Option(1, 1.03 * factor.Price, 60, 0.3) { Rate = 0.05, Index = Generator.Index };
                MadeUpDefault listed = Listing(
                    trial.Model,
                    [
                        new("Forward", factor.Name) { Delta = terms.Discount },
                        new("Bought", factor.Name) { Option = terms },
                        new("Sold", factor.Name) { Option = terms with { Sign = -1 } },
                    ]
                );
                MadeUpDefault Holding(params (string Name, int Side)[] legs) =>
                    listed.WithPositions(units =>
                        units.Concat(legs.ToDictionary(leg => leg.Name, leg => leg.Side * units[first.Name])).ToDictionary()
                    );

                // In a replay time passes, which changes the options' discount and not the forward's delta.
                RestatementTests.Agree(
                    trial,
                    Holding(("Forward", 1)),
                    Holding(("Bought", 1), ("Sold", -1)),
                    [.. ByContract, "package"],
                    skipped: [Commands.Replay]
                );
            }
        );

    /// <summary>A step of 10⁻⁴ of the price is a small part of any option's width, and leaves errors near a millionth.</summary>
    [Fact]
    public void TheGreeks_AreTheSlopesOfTheBooksValue() =>
        Trial.ForEach(
            model => model.Market.HasOptions,
            trial =>
            {
                Market market = trial.Model.Market;
                Resolution run = trial.Read().Resolve(new() { MarketOnly = true, Threads = 1 });
                var book = market.Contracts.Select(each => each.Name).Zip(run.Book).ToDictionary();
                foreach (Factor factor in market.Contracts.Where(each => book[each.Name] != 0).Select(market.FactorOf).Distinct())
                {
                    double step = 1e-4 * factor.Price;
                    double Gain(double move) =>
                        market.Contracts.Sum(each => book[each.Name] * market.Move(each, moved => moved == factor ? move : 0));
                    double Worth(double points) =>
                        market
                            .Contracts.Where(each => each.Option is not null && each.Factor == factor.Name)
                            .Sum(each => book[each.Name] * Raised(each.Option!, points).Value(factor.Price));
                    void Check(string greek, double expected, double actual) =>
                        Same.Number(expected, actual, $"{factor.Name}'s {greek}", 1e-4 * (1 + Math.Abs(expected)));
                    Models.Greeks greeks = run.Greeks.Single(each => each.Name == factor.Name);

                    Check("delta", (Gain(step) - Gain(-step)) / (2 * step), greeks.Delta);
                    Check("gamma", (Gain(step) + Gain(-step)) / (step * step), greeks.Gamma);
                    Check("vega", (Worth(0.001) - Worth(-0.001)) / 0.002, greeks.Vega);
                }
            }
        );

    private static Option Raised(Option option, double points) =>
        option with { Volatility = option.Volatility + (points * (option.IsNormal ? 1 : 0.01)) };

    /// <summary>With more contracts, of no volume. None has a spread, since of two alike, either may carry a hedge.</summary>
    private static MadeUpDefault Listing(MadeUpDefault model, IEnumerable<Contract> more)
    {
        Contract[] contracts = [.. model.Market.Contracts, .. more.Select(each => each with { Volume = 0 })];
        return model with { Market = model.Market with { Contracts = [.. contracts.Select(each => each with { Spread = 0 })] } };
    }
}
