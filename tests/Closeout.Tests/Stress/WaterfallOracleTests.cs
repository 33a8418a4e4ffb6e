using Closeout.Stress;
using Closeout.Tests.Credit;
using Closeout.Tests.Support;
using MathNet.Numerics.Distributions;

namespace Closeout.Tests.Stress;

/// <summary>
/// The waterfall, sweeps and reverse stress against the rules of docs/stress.md, written out plainly, on every law.
/// </summary>
public class WaterfallOracleTests
{
    private const int Rows = 40;
    private const double Level = 0.96;
    private const double Freedom = 5;
    private const double Capital = 0.4;
    private const double SecondCapital = 0.3;

    public static TheoryData<int, Law> Books => Laws.InTurn(9);

    [Theory]
    [MemberData(nameof(Books))]
    public void EachDefaulter_BearsItsOwnLoss_AndTheLayersPayInOrder(int seed, Law law)
    {
        var book = new Book(seed, law);

        WaterfallResult result = Waterfall.Run(book.Model);

        double[] losses = book.Losses([0, 1, 2], result.Resolution.Strategies[0].CashCost, contributions: true);
        double[] beyondMargin = [.. losses.Select((loss, d) => Math.Max(0, loss - book.Margins[d]))];
        double[] shortfalls = [.. beyondMargin.Select((loss, d) => Math.Max(0, loss - book.Contributions[d]))];
        List<double> paid = [losses.Sum(loss => Math.Max(0, loss)) - beyondMargin.Sum(), beyondMargin.Sum() - shortfalls.Sum()];
        double fund = book.Contributions[3..].Sum();
        double left = shortfalls.Sum();
        foreach (double layer in new[] { Capital, fund, SecondCapital, 2 * fund })
        {
            paid.Add(Math.Min(layer, left));
            left -= paid[^1];
        }

        Near(
            [.. losses, .. shortfalls],
            [.. result.Defaulters.Select(each => each.Loss), .. result.Defaulters.Select(each => each.Shortfall)],
            1e-9
        );
        double[] available = [book.Margins[..3].Sum(), book.Contributions[..3].Sum(), Capital, fund, SecondCapital, 2 * fund];
        int last = paid.FindLastIndex(amount => amount > 1e-12);
        Near(available, result.Layers.Select(layer => layer.Available), 1e-9);
        Assert.Equal(result.Layers[last].Resource, result.Reach.Layer);
        Near([paid[last] / available[last], left], [result.Reach.Used, result.Reach.Uncovered], 1e-9);
        Near([.. paid, left], [.. result.Layers.Select(layer => layer.Paid), result.Uncovered], 1e-9);
        Near(book.Contributions[3..].Select(own => paid[3] * own / fund), result.Survivors.Select(each => each.FromFund), 1e-9);
        Near(book.Contributions[3..].Select(own => paid[5] * own / fund), result.Survivors.Select(each => each.Assessed), 1e-9);
    }

    [Theory]
    [MemberData(nameof(Books))]
    public void CoverTwo_IsTheMostThatOneOrTwoLoseBeyondTheirMargin(int seed, Law law)
    {
        var book = new Book(seed, law);

        SweepResult sweep = Desk.Prepare(book.Model).Sweep(2);

        foreach (SweepCase each in sweep.Cases)
        {
            int[] set = Book.Set(each.Members);
            Near(
                [set.Sum(d => book.Margins[d]), book.Losses(set, each.Costs.CashCost, contributions: true).Sum()],
                [each.Margin, each.StressLoss + each.AddOn],
                1e-9
            );
        }

        double Exposure(SweepCase each, double cash) => book.Beyond(Book.Set(each.Members), cash, contributions: false);
        Near(
            [
                sweep.Cases.Max(each => Exposure(each, 0)),
                sweep.Cases.Max(each => Exposure(each, each.Costs.CashCost)),
                book.Contributions.Sum(),
            ],
            [
                sweep.CoverTwo!.WithoutCloseOutCosts.Exposure,
                sweep.CoverTwo.WithCloseOutCosts.Exposure,
                sweep.CoverTwo.Fund!.Value,
            ],
            1e-9
        );
    }

    [Theory]
    [MemberData(nameof(Books))]
    public void TheFewestDefaulters_AreThoseThatTryingEverySetFinds_AndAreProvenOnlyIfAllWerePriced(int seed, Law law)
    {
        var book = new Book(seed, law);
        var desk = Desk.Prepare(book.Model with { Waterfall = book.Model.Waterfall with { SkinInTheGame = 0 } });
        double Overrun(SweepCase each)
        {
            int[] set = Book.Set(each.Members);
            return book.Beyond(set, each.Costs.CashCost, contributions: true)
                - SecondCapital
                - book.Contributions.Where((_, i) => !set.Contains(i)).Sum();
        }

        FewestDefaulters found = desk.Reverse().Defaulters;

        SweepCase[] all = [.. desk.Sweep(found.Members.Length).Cases];
        SweepCase same = all.Single(each => each.Members.SequenceEqual(found.Members));
        Assert.True(found.Exhausts);
        Assert.Equal(
            book.Losses(Book.Set(found.Members), same.Costs.CashCost, contributions: true).Sum(loss => Math.Max(0, loss)),
            found.Loss,
            1e-9
        );
        Assert.Equal(Overrun(same), found.Loss - found.Prefunded, 1e-9);
        Assert.Equal(law != Law.Scenarios || found.Members.Length == 1, found.Proven);
        Assert.Equal(found.Members.Length, all.Where(each => Overrun(each) >= 0).Min(each => each.Members.Length));
    }

    [Theory]
    [MemberData(nameof(Books))]
    public void TheLeastShock_IsTheLikeliestLossOfAnySetThatExhaustsTheResources(int seed, Law law)
    {
        var book = new Book(seed, law);

        ReverseStressResult result = Desk.Prepare(book.Model).Reverse();

        double mutualised = Capital + SecondCapital + book.Contributions[3..].Sum();
        double[] shares = book.Shares([0, 1, 2], result.Waterfall.StrategyCost);
        double Needed(int[] set) => Math.Max(0, mutualised + set.Sum(d => book.Margins[d] + book.Contributions[d] - shares[d]));
        int[] likeliest = Book.Subsets([0, 1, 2])
            .MaxBy(set => (book.Tail(set, Needed(set)), -book.Deviations(set, Needed(set))))!;
        double needed = Needed(likeliest);
        LeastShock shock = result.Shock!;
        Assert.Equal(likeliest, Book.Set(shock.Members));
        Near(
            [needed, needed, book.Deviations(likeliest, needed), book.Tail(likeliest, needed)],
            [shock.BookLoss, -Dot(book.Joint(likeliest), shock.PriceMoves), shock.StandardDeviations, shock.Probability],
            1e-9
        );
        Assert.Equal(mutualised + book.Margins[..3].Sum() + book.Contributions[..3].Sum(), result.Prefunded, 1e-9);
    }

    [Theory]
    [InlineData(3, Law.Normal)]
    [InlineData(6, Law.Normal)]
    public void WhereNoSetExhaustsThem_TheNearestIsNamed(int seed, Law law)
    {
        var book = new Book(seed, law);
        var desk = Desk.Prepare(book.Model with { Waterfall = book.Model.Waterfall with { SkinInTheGame = 1000 } });

        SweepCase nearest = desk.Sweep(5)
            .Cases.MaxBy(each =>
                book.Beyond(Book.Set(each.Members), each.Costs.CashCost, contributions: true)
                + Book.Set(each.Members).Sum(d => book.Contributions[d])
            )!;

        Assert.Equal(nearest.Members.AsEnumerable(), desk.Reverse().Defaulters.Members.AsEnumerable());
    }

    [Fact]
    public void WithoutCollateral_TheCreditModelPostsNothing_SoCapitalPaysFirst()
    {
        Model model = Networks.Random(4) with
        {
            Strategies = [Liquidate],
            Waterfall = new() { SkinInTheGame = 0.125 },
        };
        WaterfallResult Run(bool collateral) =>
            Waterfall.Run(model with { Credit = Support.Samples.Credit with { Collateral = collateral, Precision = 0.3 } });

        (WaterfallResult with, WaterfallResult without) = (Run(true), Run(false));

        Assert.All(with.Layers, layer => Assert.True(layer.Available > 0));
        Near([0, 0, 0.125, 0, with.Layers[3].Available], without.Layers.Select(layer => layer.Available), 1e-12);
        Near([0, 0, 0.125, 0], without.Layers[..4].Select(layer => layer.Paid), 1e-12);
        Assert.Equal(without.Loss, without.Defaulters.Sum(each => each.Shortfall), 1e-12);
    }

    /// <summary>
    /// Six members with posted collateral, a client of M0 and M3, and a second exchange. The price at home is off the mean,
    /// so that every book expects a gain or a loss.
    /// </summary>
    private sealed class Book
    {
        private const int Members = 6;

        private static readonly double StudentScale = Math.Sqrt((Freedom - 2) / Freedom);

        private readonly Law law;
        private readonly double[][] positions;
        private readonly double[] drift = [0.1, -0.05];

        /// <summary>P − μ in each row. The normal and Student markets have the rows' covariance.</summary>
        private readonly double[][] rows;

        public Book(int seed, Law law)
        {
            this.law = law;
            var random = new Random(seed);
            double[][] draws = [.. Enumerable.Range(0, Rows).Select(_ => random.Normals(2, 0.5).ToArray())];
            rows = [.. draws.Select(row => row.Select((value, j) => value - draws.Average(each => each[j])).ToArray())];
            positions = [.. Enumerable.Range(0, Members).Select(_ => random.Normals(2, 3).ToArray())];
            Margins = [.. positions.Select(position => random.Between(0.5, 2) * Volatility(position))];
            Contributions = [.. positions.Select(_ => random.Between(0.2, 1.2))];
            ImmutableArray<T> Each<T>(Func<int, T> ofAsset) => [ofAsset(0), ofAsset(1)];
            Market market =
                law == Law.Scenarios
                    ? new ScenarioMarket(["A", "B"], Each(j => rows.Select(row => 10 + row[j]).ToImmutableArray()))
                    : new EllipticalMarket(["A", "B"], [10, 10], Each(j => Each(k => rows.Average(row => row[j] * row[k]))))
                    {
                        DegreesOfFreedom = law == Law.Student ? Freedom : null,
                    };
            static Participant Holder(string name, IEnumerable<double> position) =>
                new(name, new ObservedPosition([.. position])) { Risk = new StandardDeviation(2) };
            Participant[] members =
            [
                .. positions.Select(
                    (position, i) =>
                        Holder($"M{i}", position) with
                        {
                            PostedMargin = Margins[i],
                            PostedContribution = Contributions[i],
                        }
                ),
            ];
            Participant client = Holder("Client", Each(j => -positions.Sum(position => position[j]))) with
            {
                ClearsThrough = new FixedClearing([new("M0", 0.5), new("M3", 0.5)]),
            };
            Exchange home = new("D", [.. members, client]) { Price = Each(j => 10 - drift[j]) };
            Exchange away = new("E", [Holder("N0", [4, -2]), Holder("N1", [-4, 2])]);
            Model = new Model(market, [away, home], new DefaultEvent("D", ["M0", "M1", "M2"]))
            {
                Strategies = [Liquidate with { On = "E" }],
                Waterfall = new()
                {
                    StressLevel = Level,
                    SkinInTheGame = Capital,
                    SecondSkinInTheGame = SecondCapital,
                    AssessmentCap = 2,
                },
            };
        }

        public Model Model { get; }

        public double[] Margins { get; }

        public double[] Contributions { get; }

        public static int[] Set(ImmutableArray<string> names) => [.. names.Select(name => name[1] - '0')];

        public static IEnumerable<int[]> Subsets(int[] set) =>
            Enumerable.Range(1, (1 << set.Length) - 1).Select(bits => set.Where((_, k) => ((bits >> k) & 1) == 1).ToArray());

        public double[] Joint(int[] set) => [set.Sum(d => positions[d][0]), set.Sum(d => positions[d][1])];

        public double[] Shares(int[] set, double cash) =>
            Array.ConvertAll(
                set,
                d => Math.Max(0, cash) * Volatility(positions[d]) / set.Sum(other => Volatility(positions[other]))
            );

        /// <summary>How far a loss on a set's books lies beyond the one expected.</summary>
        public double Deviations(int[] set, double loss) => (loss + Dot(Joint(set), drift)) / Volatility(Joint(set));

        /// <summary>The probability of a greater loss.</summary>
        public double Tail(int[] set, double loss) =>
            law switch
            {
                Law.Normal => Normal.CDF(0, 1, -Deviations(set, loss)),
                Law.Student => StudentT.CDF(0, StudentScale, Freedom, -Deviations(set, loss)),
                _ => rows.Count(row => -Dot(Joint(set), row) - Dot(Joint(set), drift) > loss) / (double)Rows,
            };

        public double Beyond(int[] set, double cash, bool contributions) =>
            Shortfall(set, Losses(set, cash, contributions), contributions);

        /// <summary>Each defaulter's loss under the worst of the moves of every subset.</summary>
        public double[] Losses(int[] set, double cash, bool contributions) =>
            (
                from subset in Subsets(set)
                let move = Move(Joint(subset))
                select set.Zip(Shares(set, cash), (d, share) => share - Dot(positions[d], move) - Dot(positions[d], drift))
                    .ToArray()
            ).MaxBy(losses => (Shortfall(set, losses, contributions), losses.Sum(loss => Math.Max(0, loss))))!;

        private double Shortfall(int[] set, double[] losses, bool contributions) =>
            set.Zip(losses, (d, loss) => Math.Max(0, loss - Margins[d] - (contributions ? Contributions[d] : 0))).Sum();

        private double Volatility(double[] position) => Math.Sqrt(rows.Average(row => Math.Pow(Dot(position, row), 2)));

        /// <summary>The move about the mean that takes a joint book to its quantile.</summary>
        private double[] Move(double[] joint)
        {
            if (law == Law.Scenarios)
            {
                return rows.OrderBy(row => -Dot(joint, row)).ElementAt((int)Math.Ceiling(Level * Rows) - 1);
            }

            double z = law == Law.Normal ? Normal.InvCDF(0, 1, Level) : StudentT.InvCDF(0, StudentScale, Freedom, Level);
            return
            [
                .. Enumerable.Range(0, 2).Select(j => -z * rows.Average(row => row[j] * Dot(joint, row)) / Volatility(joint)),
            ];
        }
    }
}
