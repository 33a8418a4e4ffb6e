namespace Closeout.Tests.Credit;

internal static class Networks
{
    /// <summary>
    /// Two exchanges that share a member, with clients, OTC counterparties and an outsider. The seed's remainder by 3 makes the
    /// market normal, Student or a table of scenarios.
    /// </summary>
    public static Model Random(int seed)
    {
        var random = new Random(seed);
        EllipticalMarket moments = Market(random, 2) with { DegreesOfFreedom = seed % 3 == 1 ? 7 : null };
        ScenarioMarket? table =
            seed % 3 == 2
                ? new(
                    moments.Assets,
                    [
                        .. moments.Mean.Select(mean =>
                            random.Normals(150, 0.3).Select(x => mean * Math.Exp(x / 3)).ToImmutableArray()
                        ),
                    ]
                )
                : null;
        Receivable Owed(double mean)
        {
            ImmutableArray<double> beta = random.Normals(2, 3);
            return table is null
                ? Receivable(random, moments) with
                {
                    Mean = mean,
                }
                : new ScenarioReceivable(
                    [
                        .. random
                            .Normals(150)
                            .Select(
                                (noise, s) =>
                                    mean
                                    + noise
                                    + Dot(beta, [.. table.Payoffs.Select((column, j) => column[s] - moments.Mean[j])])
                            ),
                    ]
                );
        }

        Participant Hedger(string name, double mean = -3) =>
            new(name, Owed(mean))
            {
                Risk = table is null ? Risk(random, moments.DegreesOfFreedom is null) : new Entropic(random.Between(0.5, 2)),
            };
        OtcBook book = new(
            [
                new OtcCounterparty("Corporate", Owed(0.5))
                {
                    DefaultProbability = 0.1,
                    MarginReceived = 0.8,
                    MarginPosted = 0.4,
                },
                new OtcCounterparty("State", Owed(30)),
            ]
        );
        Exchange home = new(
            "D",
            [
                Hedger("M0"),
                Hedger("M1") with
                {
                    Exposure = book,
                },
                Hedger("M2") with
                {
                    DefaultProbability = 0.3,
                },
                Hedger("M3"),
                Hedger("C1") with
                {
                    ClearsThrough = new FixedClearing([new("M0", 0.6), new("M1", 0.4)]),
                },
                Hedger("C2") with
                {
                    ClearsThrough = new FixedClearing([new("M2", 1)]),
                    DefaultProbability = 0.25,
                },
            ]
        );
        return new Model(
            (Market?)table ?? moments,
            [home, new Exchange("E", [Hedger("M1"), Hedger("N1"), Hedger("N2")])],
            new DefaultEvent("D", ["M0"])
        )
        {
            Outsiders = [Hedger("Guest", 20)],
            CcpRisk = moments.DegreesOfFreedom is null ? new Entropic(1) : new ExpectedShortfall(0.99),
            Strategies =
            [
                new Strategy("partial", StrategyType.Partial) { Liquidated = [0.4], Invite = ["Guest"] },
                new Strategy("away", StrategyType.Hedge) { On = "E" },
                Auction,
            ],
            Credit = Support.Samples.Credit with { Collateral = seed % 4 != 3 },
        };
    }
}
