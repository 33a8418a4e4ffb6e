using Closeout.Credit;
using Closeout.Credit.Simulation;
using Closeout.Markets;
using Closeout.Numerics;
using Closeout.Strategies;

namespace Closeout.Tests.Credit;

/// <summary>Each short cut of the simulation, against the plain way to the same figure.</summary>
public class FastPathTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(8)]
    [InlineData(21)]
    public void ValuesOnSomePaths_AreTheLoadingsTimesTheFactors(int assets)
    {
        var random = new Random(assets);
        var law = new EllipticalLaw(Market(random, assets) with { DegreesOfFreedom = 5 });
        CentredLoss[] losses = [law.Loss(random.Normals(assets).AsSpan()), law.Loss(random.Normals(assets).AsSpan())];
        MarketSampler sampler = law.Sampler(losses);
        MarketBlock factors = Draw(sampler, random);

        foreach (int count in new[] { 0, 1, 2, 3, 4, 5, 127 })
        {
            int[] paths = [.. Enumerable.Range(0, 128).OrderBy(_ => random.Next()).Take(count)];
            var read = new double[count];
            sampler.Read(1, paths, factors, read);

            double[] loadings = ((EllipticalLoss)losses[1]).Loadings;
            Near(paths.Select(path => Dot(loadings, factors.Factors[path][..assets].ToArray())), read, 1e-12);
        }
    }

    [Fact]
    public void ClientFilter_KeepsEveryPathWithALoss_AndDropsMostOthers()
    {
        var random = new Random(2);
        var law = new EllipticalLaw(Market(random, 12));
        CentredLoss before = law.Loss(random.Normals(12).AsSpan());
        CentredLoss after = before.Plus(law.Loss(random.Normals(12, 0.1).AsSpan())).Times(3);
        CreditExposure[] exposures = [new(0, before, 0), new(0, after, 1)];
        exposures[0].Claims.Add((0, -1.8 * before.Volatility));
        exposures[1].Claims.Add((1, -1.5 * after.Volatility));
        MarketSampler sampler = law.Sampler([before, after]);
        ClientFilter filter = ClientFilter.Of(exposures)!;
        int keptInAll = 0;
        for (int block = 0; block < 50; block++)
        {
            MarketBlock factors = Draw(sampler, random);
            int[] paths = [.. Enumerable.Range(0, 128)];
            double[][] values = [new double[128], new double[128]];
            sampler.Read(0, paths, factors, values[0]);
            sampler.Read(1, paths, factors, values[1]);
            var lengths = new double[128];
            sampler.Lengths(factors, lengths);
            HashSet<int> losing =
            [
                .. paths.Where(path => exposures.Any(each => values[each.Row][path] + each.Claims[0].Offset > 0)),
            ];

            HashSet<int> kept = [.. filter.Narrow(paths, values[0], lengths)];

            Assert.Superset(losing, kept);
            keptInAll += kept.Count;
        }

        Assert.InRange(keptInAll / (50.0 * 128), 0.06, 0.3);
    }

    [Fact]
    public void BandsFromBits_HoldTheirValues_AndTheirShareOfTheScenarios()
    {
        var random = new Random(3);
        double[] values = [.. random.Normals(4000).Select(z => Math.Round(Math.Sinh(1.5 * z), 1))];
        var loss = new ScenarioLoss([.. values.Select(_ => 1.0 / values.Length)], values);

        TailBands bands = loss.Bands();

        int Searched(double value) => Enumerable.Range(0, bands.Count).First(band => value < bands.Top(band));
        Assert.Equal(values.Select(Searched), values.Select(value => bands.BandOf(value)));
        Assert.Equal(values.Select(value => bands.Top(Searched(value))), values.Select(value => bands.Tops(new(value))[0]));
        int[] found = Array.ConvertAll(values, Searched);
        Near(Enumerable.Range(0, bands.Count + 1).Select(band => found.Count(each => each >= band) / 4000.0), bands.Tail, 1e-12);
    }

    [Theory]
    [InlineData(0.0, 1e-9)]
    [InlineData(3.0, 1e-9)]
    [InlineData(1e-12, 1e-9)]
    [InlineData(1e12, 1e-9)]
    [InlineData(3.0, 0.5)]
    public void ThresholdByCounting_IsThatOfASort_FromAnyGuess(double multiple, double grain)
    {
        var random = new Random(4);
        var sample = new WeightedLosses(1024);
        for (int path = 0; path < 1024; path++)
        {
            sample.Losses[path] = grain * Math.Round(Math.Max(0, Math.Sinh(2 * random.Normals(1)[0])) / grain);
            sample.Weights[path] = path % 9 == 0 ? 0 : random.Between(0, 2);
        }

        foreach (double tail in new[] { 1e-5, 0.01, 0.2, 0.9 })
        {
            double plain = sample
                .Losses.Order()
                .First(v => sample.Weights.Where((_, path) => sample.Losses[path] > v).Sum() <= 1024 * tail);
            Assert.Equal(plain, sample.Describe(tail, multiple).Threshold);
        }
    }

    /// <summary>
    /// Where a guess stands, the expected shortfall at it is within the pilot's bias of the least, found by a sort.
    /// </summary>
    [Theory]
    [InlineData(1e-9)]
    [InlineData(2.0)]
    public void AGuessAtTheThreshold_StandsOnlyIfItCostsNothing(double grain)
    {
        const double Tail = 0.1;
        var random = new Random(5);
        var sample = new WeightedLosses(1024);
        for (int path = 0; path < 1024; path++)
        {
            sample.Losses[path] = grain * Math.Round(-Math.Log(random.NextDouble()) / grain);
            sample.Weights[path] = 1;
        }

        PilotEstimate own = sample.Describe(Tail, 0);
        double Shortfall(double v) => v + (sample.Losses.Average(loss => Math.Max(0, loss - v)) / Tail);
        double least = sample.Losses.Min(Shortfall);

        PilotEstimate[] standing =
        [
            .. Enumerable.Range(0, 600).Select(k => own.Times(k / 200.0)).Where(guess => sample.Confirms(guess, Tail)),
        ];

        // Where many losses are tied at v, the weight above any guess is far from the tail's.
        Assert.Equal(grain < 1, standing.Length > 0);
        Assert.All(standing, guess => Assert.InRange(Shortfall(guess.Threshold) - least, -1e-12, own.Bias / 4));
    }

    [Theory]
    [InlineData(null, 7)]
    [InlineData(2.2, 2000)]
    [InlineData(6.0, 150)]
    public void TabulatedRadialExcess_IsTheExactOne(double? degreesOfFreedom, double furthest)
    {
        var law = UnitLaw.Of(degreesOfFreedom);

        // The quadrature that uses it is good to five digits.
        Assert.All(
            Enumerable.Range(0, 500).Select(k => furthest * Math.Pow(k / 499.0, 3)),
            a => Assert.Equal(1, law.FastRadialExcess(a) / law.RadialExcess(a), 1e-5)
        );
    }

    /// <summary>The plain way is a sum over a fine grid of directions and radii, with the radius's own density.</summary>
    [Theory]
    [InlineData(null, 0.3, 1.0, -2.3, 0.5)]
    [InlineData(null, 1.0, 0.2, -3.1, 1.0)]
    [InlineData(6.0, -0.8, 1.0, -2.6, 0.3)]
    [InlineData(6.0, 0.0, 30.0, -2.6, 8.0)]
    [InlineData(6.0, 0.95, 0.05, -1.5, 0.01)]
    [InlineData(6.0, -1.0, 1.0, -2.0, 1.0)]
    [InlineData(9.0, 0.5, 2.0, 0.4, 1.5)]
    public void LossOfTwoAccounts_IsThatOfAPlainIntegral(
        double? dof,
        double correlation,
        double size,
        double offset,
        double buffer
    )
    {
        const int Radii = 10_000;
        const int Angles = 600;
        var law = new EllipticalLaw(
            new EllipticalMarket(
                ["A", "B"],
                [1, 1],
                [
                    [1, 0],
                    [0, 1],
                ]
            )
            {
                DegreesOfFreedom = dof,
            }
        );
        double across = Math.Sqrt(1 - (correlation * correlation));
        double plain = 0;
        for (int j = 0; j < Radii; j++)
        {
            double r = Math.Exp(-6 + (13.0 * (j + 0.5) / Radii));
            double density = dof is double v
                ? r * v / (v - 2) * Math.Pow(1 + (r * r / (v - 2)), (-v / 2) - 1)
                : r * Math.Exp(-r * r / 2);
            for (int k = 0; k < Angles; k++)
            {
                (double y, double x) = Math.SinCos(2 * Math.PI * (k + 0.5) / Angles);
                double loss =
                    Math.Max(0, (r * x) + offset) + (size * Math.Max(0, (r * ((correlation * x) + (across * y))) + offset));
                plain += Math.Max(0, loss - buffer) * density * r * 13 / Radii / Angles;
            }
        }

        double found = law.Loss([1, 0])
            .ExpectedLoss(offset, law.Loss([size * correlation, size * across]), size * offset, buffer);

        Assert.Equal(1, found / plain, 5e-5);
    }

    /// <summary>
    /// Whatever the mixture, the weights must average 1, and the weighted loss must average the CVA from quadrature.
    /// </summary>
    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    public void WeightsUnderAnyMixture_GiveBackTheTrueLaw(int seed)
    {
        Model model = Networks.Random(seed);
        var market = new FittedMarket(model, Worker.Serial);
        var network = new Network(market, model.Credit!);
        var factor = new CreditFactor(network);
        var profile = new LossProfile(network, CreditState.Before(market, network.Firm));
        double[] cva = CvaQuadrature.Of(network, factor, profile);
        var proposal = new Proposal(network, factor, [profile], [cva], _ => true);
        var random = new Random(seed);
        var mixture = new Mixture(
            proposal,
            [8, .. Enumerable.Range(1, proposal.ComponentCount - 1).Select(_ => random.NextDouble())],
            [.. Enumerable.Range(0, proposal.Sources.GroupCount).Select(_ => random.Between(0.2, 5))]
        );
        var pilot = new PilotSample(proposal, 1 << 16, new Pool<Workspace>(() => new(proposal)));
        pilot.Draw(mixture, 1, Worker.Serial);

        // Four standard errors of independent paths, which Sobol points only improve on.
        static void HasMean(double expected, double[] sample) =>
            Assert.Equal(
                expected,
                sample.Average(),
                4 * Math.Sqrt(sample.Average(x => (x - expected) * (x - expected)) / sample.Length)
            );
        Assert.True(proposal.Sources.GroupCount > 2);
        pilot.Read(
            0,
            Enumerable.Range(0, proposal.BearerCount),
            (bearer, sample) =>
            {
                HasMean(1, sample.Weights);
                HasMean(cva[proposal.Layout.Firms[bearer]], Vectors.Multiply(sample.Weights, sample.Losses));
            }
        );
    }

    /// <summary>M0 and M1 are in different panels, and both clear for C1.</summary>
    [Theory]
    [InlineData(3, 0, 0)]
    [InlineData(4, 0, 0)]
    [InlineData(5, 0, 0)]
    [InlineData(7, 0.25, 0.2)]
    public void FirmsInSeveralPanels_HaveTheXvaThatTheyHaveInOne(int seed, double wrongWay, double skin)
    {
        Model model = Networks.Random(seed);
        var market = new FittedMarket(model, Worker.Serial);
        var network = new Network(market, model.Credit! with { WrongWay = wrongWay, SkinInTheGame = skin, Precision = 0.005 });
        var engine = new XvaEngine(network);
        var before = CreditState.Before(market, network.Firm);
        CreditState[] states = [before, before.WithClients(0, network.Firm("M0"), before.Exchanges[0][2].Clients)];
        PathBudget apart = engine.Budget(1) with { PanelSize = 1 };

        XvaRun plain = engine.Evaluate(states, engine.Budget(0), Worker.Serial);
        XvaRun split = engine.Evaluate(states, apart, Worker.Serial);

        Assert.Equal([1, 0, 1], Panels.Of(network.FirmCount, [.. states.Select(each => new LossProfile(network, each))], 1)[..3]);
        Assert.InRange(split.WorstRelativeError, 1e-5, 0.005);
        Estimate[] Totals(XvaRun run) =>
            [.. run.Sheets.SelectMany(sheet => sheet.Firms).Select(terms => terms?.Total ?? Estimate.Zero)];
        foreach ((Estimate expected, Estimate found) in Totals(plain).Zip(Totals(split)))
        {
            Assert.Equal(expected.Value, found.Value, 1e-12 + (4.5 * double.Hypot(expected.StandardError, found.StandardError)));
        }

        XvaRun threaded = engine.Evaluate(states, apart, Worker.Serial with { Threads = 7 });
        Assert.Equal(Totals(split).Select(total => total.Value), Totals(threaded).Select(total => total.Value));
    }

    [Fact]
    public void Panels_HoldTheLargestBooksAlone_AndFillUpWithSmallOnes()
    {
        int[] clients = [2, 9, 0, 3, 5, 1];
        Model model = Observed([.. Enumerable.Range(0, clients.Length + clients.Sum()).Select(i => i % 2 == 0 ? 1.0 : -1)]);
        string[] clearers = [.. clients.SelectMany((count, member) => Enumerable.Repeat($"M{member}", count))];
        Participant Cleared(Participant each, int i) =>
            i < clients.Length ? each : each with { ClearsThrough = new FixedClearing([new(clearers[i - clients.Length], 1)]) };
        Exchange exchange = model.Exchanges[0];
        model = model with { Exchanges = [exchange with { Participants = [.. exchange.Participants.Select(Cleared)] }] };
        var market = new FittedMarket(model, Worker.Serial);
        var network = new Network(market, Support.Samples.Credit);

        int[] panels = Panels.Of(network.FirmCount, [new LossProfile(network, CreditState.Before(market, network.Firm))], 6);

        Assert.Equal([2, 0, 2, 2, 1, 2], panels[..clients.Length]);
    }

    private static MarketBlock Draw(MarketSampler sampler, Random random)
    {
        MarketBlock factors = sampler.NewBlock();
        TailCondition[] conditions = [.. Enumerable.Range(0, 128).Select(_ => new TailCondition(0, random.Between(1e-9, 1)))];
        sampler.Draw(conditions, new RandomStream((ulong)random.Next()), factors);
        return factors;
    }
}
