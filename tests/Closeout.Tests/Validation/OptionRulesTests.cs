using Closeout.Validation;
using static Closeout.Tests.Revaluation.MadeUpChain;

namespace Closeout.Tests.Validation;

public class OptionRulesTests
{
    private static readonly Dictionary<string, (Contract Contract, string Key)> Faults = new()
    {
        ["expired on 2026-03-01, before the market's date"] = (On(Call with { Expiry = Today.AddDays(-1) }), "expiry"),
        ["is over 100 years after"] = (On(Call with { Expiry = DateOnly.MaxValue }), "expiry"),
        ["neither a 'volatility' nor a 'price'"] = (On(Call with { Volatility = null }), "volatility"),
        ["such as 0.27 for 27%, but found -0.1"] = (On(Call with { Volatility = -0.1 }), "volatility"),
        ["such as 0.27 for 27%, but found 445"] = (On(Call with { Volatility = 445 }), "volatility"),
        ["the price of 100 is above any volatility's"] = (On(Call with { Volatility = null }, 100), "price"),
        ["the value cannot pass 80"] = (On(Call with { Type = OptionType.Put, Strike = 80, FxRate = 2 }, 170), "price"),
        ["expected 0 or more, but found -1"] = (On(Call, -1), "price"),
        ["no finite number"] = (On(null, double.NaN), "price"),
        ["the strike is 0, and Black's model needs one above 0"] = (On(Call with { Strike = 0 }), "strike"),
        ["set the 'model' to 'normal'"] = (On(Call with { Forward = -3 }), "forward"),
        ["no larger than 1E+40"] = (On(Call with { Strike = 1e41 }), "strike"),
        ["the value could pass 1E+40"] = (On(Call with { Rate = -1, Expiry = Today.AddYears(99) }), "strike"),
        ["such as 0.03 for 3%, but found 3"] = (On(Call with { Rate = 3 }), "rate"),
        ["a power from 0 to 10"] = (On(Call with { VolatilityWeight = -1 }), "volatilityWeight"),
        ["no risk factor named 'K'"] = (On(Call with { VolatilityFactor = "K" }), "volatilityFactor"),
        ["'black' or 'normal'"] = (On(Call with { Model = (OptionModel)7 }), "model"),
        ["a call or a put"] = (On(Call with { Type = (OptionType)7 }), "type"),
        ["a number above 0"] = (On(Call with { FxRate = 0 }), "fxRate"),
    };

    public static TheoryData<string> Words => [.. Faults.Keys];

    [Theory]
    [MemberData(nameof(Words))]
    public void AFault_IsRefusedAtItsPlace(string words)
    {
        ModelProblem problem = Assert.Single(Problems(MarketOf(On(Call), Faults[words].Contract), Levels));

        Assert.Equal($"market.contracts[1].{Faults[words].Key}", problem.Path);
        Assert.Contains(words, problem.Message);
    }

    [Fact]
    public void OddButSoundTerms_Pass() =>
        Assert.Empty(
            Problems(
                MarketOf(
                    On(Call with { Expiry = Today, Volatility = null }, 0.5),
                    On(Call with { Model = OptionModel.Normal, Strike = -5, Forward = -37, Volatility = 445 }, 300),
                    On(Call with { Strike = 1, Rate = 0.2, American = true }, 99),
                    On(null, -37)
                ),
                Levels
            )
        );

    [Fact]
    public void AFaultThatEveryRowShares_IsSaidOnce()
    {
        ScenarioMarket market = MarketOf([.. Enumerable.Repeat(On(Call), 50)]);
        Market moments = OneAsset() with { Contracts = market.Contracts };
        static string Only(Market market, double[]? levels) => Assert.Single(Problems(market, levels)).Message;

        Assert.Contains("\"asOf\"", Only(market with { AsOf = null }, Levels));
        Assert.Contains("\"method\": \"scenarios\"", Only(moments, null));
        Assert.Contains("an 'underlying'", Only(market with { Underlyings = [] }, null));
        Assert.Contains("own price", Only(moments with { Contracts = [On(null, 1), On(null, 2)] }, null));
        Assert.Contains("the index 'I' stands at 0", Only(market, [100, 50, 0, 1]));
        Assert.Contains("the level of 'A', -1,", Only(market, [-1, 50, 20, 1]));
        Assert.Empty(Problems(market, null));
    }

    [Fact]
    public void ManyFaults_AreCounted()
    {
        ModelProblem[] problems = Problems(MarketOf([.. Enumerable.Repeat(On(Call with { Rate = 5 }), 1_020)]), Levels);

        Assert.Equal(21, problems.Length);
        Assert.Contains("1,000 more contracts", problems[^1].Message);
    }

    private static ModelProblem[] Problems(Market market, double[]? levels)
    {
        var problems = new ProblemList();
        bool sound = OptionRules.Check(market, levels, problems);
        Assert.Equal(problems.Count == 0, sound);
        return [.. problems.All];
    }
}
