namespace Closeout.Tests.Revaluation;

/// <summary>Made-up markets of options on two underlyings, each with an index of its volatility, and six members.</summary>
internal static class OptionBooks
{
    private const int Members = 6;

    /// <param name="seed">Fixes the scenarios and the positions.</param>
    /// <param name="options">How many there are, after a future on each underlying.</param>
    /// <param name="scenarios">They have unequal weights.</param>
    /// <param name="held">The share of the options that anyone holds.</param>
    public static Model Random(int seed, int options, int scenarios = 60, double held = 1)
    {
        var random = new Random(seed);
        ImmutableArray<double>[] shocks = [random.Normals(scenarios), random.Normals(scenarios)];
        ImmutableArray<double> Level(int u) => [.. shocks[u].Select(z => 100 + (3 * z))];
        ImmutableArray<double> Index(int u) => [.. shocks[u].Zip(random.Normals(scenarios), (z, own) => 20 - (2 * z) + own)];
        Contract Option(int k)
        {
            var type = (OptionType)random.Next(2);
            var terms = new OptionTerms(type, random.Between(85, 115), MadeUpChain.Today.AddDays(random.Next(10, 300)))
            {
                Volatility = random.Between(0.15, 0.4),
                VolatilityFactor = MadeUpChain.Factors[2 + (k % 2)],
            };
            return MadeUpChain.On(terms, null, MadeUpChain.Factors[k % 2]) with { Spread = 0.02, Volume = k < 4 ? 200 : 0 };
        }

        Contract Future(int u) => new() { Underlying = MadeUpChain.Factors[u], Spread = 0.01, Volume = 5_000 };
        ImmutableArray<Contract> contracts = [Future(0), Future(1), .. Enumerable.Range(0, options).Select(Option)];
        var market = new ScenarioMarket([.. contracts.Select((_, j) => $"C{j}")], [Level(0), Level(1), Index(0), Index(1)])
        {
            Underlyings = MadeUpChain.Factors,
            Contracts = contracts,
            Weights = [.. shocks[0].Select(_ => random.Between(0.5, 1))],
            AsOf = MadeUpChain.Today,
            HorizonDays = 2,
        };

        Dictionary<int, double>[] books = [.. Enumerable.Range(0, Members).Select(_ => new Dictionary<int, double>())];
        foreach (int j in Enumerable.Range(0, contracts.Length).Where(j => j < Members || random.NextDouble() < held))
        {
            int buyer = j < Members ? j : random.Next(Members);
            books[buyer][j] = random.Next(200, 500);
            books[(buyer + random.Next(1, Members)) % Members][j] = -books[buyer][j];
        }

        ImmutableArray<Participant> members =
        [
            .. books.Select((book, i) => new Participant($"M{i}", ObservedPosition.Sparse(contracts.Length, book))),
        ];
        return new Model(market, [new Exchange("D", members)], new DefaultEvent("D", ["M0"])) { RankBy = RankBy.AllIn };
    }

    /// <summary>The market in which one member holds these, and another the opposite.</summary>
    public static Model Holding(this Model model, Dictionary<int, double> book)
    {
        int count = model.Market.Assets.Length;
        Participant Member(int i, double sign) =>
            new($"M{i}", ObservedPosition.Sparse(count, book.ToDictionary(each => each.Key, each => sign * each.Value)));
        return model with { Exchanges = [new Exchange("D", [Member(0, 1), Member(1, -0.5), Member(2, -0.5)])] };
    }

    /// <summary>
    /// An option's value by Black's formula on MathNet's normal law, once the factors have moved. No rate discounts it.
    /// </summary>
    public static double Value(ScenarioMarket market, int contract, double[] moves)
    {
        double Level(int f) => Dot(market.Payoffs[f], market.Weights) / market.Weights.Sum();
        int u = market.Underlyings.IndexOf(market.Contracts[contract].Underlying!);
        double forward = Level(u) + moves[u];
        if (market.Contracts[contract].Option is not { } terms)
        {
            return forward;
        }

        double days = terms.Expiry.DayNumber - market.AsOf!.Value.DayNumber;
        double ratio = Math.Pow(1 + (moves[u + 2] / Level(u + 2)), Math.Min(1, Math.Sqrt(30 / days)));
        double width = terms.Volatility!.Value * ratio * Math.Sqrt(days / 365);
        double d = (Math.Log(forward / terms.Strike) / width) + (width / 2);
        static double Cdf(double x) => MathNet.Numerics.Distributions.Normal.CDF(0, 1, x);
        double call = (forward * Cdf(d)) - (terms.Strike * Cdf(d - width));
        return terms.Type == OptionType.Call ? call : call - forward + terms.Strike;
    }

    /// <summary>What a book gains as the factors move.</summary>
    public static double Gain(Model model, IEnumerable<double> book, double[] moves)
    {
        var market = (ScenarioMarket)model.Market;
        double Move(int j) => Value(market, j, moves) - Value(market, j, new double[4]);
        return book.Select((units, j) => units == 0 ? 0 : units * Move(j)).Sum();
    }
}
