using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>The height slope·value + intercept, kept between 0 and a ceiling.</summary>
internal readonly record struct Ramp(double Slope, double Intercept, double Ceiling)
{
    public double At(double value) => Math.Clamp((Slope * value) + Intercept, 0, Ceiling);
}

/// <summary>One way for a loss to start: an obligor defaults while one centred loss is high.</summary>
/// <param name="Obligor">Who defaults.</param>
/// <param name="Row">The centred loss's row in a block.</param>
/// <param name="Bands">The centred loss's range.</param>
/// <param name="FirstBand">The lowest band in which there can be a loss.</param>
/// <param name="Ramps">For each shape, how much a band deserves sampling, given its greatest value.</param>
/// <param name="BandLaws">For each shape, the law of the band: its height times its probability.</param>
internal sealed record LossSource(int Obligor, int Row, TailBands Bands, int FirstBand, Ramp[] Ramps, DiscreteLaw[] BandLaws);

/// <summary>Finds every way for a loss to start in any of the states, and how much each matters.</summary>
internal static class LossSources
{
    /// <summary>
    /// A shape is the part of a loss above a floor and below a ceiling, in units of the CVA of the firm that feels it most.
    /// The first two cover every loss. The others aim deeper into the tail, and past the clearing house's own capital.
    /// </summary>
    private static readonly (double Floor, double Skin, double Ceiling)[] Shapes =
    [
        (0, 0, 8),
        (0, 0, double.PositiveInfinity),
        (4, 0.5, double.PositiveInfinity),
        (16, 1, double.PositiveInfinity),
        (64, 1, double.PositiveInfinity),
    ];

    public static int ShapeCount => Shapes.Length;

    /// <summary>The sources of the profiles, given each firm's CVA in each as the scale of its losses.</summary>
    public static LossSource[] Of(Network network, LossProfile[] profiles, double[][] cva, LossIndex index)
    {
        var found = new Dictionary<(int Obligor, CentredLoss CentredLoss), Importance>();
        var order = new List<Importance>();
        void Note(Claim claim, double largest, double squares, double skin)
        {
            if (largest > 0 && network.Obligors[claim.Obligor].DefaultProbability > 0)
            {
                if (!found.TryGetValue((claim.Obligor, claim.CentredLoss), out Importance? importance))
                {
                    found.Add((claim.Obligor, claim.CentredLoss), importance = new Importance(claim, skin));
                    order.Add(importance);
                }

                importance.Offset = Math.Max(importance.Offset, claim.Offset);
                importance.Largest = Math.Max(importance.Largest, largest);
                importance.Squares += squares;
            }
        }

        for (int s = 0; s < profiles.Length; s++)
        {
            foreach (Contributor[] members in profiles[s].Exchanges)
            {
                double fund = members.Sum(member => member.Share);
                double[] felt = Array.ConvertAll(
                    members,
                    member => member.Share > 0 ? PerUnit(cva[s][member.Firm] * fund / member.Share) : 0
                );
                (double largest, double squares) = (Vectors.MaxAbs(felt), Vectors.Dot(felt, felt));
                for (int i = 0; i < members.Length; i++)
                {
                    foreach (Claim claim in members[i].Claims)
                    {
                        Note(
                            claim,
                            largest,
                            Math.Max(squares - (felt[i] * felt[i]), 1e-12 * squares),
                            network.Settings.SkinInTheGame
                        );
                    }
                }
            }

            foreach ((int firm, Claim claim) in profiles[s].Bilateral)
            {
                double felt = PerUnit(cva[s][firm]);
                Note(claim, felt, felt * felt, 0);
            }
        }

        return [.. order.Select(importance => Source(importance, index)).Where(source => source.BandLaws[0].Total > 0)];
    }

    private static double PerUnit(double scale) => scale > 1e-100 ? 1 / scale : 0;

    /// <summary>Sampling in proportion to the root of the summed squares of relative losses minimises summed relative variance.</summary>
    private static LossSource Source(Importance importance, LossIndex index)
    {
        TailBands bands = importance.Claim.CentredLoss.Bands();
        int count = bands.Low.Length;
        double multiplicity = Math.Sqrt(importance.Squares) / importance.Largest;
        var ramps = new Ramp[Shapes.Length];
        var laws = new DiscreteLaw[Shapes.Length];
        var masses = new double[count];
        for (int r = 0; r < Shapes.Length; r++)
        {
            (double floor, double skin, double ceiling) = Shapes[r];
            double offset = importance.Offset - (skin * importance.Skin);
            ramps[r] = new Ramp(
                multiplicity * importance.Largest,
                multiplicity * ((importance.Largest * offset) - floor),
                multiplicity * ceiling
            );
            for (int band = 0; band < count; band++)
            {
                masses[band] = ramps[r].At(bands.High[band]) * (bands.Tail[band] - bands.Tail[band + 1]);
            }

            laws[r] = new DiscreteLaw(masses);
        }

        int first = 0;
        while (first < count - 1 && ramps[0].At(bands.High[first]) == 0)
        {
            first++;
        }

        return new LossSource(importance.Claim.Obligor, index.Row(importance.Claim.CentredLoss), bands, first, ramps, laws);
    }

    private sealed class Importance(Claim claim, double skin)
    {
        public Claim Claim => claim;

        public double Skin => skin;

        /// <summary>The offset in the state where the claim loses most.</summary>
        public double Offset { get; set; } = double.NegativeInfinity;

        /// <summary>The most that any firm feels of a unit of this loss, relative to its CVA.</summary>
        public double Largest { get; set; }

        /// <summary>The sum of the squares of that ratio over firms and states.</summary>
        public double Squares { get; set; }
    }
}
