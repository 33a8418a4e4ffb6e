namespace Closeout.Cli.Tests.Identities;

/// <summary>
/// Makes a small valid default from a seed. To add a feature: describe it in <see cref="MadeUpDefault"/>, draw it here, write it
/// in <see cref="ModelWriter"/>, and list it in <see cref="GeneratorTests"/>. Every identity then covers it.
/// </summary>
internal sealed class Generator
{
    /// <summary>About the volatility of a position in one contract. Every other amount is drawn in proportion.</summary>
    public const double Money = 1e6;

    /// <summary>The index of implied volatility, in a market that has options.</summary>
    public const string Index = "Fear";

    private const int Days = 40;

    private static readonly string[] FactorNames = ["Oil", "Gas", "Wheat"];
    private static readonly string[] MemberNames = ["Ash", "Birch", "Cedar", "Elm", "Fir"];

    private readonly int seed;
    private readonly Market market;

    /// <summary>
    /// True if the model may have receivables, or prices away from the mean. They need the covariance's inverse.
    /// </summary>
    private readonly bool invertible;

    private Generator(int seed)
    {
        this.seed = seed;
        invertible = Dice("invertible").Chance(0.6);
        market = Market(Dice("market"));
        market = market with { Contracts = Contracts(Dice("contracts")) };
        market = HasOptions ? WithOptions(Dice("options")) : market;
    }

    /// <summary>The last ten of every 50 seeds have options, and so a form that has scenarios.</summary>
    private bool HasOptions => seed % 50 >= 40;

    /// <summary>A history of scenarios has no column for a receivable.</summary>
    private bool AllowsReceivables => invertible && market.Form != MarketForm.HistoryByScenarios;

    public static MadeUpDefault Make(int seed) => new Generator(seed).Make();

    private Dice Dice(string part) => new(seed, part);

    private MadeUpDefault Make()
    {
        Dice dice = Dice("default");
        string[] members = MemberNames[..dice.Whole(4, 5)];
        string[] defaulters = dice.Some(members, dice.OneOf(1, HasOptions ? 2 : 1, 2));
        string[] survivors = [.. members.Except(defaulters)];
        string[] clients = dice.Chance(0.4) ? ["Fund", "Trust"] : [];
        Exchange home = Exchange(Dice("home"), "Home", members, clients);
        string[] group = Dice("group").Chance(0.6) ? defaulters[..1] : [];
        Exchange[] exchanges = dice.Chance(0.35)
            ? [home, Exchange(Dice("away"), "Away", [survivors[0], .. group, "Oak", "Pine"], [])]
            : [home];
        Firm[] outsiders = dice.Chance(0.45) ? [Outsider(Dice("outsider"))] : [];
        string[] guests = [.. outsiders.Select(outsider => outsider.Name)];
        Credit? credit = dice.Chance(0.3) ? Credit(Dice("credit")) : null;
        Strategy inLots = InLots(Dice("lots"), [.. survivors, .. guests]);
        return new MadeUpDefault
        {
            Seed = seed,
            Market = market,
            Exchanges = exchanges,
            Outsiders = outsiders,
            CcpRisk = Risk(Dice("ccp")),
            Defaulters = defaulters,
            Ported = clients.Length == 0 ? null : Dice("porting").OneOf<string[]?>(null, [], [], clients[..1], clients[1..]),
            Strategies = [inLots, .. Strategies(Dice("strategies"), exchanges, guests, credit is not null)],
            RankBy = dice.OneOf("ftp", "all-in", "cash"),
            Waterfall = Waterfall(Dice("waterfall")),
            Plan = market.Contracts.Any(contract => contract.Volume > 0)
                ? InFewContracts(Dice("few contracts"), Plan(Dice("plan"), [.. survivors, .. guests]), market)
                : null,
            Credit = credit,
            Auction = new(dice.OneOf("uniform", "pay-as-bid"), dice.Chance(0.5) ? 0.3 * Money : null, dice.Between(1, 2)),
            Bids = Bids(Dice("bids"), inLots.Bidders ?? survivors, inLots.Lots!.Value),
        };
    }

    /// <summary>The forms take turns. Falls are larger than rises, so that the two tails of a scenario market differ.</summary>
    private Market Market(Dice dice)
    {
        MarketForm[] forms = HasOptions ? [MarketForm.HistoryByScenarios, MarketForm.Scenarios] : Enum.GetValues<MarketForm>();
        double[] common = Normals(dice);
        Factor Factor(string name)
        {
            double price = dice.Between(20, 200);
            double volatility = price * dice.Between(0.01, 0.02);
            double loading = dice.Between(-0.5, 1);
            IEnumerable<double> shocks = Normals(dice).Zip(common, (own, shared) => own + (loading * shared));
            return new Factor(name, price, [.. shocks.Select(shock => volatility * shock * (shock < 0 ? 1.3 : 0.7))]);
        }

        var drawn = new Market(
            forms[seed % forms.Length],
            dice.OneOf(1, 2, 3),
            [.. FactorNames[..dice.Whole(2, 3)].Select(Factor)],
            []
        );
        double[] weights = [.. Enumerable.Range(0, Days - drawn.HorizonDays + 1).Select(_ => dice.Between(1, 3))];
        return drawn with
        {
            DegreesOfFreedom = !drawn.HasScenarios && dice.Chance(0.4) ? dice.Whole(4, 9) : null,
            Relative = dice.Chance(0.5),
            Weights = drawn.Form == MarketForm.Scenarios && dice.Chance(0.5) ? [.. weights.Select(w => w / weights.Sum())] : null,
            VolatilityScale = dice.Chance(0.4) ? dice.Between(0.6, 1.8) : 1,
        };
    }

    /// <summary>The factors themselves, with or without terms; or a contract on each, and a second expiry on the first.</summary>
    private Contract[] Contracts(Dice dice)
    {
        Contract[] contracts = [.. market.Factors.Select(factor => new Contract(factor.Name, factor.Name))];
        if (dice.Chance(0.15))
        {
            return contracts;
        }

        if (dice.Chance(0.5))
        {
            contracts = [.. contracts.Select(each => each with { Name = $"{each.Name} Mar", Delta = dice.OneOf(1, 0.5, 2) })];
            bool basis = !market.HasScenarios && (invertible || dice.Chance(0.5));
            if (basis || !invertible)
            {
                double volatility = basis ? dice.Between(0.2, 0.5) * market.Volatility(contracts[0]) : 0;
                contracts =
                [
                    .. contracts,
                    contracts[0] with
                    {
                        Name = $"{contracts[0].Factor} Jun",
                        BasisVolatility = volatility,
                    },
                ];

                // If the first had no basis, nobody would hedge a receivable with the second, but for rounding.
                contracts[0] = contracts[0] with { BasisVolatility = AllowsReceivables ? volatility / 2 : 0 };
            }
        }

        return
        [
            .. contracts.Select(
                (contract, j) =>
                    contract with
                    {
                        Multiplier = dice.OneOf(1, 10, 25),
                        Volume = j > 0 && dice.Chance(0.2) ? 0 : dice.OneOf(0.5, 2, 20) * dice.Between(1, 2) * Size(contract),
                        Spread = dice.Chance(0.7) ? dice.Between(0.01, 0.05) * market.Volatility(contract) : 0,
                    }
            ),
        ];
    }

    /// <summary>An index that rises as the first factor falls, two options on that factor, and one on the second.</summary>
    private Market WithOptions(Dice dice)
    {
        Factor first = market.Factors[0];
        double[] fear = [.. Normals(dice).Zip(first.DailyMoves, (own, move) => (0.5 * own) - (30 * move / first.Price))];
        Market indexed = market with { Factors = [.. market.Factors, new Factor(Index, 20, fear)] };
        Contract On(Factor factor, int k)
        {
            bool normal = dice.Chance(0.3);
            double volatility = dice.Between(0.2, 0.4) * (normal ? factor.Price : 1);
            var option = new Option(dice.OneOf(1, -1), dice.Between(0.95, 1.05) * factor.Price, dice.Whole(10, 120), volatility)
            {
                Forward = dice.OneOf<double?>(null, dice.Between(0.99, 1.02) * factor.Price),
                Rate = dice.OneOf(0, 0.05, -0.01),
                IsNormal = normal,
                IsAmerican = dice.Chance(0.3),
                Index = k == 0 || dice.Chance(0.7) ? Index : null,
                Weight = dice.OneOf<double?>(null, null, 0.4),
                ByPrice = dice.Chance(0.3),
            };
            var contract = new Contract($"{factor.Name} option {k}", factor.Name) { Option = option };
            bool trades = market.Contracts[0].Volume > 0 && dice.Chance(0.5);
            return contract with
            {
                Multiplier = dice.OneOf(1, 10),
                Volume = trades ? dice.Between(1, 4) * Money / indexed.Volatility(contract) : 0,
                Spread = dice.Between(0, 0.05) * indexed.Volatility(contract),
                Price = !option.ByPrice && dice.Chance(0.3) ? 1.02 * option.Value(factor.Price) : null,
            };
        }

        Contract[] linear = market.Contracts;
        Contract future = linear[0] with { Price = dice.OneOf<double?>(null, 1.01 * market.Price(linear[0])) };
        return indexed with { Contracts = [future, On(first, 0), .. linear[1..], On(first, 1), On(market.Factors[1], 2)] };
    }

    private Exchange Exchange(Dice dice, string name, string[] members, string[] clients)
    {
        bool observed = !AllowsReceivables || dice.Chance(0.4);
        string[] names = [.. members, .. clients];
        Exposure[] exposures = observed ? Positions(dice, names.Length) : [.. names.Select(owner => Receivable(dice, owner))];
        bool posted = dice.Chance(0.4);

        // One measure for all takes a solver's fast path. With one aversion too, bids would tie, and the first listed would win.
        Risk? shared = dice.Chance(0.5) ? Risk(dice) : null;
        Firm Firm(string firm, int i)
        {
            Risk risk = shared is null ? Risk(dice) : shared with { Aversion = shared.Aversion * (1 + (0.1 * i)) };
            var drawn = new Firm(firm, risk, exposures[i]);
            if (clients.Contains(firm))
            {
                string[] through = dice.Some(members, 2);
                double share = dice.OneOf(0.25, 0.625);
                return drawn with
                {
                    ClearsThrough = new() { [through[0]] = share, [through[1]] = 1 - share },
                    Margin = Dice($"margin of {firm}").OneOf<double?>(null, 0.5 * Money, 2 * Money),
                };
            }

            return drawn with
            {
                DefaultProbability = Dice($"default probability of {firm}").OneOf<double?>(null, 0.02, 0.1),
                Margin = posted ? dice.Between(1, 4) * Money : null,
                FundContribution = posted ? dice.Between(0.1, 1) * Money : null,
            };
        }

        Contract first = market.Contracts[0];
        return new Exchange(name, [.. names.Select(Firm)])
        {
            PriceLessMean = observed && invertible && dice.Chance(0.7) ? PriceLessMean(dice) : null,
            Depth = dice.Chance(0.2) ? dice.Between(0.5, 2) : null,
            Impact = dice.Chance(0.2) ? new(first.Name, Size(first), dice.Between(0.04, 0.08) * market.Volatility(first)) : null,
            InTable = observed && dice.Chance(0.5),
        };
    }

    /// <summary>Options' prices must leave no arbitrage, so they are means under slightly other weights.</summary>
    private Dictionary<string, double> PriceLessMean(Dice dice)
    {
        if (!market.HasOptions)
        {
            return Moves(dice, 0.08);
        }

        double[] tilts = [.. market.Scenarios(0, market.Factors[0].DailyMoves)];
        double size = 0.08 * dice.Normal() / market.Volatility(market.Factors[0].DailyMoves);
        double Shift(Contract contract) => size * market.Mean([.. market.Payoffs(contract).Zip(tilts, (x, tilt) => x * tilt)]);
        return market.Contracts.ToDictionary(each => each.Name, Shift);
    }

    /// <summary>Whole contracts, which net to zero.</summary>
    private Exposure[] Positions(Dice dice, int count)
    {
        Dictionary<string, double>[] books = [.. Enumerable.Range(0, count).Select(_ => new Dictionary<string, double>())];
        foreach (Contract contract in market.Contracts)
        {
            foreach (Dictionary<string, double> book in books[1..])
            {
                book[contract.Name] = contract.Multiplier * Math.Round(dice.Normal() * Size(contract) / contract.Multiplier);
            }

            books[0][contract.Name] = -books[1..].Sum(book => book[contract.Name]);
        }

        Position Position(Dictionary<string, double> book) =>
            dice.Chance(0.2)
                ? new(book) { ResidualVolatility = dice.Between(0.5, 2) * Money }
                : new(book) { HedgeCorrelation = dice.OneOf<double?>(null, 0.6, 0.9) };
        return [.. books.Select(Position)];
    }

    private Receivable Receivable(Dice dice, string owner)
    {
        double[] moves = [.. Normals(dice).Select(shock => shock * Money / Math.Sqrt(market.HorizonDays))];
        foreach (Factor factor in market.Factors)
        {
            double units = dice.Normal() * Money / market.Volatility(factor.DailyMoves);
            moves = [.. moves.Zip(factor.DailyMoves, (sum, move) => sum + (units * move))];
        }

        return new Receivable(
            dice.OneOf(0, Money),
            moves,
            dice.Chance(0.2) ? $"Debtor {dice.Whole(1, 999_999)} of {owner}" : null
        );
    }

    private Firm Outsider(Dice dice)
    {
        var flat = new Position(market.Contracts.ToDictionary(each => each.Name, _ => 0.0)) { ResidualVolatility = Money };
        return new Firm("Yew", Risk(dice), AllowsReceivables ? Receivable(dice, "Yew") : flat);
    }

    /// <summary>Entropic risk is infinite on a Student market.</summary>
    private Risk Risk(Dice dice) =>
        dice.Whole(market.DegreesOfFreedom is null ? 0 : 1, 2) switch
        {
            0 => new("entropic", Aversion: dice.Between(0.3, 1) / Money),
            1 => new("es", Level: dice.Between(0.85, 0.95)),
            _ => new("stdev", Multiplier: dice.Between(2, 3)),
        };

    private static Strategy InLots(Dice dice, string[] eligible) =>
        new(Strategy.InLots, "auction") { Lots = dice.Whole(1, 8), Bidders = Bidders(dice, eligible) };

    private static string[]? Bidders(Dice dice, string[] eligible) => dice.Chance(0.5) ? dice.Some(eligible, 2) : null;

    private static IEnumerable<Strategy> Strategies(Dice dice, Exchange[] exchanges, string[] guests, bool credit)
    {
        yield return new("liquidate", "liquidate") { Invite = guests.Length > 0 ? guests : null };
        string type = dice.OneOf("hedge", "partial", "replicate");
        yield return new(type, type)
        {
            On = exchanges[^1].Name,
            Liquidated = type == "partial" ? dice.Between(0.2, 0.8) : null,
            Lots = dice.OneOf<int?>(null, 4),
        };
        if (credit)
        {
            yield return new("auction", "auction");
        }
    }

    private Waterfall Waterfall(Dice dice)
    {
        NamedStress Named(string name)
        {
            Dictionary<string, double> moves = Moves(dice, 3);
            Factor[] relative = dice.Some(market.Factors, dice.Whole(0, 2));
            foreach (Factor factor in relative)
            {
                moves[factor.Name] /= factor.Price;
            }

            return new(name, moves, [.. relative.Select(factor => factor.Name)]);
        }

        Stress stress = dice.OneOf<Stress>(
            new Quantile(dice.Between(0.96, 0.999)),
            new PriceMoves(Moves(dice, 3)),
            new NamedStresses([Named("Storm"), Named("Drought"), Named("Glut")], OfContracts: dice.Chance(0.5))
        );
        if (market.HasOptions && stress is NamedStresses { OfContracts: true } named)
        {
            Contract option = market.Contracts[1];
            NamedStress Own(NamedStress each) => each with { Own = new() { [option.Name] = 1.2 * market.Move(option, each) } };
            stress = new NamedStresses([.. named.Stresses.Select(Own)], OfContracts: false);
        }

        return new Waterfall(stress, dice.Between(0.8, 0.9), dice.Between(0.96, 0.99), dice.Between(0, 0.5) * Money)
        {
            SecondSkinInTheGame = dice.Chance(0.4) ? dice.Between(0, 0.5) * Money : null,
            AssessmentCap = dice.Chance(0.4) ? dice.Between(0.5, 3) : null,
        };
    }

    private static Plan Plan(Dice dice, string[] eligible) =>
        new(
            Days: dice.Whole(1, 3),
            Delay: dice.OneOf(0, 0.5, 1),
            Participation: dice.Between(0.1, 0.3),
            Impact: dice.Between(0.4, 1),
            Exponent: dice.OneOf(0.5, 0.5, 1),
            Lots: dice.Whole(1, 8),
            Bidders(dice, eligible)
        );

    private static Plan InFewContracts(Dice dice, Plan plan, Market market) =>
        plan with
        {
            Within = dice.OneOf(0, 0, 0.05),
            Trade = dice.Chance(0.25) ? [.. market.Contracts[1..].Select(contract => contract.Name)] : null,
        };

    private static Credit Credit(Dice dice) =>
        new(dice.Between(0.03, 0.1), dice.Between(0.1, 0.5), dice.Between(0.2, 0.8), Collateral: dice.Chance(0.8));

    private static Bid[] Bids(Dice dice, string[] bidders, int lots) =>
        [
            .. Enumerable
                .Range(0, dice.Whole(2, 6))
                .Select(_ => new Bid(dice.OneOf(bidders), dice.Whole(1, (lots + 1) / 2), dice.Between(-0.1, 4) * Money / lots)),
        ];

    /// <summary>A normal move for each factor, of some number of its volatilities.</summary>
    private Dictionary<string, double> Moves(Dice dice, double volatilities) =>
        market.Factors.ToDictionary(each => each.Name, each => volatilities * dice.Normal() * market.Volatility(each.DailyMoves));

    private static double[] Normals(Dice dice) => [.. Enumerable.Range(0, Days).Select(_ => dice.Normal())];

    /// <summary>The units in a usual position.</summary>
    private double Size(Contract contract) => Money / market.Volatility(contract);
}
