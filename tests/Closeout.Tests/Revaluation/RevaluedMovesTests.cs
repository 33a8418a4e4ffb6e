using Closeout.Revaluation;
using static Closeout.Tests.Revaluation.MadeUpChain;

namespace Closeout.Tests.Revaluation;

public class RevaluedMovesTests
{
    /// <summary>The lengths leave every tail of a vector. The error is the fits', and rounding.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(8)]
    [InlineData(9)]
    [InlineData(501)]
    public void TheKernel_MatchesItsScalarTwin(int cases)
    {
        var random = new Random(cases);
        Contract[] contracts = Chain(random, 1_000);
        double[][] shocks = Shocks(random, cases);

        MoveReader reader = Price(contracts).Moves(shocks).Open();

        foreach ((int j, Contract contract) in contracts.Index())
        {
            double[] moves = reader.Read(j).ToArray();
            Assert.Equal(cases, moves.Length);
            for (int c = 0; c < cases; c++)
            {
                double expected = ScalarMove(contract, [.. shocks.Select(factor => factor[c])]);
                Assert.Equal(expected, moves[c], 1e-14 * (200 + Math.Abs(expected)));
            }
        }
    }

    [Fact]
    public void TheOrderOfReading_ChangesNoBit()
    {
        var random = new Random(3);
        MoveTable table = Price(Chain(random, 2_000)).Moves(Shocks(random, 13));
        MoveReader reader = table.Open();

        Assert.All(
            Enumerable.Range(0, 2_000).Concat(Enumerable.Range(0, 2_000).Select(_ => random.Next(2_000))),
            j => Assert.Equal(table.Open().Read(j).ToArray(), reader.Read(j).ToArray())
        );
    }

    [Fact]
    public void WhereNoFactorMoves_NoContractDoes()
    {
        MoveReader reader = Price(Chain(new Random(4), 500)).Moves([[5, 0], [-5, 0], [1, 0], [0.1, 0]]).Open();

        Assert.All(Enumerable.Range(0, 500), j => Assert.Equal(0, reader.Read(j)[1]));
    }

    /// <summary>At the money, both are worth 100·(2Φ(s/2) − 1) = 4.45799, where s = 0.25·√0.2.</summary>
    [Fact]
    public void AForwardOrAnIndexBelowZero_CountsAsZero()
    {
        const double Value = 4.457988300643639;
        PricedContracts priced = Price(On(Call), On(Call with { Type = OptionType.Put }));

        MoveReader reader = priced.Moves([[-130, 7], [0, 0], [0, -25], [0, 0]]).Open();

        Near([Value, Value], priced.Prices, 1e-12);
        Near([-Value, 7 - Value], reader.Read(0).ToArray(), 1e-12);
        Near([100 - Value, -Value], reader.Read(1).ToArray(), 1e-12);
    }

    [Fact]
    public void TheLargestAndSmallestInputs_GiveFiniteMoves()
    {
        double[] sizes = [-1e40, -100, -20, 0, 1e-300, 1e40];
        double[] forwards = [.. sizes.SelectMany(size => sizes.Select(_ => size))];
        double[] indices = [.. sizes.SelectMany(_ => sizes)];
        Contract[] contracts =
        [
            .. from model in Enum.GetValues<OptionModel>()
            from strike in (double[])[1e-40, 100, 1e40]
            from forward in (double[])[1e-40, 100, 1e40]
            from volatility in (double[])[0, 1e-320, 1e-99, 100]
            from weight in (double[])[0, 1e-9, 10]
            let terms = Call with { Model = model, Strike = strike, Forward = forward }
            select On(terms with { Volatility = volatility, VolatilityWeight = weight }),
        ];
        PricedContracts priced = Price(contracts);

        MoveReader reader = priced.Moves([forwards, forwards, indices, indices]).Open();

        Assert.All(priced.Prices, price => Assert.True(double.IsFinite(price)));
        Assert.All(contracts.Index(), each => Assert.True(Array.TrueForAll(reader.Read(each.Index).ToArray(), double.IsFinite)));
    }

    private static double ScalarMove(Contract contract, double[] moves)
    {
        int underlying = Factors.IndexOf(contract.Underlying!);
        if (contract.Option is not OptionTerms terms)
        {
            return contract.Delta * moves[underlying];
        }

        int days = terms.Expiry.DayNumber - Today.DayNumber;
        int index = Factors.IndexOf(terms.VolatilityFactor!);
        double ratio = index < 0 ? 1 : Math.Max(0, Levels[index] + moves[index]) / Levels[index];
        double volatility = terms.Volatility!.Value;
        double moved = volatility * Math.Pow(ratio, terms.VolatilityWeight ?? Math.Min(1, Math.Sqrt(30.0 / days)));
        var before = Vanilla.Of(terms, Today, Levels[underlying]);
        double forward = Math.Max(before.Forward + moves[underlying], terms.Model == OptionModel.Black ? 0 : double.MinValue);
        return terms.FxRate * ((before with { Forward = forward }).Value(moved) - before.Value(volatility));
    }

    /// <summary>Most are small. Some take a factor below 0.</summary>
    private static double[][] Shocks(Random random, int cases) =>
        [
            .. Levels.Select(level =>
                Enumerable.Range(0, cases).Select(_ => 1.5 * level * Math.Pow(random.Between(-1, 1), 5)).ToArray()
            ),
        ];

    /// <summary>Each differs from the last in one term, so a reader that keeps too much is caught.</summary>
    private static Contract[] Chain(Random random, int count)
    {
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        var contracts = new Contract[count];
        (OptionTerms terms, string underlying) = (Call, "A");
        for (int j = 0; j < count; j++)
        {
            underlying = random.Next(10) == 0 ? Any("A", "B") : underlying;
            terms = Any(
                terms with { Type = Any(OptionType.Call, OptionType.Put) },
                terms with { Strike = Any(100, 50, random.Between(1, 200)) },
                terms with { Expiry = Today.AddDays(Any(0, 1, 30, 45, 900)) },
                terms with { Volatility = Any(0, 0.01, 0.2, 0.6, 3, 25) },
                terms with { Forward = Any<double?>(null, 100, 61.5) },
                terms with { Rate = Any(0, -0.01, 0.08) },
                terms with { Model = Any(OptionModel.Black, OptionModel.Normal) },
                terms with { American = !terms.American },
                terms with { VolatilityFactor = Any(null, "I", "J") },
                terms with { VolatilityWeight = Any<double?>(null, 0, 0.5, 2) },
                terms with { FxRate = Any(1, 0.8) }
            );
            contracts[j] = On(random.Next(20) == 0 ? null : terms, null, underlying) with { Delta = random.Between(-2, 2) };
        }

        return contracts;
    }
}
