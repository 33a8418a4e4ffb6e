using MathNet.Numerics.Statistics;

namespace Closeout.Tests.Credit;

/// <summary>Every XVA term, in every step of a resolution, against <see cref="PlainXva"/>.</summary>
public class NetworkXvaTests
{
    /// <summary>Thousands of comparisons are made, each with an error that is itself estimated from 20 batches.</summary>
    private const double Errors = 5.5;

    [Theory]
    [InlineData(3, 0, 0)]
    [InlineData(4, 0, 0)]
    [InlineData(5, 0, 0)]
    [InlineData(6, 0.35, 0)]
    [InlineData(9, 0, 0.3)]
    [InlineData(7, 0.25, 0.2)]
    [InlineData(8, 0.25, 0.2)]
    public void EveryTerm_MatchesAPlainSimulation(int seed, double wrongWay, double skin)
    {
        Model model = Networks.Random(seed);
        model = model with { Credit = model.Credit! with { WrongWay = wrongWay, SkinInTheGame = skin, Precision = 0.005 } };
        Resolution result = Resolver.Resolve(model);
        var plain = new PlainXva(model, result);
        double Cost(IReadOnlyList<double> position, ExchangeEquilibrium at) =>
            Dot(position, at.Price) - Dot(position, plain.Mean);

        // Who clears for whom, after the defaulter's clients have moved to a given member.
        List<PlainAccount> Accounts(ExchangeEquilibrium at, string heir, StrategyResult? trade = null) =>
            [
                .. from holding in at.Positions
                where holding.Name != Model.CcpName
                let cost = Cost(holding.Position, at)
                    + (trade?.Participants.Single(part => part.Name == holding.Name).LiquidityCost ?? 0)
                let clearing = model.Exchanges[0].Participants.FirstOrDefault(each => each.Name == holding.Name)?.ClearsThrough
                    as FixedClearing
                from share in clearing?.Shares ?? [new ClearingShare(holding.Name, 1)]
                select new PlainAccount(
                    at.Exchange,
                    clearing is not null && share.Member == "M0" ? heir : share.Member,
                    clearing is null ? null : holding.Name,
                    [.. holding.Position.Select(units => units * share.Share)],
                    cost * share.Share
                ),
            ];

        Dictionary<string, double[][]> before = plain.Of([.. result.Before.SelectMany(at => Accounts(at, "M0"))]);
        Compare(before, result.XvaBefore);
        Dictionary<string, Dictionary<string, double[][]>> ported = result.Porting!.Takers.ToDictionary(
            each => each.Name,
            each => plain.Of([.. result.Before.SelectMany(at => Accounts(at, each.Name))])
        );
        Assert.Equal(["M1", "M2", "M3"], ported.Keys.Order());
        Assert.All(
            result.Porting.Takers,
            candidate => Compare(Change(ported[candidate.Name], before), candidate.Cost, candidate.StandardError)
        );

        foreach (StrategyResult strategy in result.Strategies)
        {
            ExchangeEquilibrium Now(ExchangeEquilibrium at) =>
                strategy.After.FirstOrDefault(after => after.Exchange == at.Exchange) ?? at;
            List<PlainAccount> traded =
            [
                .. result
                    .Before.SelectMany(at => Accounts(Now(at), result.Porting.Taker, Now(at) == at ? null : strategy))
                    .Where(account => account.Member != "M0"),
            ];
            Dictionary<string, double[][]> baseline = strategy.After.IsEmpty ? ported[result.Porting.Taker] : plain.Of(traded);
            Compare(strategy.After.IsEmpty ? [] : baseline, strategy.XvaAfter);
            double[] kept = [.. result.Book.Select(units => units * (strategy.Type == StrategyType.Partial ? 0.6 : 1))];
            foreach (TakerResult taker in strategy.Takers)
            {
                Dictionary<string, double[][]> taken = plain.Of(
                    [
                        .. traded,
                        new PlainAccount("D", taker.Name, null, kept, Cost(kept, Now(result.Before[0]))),
                        .. strategy.After.Select(at => new PlainAccount(
                            at.Exchange,
                            taker.Name,
                            null,
                            [.. at.Position(Model.CcpName)],
                            Cost(at.Position(Model.CcpName), at)
                        )),
                    ]
                );
                Assert.All(
                    Enumerable.Range(0, 4),
                    term =>
                        Compare(
                            Change(taken, baseline, term),
                            Terms(taker.Change)[term],
                            term == 1 ? 0 : 2 * taker.Change.StandardError
                        )
                );
                Compare(Change(taken, baseline, null, taker.Name), taker.Own.Total, taker.Own.StandardError);
                if (taker.Name == strategy.Taker)
                {
                    Compare(Change(taken, before), strategy.CreditCost, strategy.StandardError);
                }
            }

            Assert.Equal(strategy.Ftp, strategy.Payers.Sum(payer => payer.Total), 1e-10);
        }

        Assert.Contains(result.XvaBefore, firm => firm.Xva.Fva > 0);
        Assert.Equal(wrongWay + skin > 0, result.XvaBefore.Any(firm => firm.CvaStandardError > 0));
        Assert.True(result.Simulation!.Converged);
    }

    /// <summary>C1 also clears through M1, and so keeps an account. C2 clears through M2 alone, and keeps none.</summary>
    [Theory]
    [InlineData(3, "C1")]
    [InlineData(4, "C2")]
    [InlineData(5, null)]
    public void WithClientsThatAreNotPorted_EveryStep_MatchesAPlainSimulation(int seed, string? ported)
    {
        string[] defaulters = ["M0", "M2"];
        Model model = Networks.Random(seed);
        model = model with
        {
            Default = new("D", [.. defaulters]) { Porting = ported is null ? PortedClients.None : PortedClients.Only(ported) },
            Strategies = [Liquidate, Auction],
            Credit = model.Credit! with { Precision = 0.005 },
        };
        Resolution result = Resolver.Resolve(model);
        var plain = new PlainXva(model, result);
        ExchangeEquilibrium home = result.Before[0];
        PlainAccount Account(string member, string? client, IEnumerable<double> held, ExchangeEquilibrium at, double paid = 0) =>
            new(at.Exchange, member, client, [.. held], Dot([.. held], at.Price) - Dot([.. held], plain.Mean) + paid);

        // Whoever has not traded stays as it was before the default.
        List<PlainAccount> Accounts(bool afterPorting, StrategyResult? trade = null) =>
            [
                .. from before in result.Before
                from holding in before.Positions
                let part = before == home ? trade?.Participants.SingleOrDefault(each => each.Name == holding.Name) : null
                let at = part is null ? before : trade!.After[0]
                let clearing = model.Home.Participants.FirstOrDefault(each => each.Name == holding.Name)?.ClearsThrough
                from share in (clearing as FixedClearing)?.Shares ?? [new ClearingShare(holding.Name, 1)]
                let moves = afterPorting && holding.Name == ported && defaulters.Contains(share.Member)
                select Account(
                    moves ? result.Porting!.Taker : share.Member,
                    clearing is null ? null : holding.Name,
                    at.Position(holding.Name).Select(units => units * share.Share),
                    at,
                    share.Share * (part?.LiquidityCost ?? 0)
                ),
            ];
        Dictionary<string, double[][]> Survivors(IEnumerable<PlainAccount> accounts) =>
            plain.Of([.. accounts]).Where(firm => !defaulters.Contains(firm.Key)).ToDictionary();
        bool Stays(PlainAccount account) => !defaulters.Contains(account.Member);

        StrategyResult sold = result.Strategies.Single(each => each.Name == "liquidate");
        StrategyResult taken = result.Strategies.Single(each => each.Name == "auction");
        Dictionary<string, double[][]> start = Survivors(Accounts(afterPorting: false));
        Dictionary<string, double[][]> afterSale = Survivors(Accounts(afterPorting: true, sold).Where(Stays));
        PlainAccount[] closedOut = [.. Accounts(afterPorting: true).Where(account => !Stays(account))];
        IEnumerable<PlainAccount> handedOn = closedOut.Select(account => account with { Member = taken.Taker!, Client = null });

        Assert.Equal(ported, result.Porting?.Clients.Single());
        Assert.DoesNotContain(sold.Participants, each => each.Name.StartsWith('C') && each.Name != ported);
        Compare(afterSale, sold.XvaAfter);
        Compare(Change(afterSale, start), sold.CreditCost, sold.StandardError);
        Compare(
            Change(Survivors([.. Accounts(afterPorting: true).Where(Stays), .. handedOn]), start),
            taken.CreditCost,
            taken.StandardError
        );
        Assert.All(result.Strategies, each => Assert.Equal(each.Ftp, each.Payers.Sum(payer => payer.Total), 1e-10));
    }

    /// <summary>M0 fails on both exchanges, and clears for a client on each. E sells first, and D follows it there.</summary>
    [Theory]
    [InlineData(3, 0)]
    [InlineData(4, 0.3)]
    [InlineData(5, 0)]
    public void AtTwoClearingHouses_EveryStep_MatchesAPlainSimulation(int seed, double wrongWay)
    {
        Model model = Networks.Random(seed);
        Participant client = model.Exchanges[0].Participants[5] with
        {
            Name = "C3",
            ClearsThrough = new FixedClearing([new("M0", 1)]),
        };
        Exchange away = model.Exchanges[1];
        model = model with
        {
            Exchanges =
            [
                model.Exchanges[0],
                away with
                {
                    Participants = [.. away.Participants, model.Home.Participants[0], client],
                },
            ],
            Default = new("D", ["M0"]),
            Strategies = [Liquidate, Liquidate with { Name = "away", On = "E" }],
            Credit = model.Credit! with { Precision = 0.005, WrongWay = wrongWay },
        };
        Resolution result = Resolver.Resolve(model);
        var plain = new PlainXva(model, result);
        OtherCloseOut other = Assert.Single(result.Elsewhere);
        (ExchangeEquilibrium home, ExchangeEquilibrium first) = (result.Before[0], result.Before[1]);

        // One exchange's accounts after some equilibria. Each sale costs a firm the fall in price on its new position.
        IEnumerable<PlainAccount> Accounts(string heir, params ExchangeEquilibrium[] steps) =>
            from holding in steps[^1].Positions
            let paid = steps.Zip(
                steps[1..],
                (was, now) => Dot(now.Position(holding.Name), was.Price) - Dot(now.Position(holding.Name), now.Price)
            )
            let cost = Dot(holding.Position, steps[^1].Price) - Dot(holding.Position, plain.Mean) + paid.Sum()
            let given = model
                .Exchanges.Single(each => each.Name == steps[0].Exchange)
                .Participants.Single(each => each.Name == holding.Name)
            from share in (given.ClearsThrough as FixedClearing)?.Shares ?? [new ClearingShare(holding.Name, 1)]
            select new PlainAccount(
                steps[0].Exchange,
                given.ClearsThrough is not null && share.Member == "M0" ? heir : share.Member,
                given.ClearsThrough is null ? null : holding.Name,
                [.. holding.Position.Select(units => units * share.Share)],
                cost * share.Share
            );
        Dictionary<string, double[][]> Xva(IEnumerable<PlainAccount> atHome, IEnumerable<PlainAccount> elsewhere) =>
            plain.Of([.. atHome, .. elsewhere]).Where(firm => firm.Key != "M0").ToDictionary();

        (string heirAtHome, string heirAway) = (result.Porting!.Taker, other.Porting!.Taker);
        var before = Xva(Accounts("M0", home), Accounts("M0", first));
        var portedAtHome = Xva(Accounts(heirAtHome, home), Accounts("M0", first));
        var ported = Xva(Accounts(heirAtHome, home), Accounts(heirAway, first));
        var othersSold = Xva(Accounts(heirAtHome, home), Accounts(heirAway, first, other.After));
        (StrategyResult sold, StrategyResult followed) = (result.Strategy("liquidate"), result.Strategy("away"));
        var soldAtHome = Xva(Accounts(heirAtHome, home, sold.After[0]), Accounts(heirAway, first, other.After));
        var soldAway = Xva(
            Accounts(heirAtHome, home).Where(account => account.Member != "M0"),
            Accounts(heirAway, first, other.After, followed.After[0])
        );

        Compare(before, [.. result.XvaBefore.Where(firm => firm.Name != "M0")]);
        Compare(Change(portedAtHome, before), result.Porting.Cost, result.Porting.Takers[0].StandardError);
        Compare(Change(ported, portedAtHome), other.Porting.Cost, other.Porting.Takers[0].StandardError);
        Compare(Change(othersSold, ported), other.CreditCost, other.StandardError);
        Compare(Change(soldAtHome, othersSold), sold.XvaChange, sold.StandardError);
        Compare(Change(soldAway, othersSold), followed.XvaChange, followed.StandardError);
        Compare(soldAway, followed.XvaAfter);
        Assert.Single(result.XvaBefore, firm => firm.Name == "M0");
        Assert.All(result.Strategies, each => Assert.Equal(result.Porting.Cost, each.AuctionCost, 1e-12));
    }

    private static double[] Terms(Xva xva) => [xva.Cva, xva.Mva, xva.Kva, xva.Fva];

    /// <summary>Batch by batch, one term or all, summed over survivors or for one of them.</summary>
    private static double[] Change(
        Dictionary<string, double[][]> after,
        Dictionary<string, double[][]> before,
        int? term = null,
        string? only = null
    )
    {
        double Sum(Dictionary<string, double[][]> state, int batch) =>
            state
                .Where(firm => firm.Key != "M0" && (only ?? firm.Key) == firm.Key)
                .Sum(firm => term is int one ? firm.Value[batch][one] : firm.Value[batch].Sum());
        return [.. Enumerable.Range(0, PlainXva.Batches).Select(batch => Sum(after, batch) - Sum(before, batch))];
    }

    private static void Compare(Dictionary<string, double[][]> expected, ImmutableArray<FirmXva> actual)
    {
        Assert.Equal(expected.Keys.Order(), actual.Select(firm => firm.Name).Order());
        foreach (FirmXva firm in actual)
        {
            double[] errors = [firm.CvaStandardError, 0, firm.KvaStandardError, 3 * firm.KvaStandardError];
            Assert.All(
                Enumerable.Range(0, 4),
                term => Compare([.. expected[firm.Name].Select(batch => batch[term])], Terms(firm.Xva)[term], errors[term])
            );
        }
    }

    /// <summary>The last term allows for the library quantile that the plain margins use.</summary>
    private static void Compare(double[] batches, double actual, double error) =>
        Assert.Equal(
            batches.Mean(),
            actual,
            (Errors * double.Hypot(batches.StandardDeviation() / Math.Sqrt(batches.Length), error)) + 1e-8
        );
}
