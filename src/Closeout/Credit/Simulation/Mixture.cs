using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>
/// A law of paths: a weight λ on each component of a proposal, with each group's importance multiplied by its emphasis β.
/// See docs/simulation.md, step 1.
/// </summary>
internal sealed class Mixture
{
    /// <summary>A component with less mass than this has nothing to draw, and 1/Z would overflow in a product.</summary>
    private const double LeastNormaliser = 1e-200;

    private readonly Proposal proposal;

    /// <summary>For each component that has been drawn, the law of the source that is forced.</summary>
    private readonly DiscreteLaw?[] sourceLaws;

    /// <summary>A component that has nothing to draw loses its weight, and the others are scaled to add up to 1.</summary>
    public Mixture(Proposal proposal, double[] weights, double[] emphasis)
    {
        this.proposal = proposal;
        Emphasis = emphasis;
        var normalisers = new double[weights.Length];
        normalisers[0] = 1;
        for (int group = 0; group < emphasis.Length; group++)
        {
            Vectors.AddScaled(normalisers, emphasis[group], proposal.GroupNormalisers[group]);
        }

        InverseNormalisers = Array.ConvertAll(normalisers, z => z > LeastNormaliser ? 1 / z : 0);
        double[] usable = [.. weights.Select((weight, c) => InverseNormalisers[c] > 0 ? weight : 0)];
        Weights = Vectors.Scale(1 / usable.Sum(), usable);
        Components = new DiscreteLaw(Weights);
        sourceLaws = new DiscreteLaw?[weights.Length];
        for (int c = 1; c < weights.Length; c++)
        {
            (int tilt, int shape) = Proposal.Parts(c);
            Coefficients[(shape * DefaultTilt.MaxCount) + tilt] = Weights[c] * InverseNormalisers[c];
        }
    }

    /// <summary>λ for each component.</summary>
    public double[] Weights { get; }

    /// <summary>β for each group.</summary>
    public double[] Emphasis { get; }

    /// <summary>For each component, 1/Z; 0 if it has nothing to draw.</summary>
    public double[] InverseNormalisers { get; }

    /// <summary>cₗₛ = λₗₛ/Zₗₛ: shape by shape, one for each tilt.</summary>
    public double[] Coefficients { get; } = new double[LossSource.ShapeCount * DefaultTilt.MaxCount];

    public DiscreteLaw Components { get; }

    /// <summary>Equal weights, and no emphasis.</summary>
    public static Mixture Even(Proposal proposal) =>
        new(
            proposal,
            [.. Enumerable.Repeat(1.0, proposal.ComponentCount)],
            [.. Enumerable.Repeat(1.0, proposal.Sources.GroupCount)]
        );

    /// <summary>The law of the source that a component forces: each has its term of Z.</summary>
    public DiscreteLaw SourceLaw(int component) => sourceLaws[component] ?? BuildSourceLaw(component);

    /// <summary>Threads that race to build a law build the same one.</summary>
    private DiscreteLaw BuildSourceLaw(int component)
    {
        LossSources sources = proposal.Sources;
        var masses = new double[sources.All.Count];
        for (int k = 0; k < masses.Length; k++)
        {
            masses[k] = Emphasis[sources.GroupOf[sources.All[k].Obligor]] * proposal.Mass(sources.All[k], component);
        }

        return sourceLaws[component] = new DiscreteLaw(masses);
    }
}
