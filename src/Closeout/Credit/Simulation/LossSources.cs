using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>What the states say of how much an exposure matters.</summary>
internal sealed class SourceScale(double skin)
{
    /// <summary>The clearing house's own capital, if that stands before the loss.</summary>
    public double Skin => skin;

    /// <summary>The offset in the state where it loses most.</summary>
    public double Offset { get; set; } = double.NegativeInfinity;

    /// <summary>The largest sensitivity: what a firm bears of a unit of this loss, relative to its CVA.</summary>
    public double Largest { get; set; }

    /// <summary>The sum of the squares of the sensitivities over firms and states.</summary>
    public double Squares { get; set; }
}

/// <summary>Finds every way for a loss to start in any of the states, how much each matters, and to whom.</summary>
internal sealed class LossSources
{
    /// <summary>A CVA below this is taken as none, so that the square of its inverse stays finite.</summary>
    private const double LeastScale = 1e-100;

    /// <summary>
    /// Taking one square from a sum of squares leaves at least this share of it, and so never zero by rounding.
    /// </summary>
    private const double SquaresRounding = 1e-12;

    /// <summary>A pilot cannot tune more groups than this. The holders of the smallest books share the last.</summary>
    private const int MaxGroups = 64;

    private readonly Network network;
    private readonly PathLayout layout;
    private readonly OrderedDictionary<CreditExposure, SourceScale> scales = [];

    /// <summary>The sources of the profiles, given each firm's CVA in each as the scale of its losses.</summary>
    public LossSources(Network network, LossProfile[] profiles, double[][] cva, PathLayout layout)
    {
        this.network = network;
        this.layout = layout;
        var books = new OrderedDictionary<ClaimBook, (double Largest, double Squares)>();
        for (int s = 0; s < profiles.Length; s++)
        {
            foreach (Contributor[] members in profiles[s].Exchanges)
            {
                NoteMembers(members, cva[s]);
            }

            foreach (ClaimBook book in layout.BooksOf(profiles[s]))
            {
                double sensitivity = PerUnit(cva[s][book.Holder]);
                (double largest, double squares) = books.GetValueOrDefault(book);
                books[book] = (Math.Max(largest, sensitivity), squares + (sensitivity * sensitivity));
            }
        }

        foreach ((ClaimBook book, (double largest, double squares)) in books)
        {
            book.Claims.ForEach(claim => Note(claim, largest, squares, 0));
        }

        foreach ((CreditExposure exposure, SourceScale scale) in scales)
        {
            var source = new LossSource(exposure, scale);
            if (source.Mean(0) > 0)
            {
                exposure.Source = source;
                All.Add(source);
            }
        }

        GroupOf = new int[network.Obligors.Count];
        Group(layout.BooksOf(profiles[^1]));
    }

    public List<LossSource> All { get; } = [];

    /// <summary>Each obligor's group. A firm's clients and OTC counterparties form one, and group 0 is everyone else.</summary>
    public int[] GroupOf { get; }

    /// <summary>The firm that holds each group's claims. Group 0 has −1.</summary>
    public List<int> Holders { get; } = [-1];

    public int GroupCount => Holders.Count;

    private static double PerUnit(double scale) => scale > LeastScale ? 1 / scale : 0;

    private void NoteMembers(Contributor[] members, double[] cva)
    {
        // A member bears about share/fund of a loss, which counts relative to its own CVA.
        double fund = members.Sum(member => member.Share);
        double[] sensitivities = Array.ConvertAll(
            members,
            member => member.Share > 0 && layout.IsBearer(member.Firm) ? PerUnit(cva[member.Firm] * fund / member.Share) : 0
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

    private void Note(Claim claim, double largest, double squares, double skin)
    {
        if (largest > 0 && network.Obligors[claim.Obligor].DefaultProbability > 0)
        {
            CreditExposure exposure = layout.AddExposure(claim.Obligor, claim.CentredLoss);
            if (!scales.TryGetValue(exposure, out SourceScale? scale))
            {
                scales.Add(exposure, scale = new SourceScale(skin));
            }

            scale.Offset = Math.Max(scale.Offset, claim.Offset);
            scale.Largest = Math.Max(scale.Largest, largest);
            scale.Squares += squares;
        }
    }

    /// <summary>An obligor that is in several books goes with the largest.</summary>
    private void Group(List<ClaimBook> books)
    {
        foreach (ClaimBook book in books.OrderByDescending(book => book.Claims.Count))
        {
            int group = Math.Min(GroupCount, MaxGroups - 1);
            foreach (Claim claim in book.Claims.Where(claim => GroupOf[claim.Obligor] == 0))
            {
                GroupOf[claim.Obligor] = group;
                if (group == GroupCount)
                {
                    Holders.Add(book.Holder);
                }
            }
        }
    }
}
