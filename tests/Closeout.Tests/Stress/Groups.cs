using Closeout.Stress;

namespace Closeout.Tests.Stress;

/// <summary>Made-up networks of three clearing houses, on two assets. G and H are members of all three.</summary>
internal static class Groups
{
    public static readonly DateOnly Today = new(2026, 3, 6);

    private static readonly string[][] Members =
    [
        ["G", "H", "A", "B", "K"],
        ["G", "H", "A", "C", "L"],
        ["G", "H", "C", "N"],
    ];

    /// <summary>The seed's remainder by 3 makes the market normal, Student or a table of scenarios. G defaults.</summary>
    public static Model Random(int seed)
    {
        var random = new Random(seed);
        EllipticalMarket moments = Market(random, 2) with { DegreesOfFreedom = seed % 3 == 1 ? 6 : null };
        ImmutableArray<double> Payoffs(double mean) => [.. random.Normals(80, 0.4).Select(move => mean + move)];
        Market market = seed % 3 == 2 ? new ScenarioMarket(moments.Assets, [.. moments.Mean.Select(Payoffs)]) : moments;
        market = market with
        {
            AsOf = Today,
            HorizonDays = 2,
            Contracts = [new() { Volume = 1_500, Spread = 0.01 }, new() { Volume = 600, Spread = 0.02 }],
        };
        Exchange House(string name, int e)
        {
            ImmutableArray<double>[] books = [.. Members[e][1..].Select(_ => random.Normals(2, 400))];
            books =
            [
                [-books.Sum(book => book[0]), -books.Sum(book => book[1])],
                .. books,
            ];
            Participant Member(string member, int i) =>
                new(member, new ObservedPosition(books[i]))
                {
                    PostedMargin = random.Between(100, 400),
                    PostedContribution = random.Between(20, 80),
                };

            return new(name, [.. Members[e].Select(Member)]);
        }

        return new Model(market, [House("D", 0), House("V", 1), House("W", 2)], new DefaultEvent("D", ["G"]))
        {
            Strategies = [Liquidate],
            RankBy = RankBy.Cash,
            Waterfall = new() { StressLevel = 0.99, SkinInTheGame = 10 },
        };
    }

    /// <summary>One of its clearing houses by itself, with those of the defaulters that are its members.</summary>
    public static Model Only(this Model model, string name)
    {
        Exchange exchange = model.Exchanges.Single(each => each.Name == name);
        IEnumerable<string> own = model.Default.Members.Intersect(exchange.Participants.Select(each => each.Name));
        return model with { Exchanges = [exchange], Default = model.Default with { Exchange = name, Members = [.. own] } };
    }

    public static Model Defaulting(this Model model, params string[] firms) =>
        model with
        {
            Default = model.Default with { Members = [.. firms] },
        };

    public static Model Changing(this Model model, int exchange, Func<Exchange, Exchange> change) =>
        model with
        {
            Exchanges = model.Exchanges.SetItem(exchange, change(model.Exchanges[exchange])),
        };

    public static WaterfallResult[] All(this WaterfallResult waterfall) => [waterfall, .. waterfall.Elsewhere];

    public static double Shortfall(this WaterfallResult waterfall) => waterfall.Defaulters.Sum(each => each.Shortfall);

    public static ImmutableArray<double> Book(this Participant participant) => ((ObservedPosition)participant.Exposure).Position;
}
