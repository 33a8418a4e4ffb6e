using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>
/// The laws that paths can be drawn from. Component 0 is the true law. Each other one pairs a tilt l with a shape s, and has
/// the likelihood ratio Tₗ·Hₛ/Z: it draws paths in proportion to their loss. Closeout's own: see docs/simulation.md, step 1.
/// </summary>
internal sealed class Proposal
{
    public Proposal(Network network, CreditFactor factor, LossProfile[] profiles, double[][] cva, Predicate<int> inPanel)
    {
        Network = network;
        Factor = factor;
        Cva = cva;
        Layout = new PathLayout(network, profiles, inPanel);
        Kernels = Array.ConvertAll(profiles, profile => new LossKernel(network, profile, Layout));
        Sources = new LossSources(network, profiles, cva, Layout);
        Exposures = new(network.Obligors.Count, Layout.Exposures.ConvertAll(exposure => (exposure.Obligor, exposure)));
        Filters = [.. network.Obligors.Select((_, i) => Layout.PlaceOf(i) < 0 ? ClientFilter.Of(Exposures[i]) : null)];
        List<CentredLoss> losses = Layout.Exposures.ConvertAll(exposure => exposure.Loss);
        WrongWay = network.Settings.WrongWay > 0 ? new WrongWayDefaults(network, factor, losses) : null;
        Sampler = network.Law.Sampler(losses);
        NodeLaw = new DiscreteLaw(factor.Weights);
        Tilts = WrongWay is null ? DefaultTilt.Usual : DefaultTilt.WrongWay;
        DefaultLaws = DefaultLaw.Of(Tilts, factor, WrongWay?.GivenLoss ?? factor.Conditional, SharesOfFund(network, profiles[0]));
        ObligorOrder =
        [
            .. Enumerable
                .Range(0, DefaultLaws.Length)
                .Where(i => network.Obligors[i].DefaultProbability > 0 && (Layout.PlaceOf(i) >= 0 || !Exposures[i].IsEmpty))
                .OrderByDescending(i => DefaultLaws[i].FundShare)
                .ThenBy(i => Exposures[i].IsEmpty ? 0 : Exposures[i][0].Row),
        ];
        GroupNormalisers = [.. Enumerable.Range(0, Sources.GroupCount).Select(_ => new double[ComponentCount])];
        foreach (LossSource source in Sources.All)
        {
            double[] normalisers = GroupNormalisers[Sources.GroupOf[source.Obligor]];
            for (int c = 1; c < normalisers.Length; c++)
            {
                normalisers[c] += Mass(source, c);
            }
        }
    }

    public Network Network { get; }

    public CreditFactor Factor { get; }

    /// <summary>For each state, each firm's CVA by quadrature.</summary>
    public double[][] Cva { get; }

    public PathLayout Layout { get; }

    /// <summary>One for each state.</summary>
    public LossKernel[] Kernels { get; }

    public LossSources Sources { get; }

    /// <summary>Each obligor's.</summary>
    public Grouped<CreditExposure> Exposures { get; }

    /// <summary>
    /// For each obligor that is not among the layout's firms, and so matters only where it causes a loss, any filter of its defaults.
    /// </summary>
    public ClientFilter?[] Filters { get; }

    public WrongWayDefaults? WrongWay { get; }

    public MarketSampler Sampler { get; }

    public DiscreteLaw NodeLaw { get; }

    public DefaultTilt[] Tilts { get; }

    /// <summary>Each obligor's, with its share of all fund contributions in the first state.</summary>
    public DefaultLaw[] DefaultLaws { get; }

    /// <summary>
    /// Those whose default matters. The largest come first, because the first ones get the evenly spread coordinates, and the
    /// others as they lie in memory.
    /// </summary>
    public int[] ObligorOrder { get; }

    /// <summary>For each group, what its sources add to each component's normaliser Z.</summary>
    public double[][] GroupNormalisers { get; }

    public int ComponentCount => 1 + (Tilts.Length * LossSource.ShapeCount);

    public int BearerCount => Layout.BearerCount;

    public static int Component(int tilt, int shape) => 1 + (tilt * LossSource.ShapeCount) + shape;

    public static (int Tilt, int Shape) Parts(int component) => Math.DivRem(component - 1, LossSource.ShapeCount);

    /// <summary>Defaults are independent of the market, so a source adds E[T·d]·E[h] to a component's Z.</summary>
    public double Mass(LossSource source, int component)
    {
        (int tilt, int shape) = Parts(component);
        return DefaultLaws[source.Obligor].TiltedProbability(tilt) * source.Mean(shape);
    }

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
