using Closeout.Models;

namespace Closeout.Stress;

/// <summary>The pair whose default leaves the most beyond its own margin, and how much.</summary>
internal sealed record CoverTwo(string[] Members, double Exposure, double StandardError);

/// <summary>A whole sweep, the dearest case first. It depends only on the header and the cases, so merged shards give the same one.</summary>
internal sealed class SweepResult
{
    private static readonly (Doubts Doubt, string Text)[] Explanations =
    [
        (Doubts.Unconverged, "an equilibrium did not converge"),
        (Doubts.NotUnique, "an equilibrium's positions or price may not be unique"),
        (Doubts.Imprecise, "the simulation stopped at its cap on paths, short of the precision"),
        (Doubts.Screened, "some takers were ruled out by a short simulation"),
        (Doubts.FundedByCapital, "more tail risk lowers some firm's total XVA, as the paper's FVA allows"),
    ];

    /// <summary>Takes every case in order of number, and sorts the array in place.</summary>
    public SweepResult(SweepHeader header, SweepCase[] cases)
    {
        Header = header;
        int members = header.Members.Length;
        if (header.Size >= 2)
        {
            var pairs = new ArraySegment<SweepCase>(cases, members, members * (members - 1) / 2);
            WithoutCosts = Worst(pairs, withCosts: false);
            WithCosts = Worst(pairs, withCosts: true);
        }

        Array.Sort(
            cases,
            (a, b) =>
                b.Cost(header.RankBy).CompareTo(a.Cost(header.RankBy)) is not 0 and int order ? order : a.Index.CompareTo(b.Index)
        );
        Cases = cases;
        List<string> warnings = [.. header.Warnings];
        foreach ((Doubts doubt, string text) in Explanations)
        {
            (int count, int first) = (0, 0);
            for (int i = cases.Length - 1; i >= 0; i--)
            {
                (count, first) = (cases[i].Doubts & doubt) != 0 ? (count + 1, i) : (count, first);
            }

            if (count > 0)
            {
                warnings.Add(
                    $"In {Words.Count(count, "case")}, {text}. The dearest is the default of {Words.List(header.Names(cases[first]))}: run it alone for the detail."
                );
            }
        }

        Warnings = [.. warnings];
    }

    public SweepHeader Header { get; }

    public SweepCase[] Cases { get; }

    public ImmutableArray<string> Warnings { get; }

    /// <summary>By stress loss over margin. Null if the sweep has no pairs.</summary>
    public CoverTwo? WithoutCosts { get; }

    /// <summary>By stress loss plus close-out cost, over margin.</summary>
    public CoverTwo? WithCosts { get; }

    private CoverTwo Worst(ArraySegment<SweepCase> pairs, bool withCosts)
    {
        double Exposure(SweepCase pair) => pair.StressLoss + (withCosts ? pair.AddOn(Header.RankBy) : 0) - pair.Margin;
        SweepCase worst = pairs[0];
        foreach (SweepCase pair in pairs)
        {
            worst = Exposure(pair) > Exposure(worst) ? pair : worst;
        }

        return new CoverTwo(Header.Names(worst), Exposure(worst), withCosts ? worst.StandardError : 0);
    }
}
