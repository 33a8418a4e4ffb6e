using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>The importance h = slope·value + intercept, kept between 0 and a ceiling. See docs/simulation.md.</summary>
internal readonly record struct ImportanceFunction(double Slope, double Intercept, double Ceiling)
{
    public double At(double value) => Math.Clamp((Slope * value) + Intercept, 0, Ceiling);
}

/// <summary>One way for a loss to start: an obligor defaults while one centred loss is high.</summary>
/// <param name="Obligor">Who defaults.</param>
/// <param name="Row">The centred loss's row in a block.</param>
/// <param name="Bands">The centred loss's range.</param>
/// <param name="FirstBand">The lowest band in which there can be a loss.</param>
/// <param name="Importance">For each shape, how much a band deserves sampling, given its greatest value.</param>
/// <param name="BandLaws">For each shape, the law of the band: its importance times its probability.</param>
internal sealed record LossSource(
    int Obligor,
    int Row,
    TailBands Bands,
    int FirstBand,
    ImportanceFunction[] Importance,
    DiscreteLaw[] BandLaws
);

/// <summary>Finds every way for a loss to start in any of the states, and how much each matters.</summary>
internal static class LossSources
{
    /// <summary>A CVA below this is taken as none, so that the square of its inverse stays finite.</summary>
    private const double LeastScale = 1e-100;

    /// <summary>
    /// Taking one square from a sum of squares leaves at least this share of it, and so never zero by rounding.
    /// </summary>
    private const double SquaresRounding = 1e-12;

    /// <summary>
    /// A shape is the part of a loss above a floor and below a ceiling, in units of the CVA of the firm most exposed to it.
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
        var found = new Dictionary<(int Obligor, CentredLoss Loss), Candidate>();
        var order = new List<Candidate>();
        void Note(Claim claim, double largest, double squares, double skin)
        {
            if (largest > 0 && network.Obligors[claim.Obligor].DefaultProbability > 0)
            {
                if (!found.TryGetValue((claim.Obligor, claim.CentredLoss), out Candidate? candidate))
                {
                    found.Add((claim.Obligor, claim.CentredLoss), candidate = new Candidate(claim, skin));
                    order.Add(candidate);
                }

                candidate.Offset = Math.Max(candidate.Offset, claim.Offset);
                candidate.Largest = Math.Max(candidate.Largest, largest);
                candidate.Squares += squares;
            }
        }

        for (int s = 0; s < profiles.Length; s++)
        {
            foreach (Contributor[] members in profiles[s].Exchanges)
            {
                double fund = members.Sum(member => member.Share);

                // A member bears about share/fund of a loss, which counts relative to its own CVA.
                double[] sensitivities = Array.ConvertAll(
                    members,
                    member => member.Share > 0 ? PerUnit(cva[s][member.Firm] * fund / member.Share) : 0
                );
                double largest = Vectors.MaxAbs(sensitivities);
                double squares = Vectors.Dot(sensitivities, sensitivities);
                for (int i = 0; i < members.Length; i++)
                {
                    double others = Math.Max(squares - (sensitivities[i] * sensitivities[i]), SquaresRounding * squares);
                    foreach (Claim claim in members[i].Claims)
                    {
                        Note(claim, largest, others, network.Settings.SkinInTheGame);
                    }
                }
            }

            foreach ((int firm, Claim claim) in profiles[s].Bilateral)
            {
                double sensitivity = PerUnit(cva[s][firm]);
                Note(claim, sensitivity, sensitivity * sensitivity, 0);
            }
        }

        return [.. order.Select(candidate => Source(candidate, index)).Where(source => source.BandLaws[0].Total > 0)];
    }

    private static double PerUnit(double scale) => scale > LeastScale ? 1 / scale : 0;

    /// <summary>
    /// Sampling in proportion to the root of the summed squares of relative losses minimises summed relative variance.
    /// </summary>
    private static LossSource Source(Candidate candidate, LossIndex index)
    {
        TailBands bands = candidate.Claim.CentredLoss.Bands();
        int count = bands.Low.Length;
        double multiplicity = Math.Sqrt(candidate.Squares) / candidate.Largest;
        var functions = new ImportanceFunction[Shapes.Length];
        var laws = new DiscreteLaw[Shapes.Length];
        var masses = new double[count];
        for (int r = 0; r < Shapes.Length; r++)
        {
            (double floor, double skin, double ceiling) = Shapes[r];
            double offset = candidate.Offset - (skin * candidate.Skin);
            functions[r] = new ImportanceFunction(
                multiplicity * candidate.Largest,
                multiplicity * ((candidate.Largest * offset) - floor),
                multiplicity * ceiling
            );
            for (int band = 0; band < count; band++)
            {
                masses[band] = functions[r].At(bands.High[band]) * (bands.Tail[band] - bands.Tail[band + 1]);
            }

            laws[r] = new DiscreteLaw(masses);
        }

        int first = 0;
        while (first < count - 1 && functions[0].At(bands.High[first]) == 0)
        {
            first++;
        }

        return new LossSource(candidate.Claim.Obligor, index.Row(candidate.Claim.CentredLoss), bands, first, functions, laws);
    }

    /// <summary>A claim, with what the states so far say of how much it matters.</summary>
    private sealed class Candidate(Claim claim, double skin)
    {
        public Claim Claim => claim;

        public double Skin => skin;

        /// <summary>The offset in the state where the claim loses most.</summary>
        public double Offset { get; set; } = double.NegativeInfinity;

        /// <summary>The largest sensitivity: what a firm bears of a unit of this loss, relative to its CVA.</summary>
        public double Largest { get; set; }

        /// <summary>The sum of the squares of the sensitivities over firms and states.</summary>
        public double Squares { get; set; }
    }
}
