using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>
/// The laws that paths can be drawn from. Component 0 is the true law. Each other one pairs a tilt l with a shape s, and has
/// the likelihood ratio Tₗ·Hₛ/Z: it draws paths in proportion to their loss. Closeout's own: see docs/simulation.md, step 1.
/// </summary>
internal sealed class Proposal
{
    /// <summary>A component with less mass than this has nothing to draw, and 1/Z would overflow in a product.</summary>
    private const double LeastNormaliser = 1e-200;

    /// <summary>The last two reach a very small member's worst losses, in which almost every other member defaults.</summary>
    private static readonly (double Shift, double Strength)[] Tilts =
    [
        (0, 0),
        (0, 3),
        (0, 6),
        (0, 11),
        (0, 22),
        (1.5, 22),
        (3, 22),
    ];

    /// <summary>Raised odds cannot be normalised in advance when they depend on the market, so only the factor shifts.</summary>
    private static readonly (double Shift, double Strength)[] WrongWayTilts = [(0, 0), (0.7, 0), (1.4, 0), (2.1, 0), (2.8, 0)];

    public Proposal(Network network, CreditFactor factor, LossProfile[] profiles, double[][] cva)
    {
        Network = network;
        Factor = factor;
        var index = new LossIndex();
        Kernels = Array.ConvertAll(profiles, profile => new LossKernel(network, profile, index));
        Sources = LossSources.Of(network, profiles, cva, index);
        WrongWay = network.Settings.WrongWay > 0 ? new WrongWayDefaults(network, factor, index) : null;
        LossCount = index.Losses.Count;
        Sampler = network.Law.Sampler(index.Losses);
        NodeLaw = new DiscreteLaw(factor.Weights);
        FundShares = SharesOfFund(network, profiles[0]);
        ObligorOrder =
        [
            .. Enumerable
                .Range(0, FundShares.Length)
                .Where(i => network.Obligors[i].DefaultProbability > 0)
                .OrderByDescending(i => FundShares[i]),
        ];
        DefaultTilts = Array.ConvertAll(
            WrongWay is null ? Tilts : WrongWayTilts,
            tilt => new DefaultTilt(factor, WrongWay?.GivenLoss ?? factor.Conditional, FundShares, tilt.Shift, tilt.Strength)
        );
        SourceLaws = new DiscreteLaw[DefaultTilts.Length * LossSources.ShapeCount];
        var masses = new double[Sources.Length];
        for (int c = 0; c < SourceLaws.Length; c++)
        {
            (int tilt, int shape) = Math.DivRem(c, LossSources.ShapeCount);
            for (int k = 0; k < masses.Length; k++)
            {
                // Defaults are independent of the market, so each source adds E[T·d]·E[h] to Z.
                masses[k] = DefaultTilts[tilt].NodeGivenDefault[Sources[k].Obligor].Total * Sources[k].BandLaws[shape].Total;
            }

            SourceLaws[c] = new DiscreteLaw(masses);
        }

        InverseNormalisers = [1, .. SourceLaws.Select(law => law.Total > LeastNormaliser ? 1 / law.Total : 0)];
    }

    public Network Network { get; }

    public CreditFactor Factor { get; }

    /// <summary>One for each state.</summary>
    public LossKernel[] Kernels { get; }

    public LossSource[] Sources { get; }

    public WrongWayDefaults? WrongWay { get; }

    public int LossCount { get; }

    public MarketSampler Sampler { get; }

    public DiscreteLaw NodeLaw { get; }

    /// <summary>Each obligor's share of all fund contributions in the first state.</summary>
    public double[] FundShares { get; }

    /// <summary>Those that can default, the largest first, because the first ones get the evenly spread coordinates.</summary>
    public int[] ObligorOrder { get; }

    public DefaultTilt[] DefaultTilts { get; }

    /// <summary>For each component but the first, tilt by tilt, the law of the source that is forced. Its total is Z.</summary>
    public DiscreteLaw[] SourceLaws { get; }

    /// <summary>For each component, 1/Z; 0 if it has nothing to draw.</summary>
    public double[] InverseNormalisers { get; }

    public int ComponentCount => SourceLaws.Length + 1;

    public PathBlock NewBlock() => new(LossCount, Network.Obligors.Count, Network.FirmCount);

    public bool CanDraw(int component) => InverseNormalisers[component] > 0;

    private static double[] SharesOfFund(Network network, LossProfile profile)
    {
        var shares = new double[network.Obligors.Count];
        double total = 0;
        foreach (Contributor member in profile.Exchanges.SelectMany(members => members))
        {
            shares[member.Firm] += member.Share;
            total += member.Share;
        }

        return total > 0 ? Vectors.Scale(1 / total, shares) : shares;
    }
}
