using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>
/// Minimises the sum of the blocks' risks by Newton's method, while their kinks are sharpened stage by stage.
/// Blocks meet only in the clearing rows, so a step solves one small system for each block and one for the premia.
/// </summary>
/// <param name="blocks">Their starting points must already clear.</param>
/// <param name="premia">The factors' premia: a first guess that is updated in place, or the given ones.</param>
/// <param name="total">What the open loadings add up to. Null makes each block optimise alone, at the given premia.</param>
/// <param name="cancellation">Checked at every step.</param>
internal sealed class CoupledNewton(NewtonBlock[] blocks, double[] premia, double[]? total, CancellationToken cancellation)
{
    /// <summary>The last smoothing, relative to each block's scale. Below it, rounding of the losses would show.</summary>
    public const double FinalSmoothing = 1e-10;

    private const double FirstSmoothing = 0.1;
    private const double Sharpening = 0.1;
    private const int MaxStepsPerStage = 100;

    /// <summary>How often a stage that does not settle is followed by a smoother one, and not a sharper one.</summary>
    private const int MaxRetreats = 4;

    /// <summary>A lone block that goes this far, relative to its size, has no optimum.</summary>
    private const double Divergence = 1e9;

    /// <summary>The range of a block's ridge, in units of 1 over its scale.</summary>
    private const double LeastDamping = 1e-12;
    private const double MostDamping = 1e6;

    /// <summary>A marginal value this close to the premium needs no more polishing.</summary>
    private const double MarginalTolerance = 1e-9;
    private const int MaxPolishes = 8;

    /// <summary>All blocks take one step length, so one that overshoots is held back by a ridge, and does not stall the rest.</summary>
    private readonly double[] damping = Array.ConvertAll(blocks, _ => 1e-7);

    private enum Outcome
    {
        Settled,
        OutOfSteps,
        Diverged,
    }

    public void Run()
    {
        double Last() => Math.Clamp(blocks.Min(block => block.ExactBelow), FinalSmoothing, FirstSmoothing);
        (double smoothing, int retreats) = (FirstSmoothing, 0);
        while (smoothing > 1.5 * Last())
        {
            Outcome outcome = Minimise(smoothing, 1e-3 * smoothing);
            if (outcome == Outcome.Diverged)
            {
                return;
            }

            // A small hedger that is the least averse may end up holding far more than it came with.
            Array.ForEach(blocks, block => block.Rescale());
            bool retreat = outcome == Outcome.OutOfSteps && retreats++ < MaxRetreats;
            smoothing = retreat ? smoothing / Sharpening : smoothing * Sharpening;
        }

        for (int polish = 0; polish < MaxPolishes && Minimise(Last(), 1e-20) != Outcome.Diverged; polish++)
        {
            if (blocks.All(block => Vectors.MaxAbs(Vectors.Subtract(block.Minorant().Marginals, premia)) < MarginalTolerance))
            {
                return;
            }
        }
    }

    /// <summary>Steps until the predicted gain, relative to each block's scale, is below the tolerance or is rounding.</summary>
    private Outcome Minimise(double smoothing, double tolerance)
    {
        double previous = double.PositiveInfinity;
        for (int step = 0; step < MaxStepsPerStage; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            (double gain, double fraction) = Step(smoothing);
            if (total is null && !(Vectors.Norm(blocks[0].Open) < Divergence * blocks[0].Size))
            {
                return Outcome.Diverged;
            }

            if (!(gain > tolerance) || (gain < 1e-15 && gain > 0.5 * previous && fraction > 0.5))
            {
                return Outcome.Settled;
            }

            previous = gain;
        }

        return Outcome.OutOfSteps;
    }

    private (double Gain, double Fraction) Step(double smoothing)
    {
        double[][] directions = Directions(smoothing);
        (double start, double end, double gain) = (0, 0, 0);
        for (int i = 0; i < blocks.Length; i++)
        {
            double paid = Vectors.Dot(premia, directions[i]);
            double first = blocks[i].Aim(directions[i]) - paid;
            double last = blocks[i].Slope(1) - paid;
            (start, end, gain) = (start + first, end + last, Math.Max(gain, -first / blocks[i].Scale));
            damping[i] = Math.Clamp(damping[i] * (last > 2 * Math.Abs(first) ? 10 : 0.2), LeastDamping, MostDamping);
        }

        double fraction = start < 0 && end > -0.1 * start ? LineSearch(directions, start, end) : 1;
        for (int i = 0; i < blocks.Length; i++)
        {
            blocks[i].Advance(fraction);
            Vectors.AddScaled(blocks[i].Open, fraction, directions[i]);
        }

        return (gain, fraction);
    }

    /// <summary>dᵢ = Hᵢ⁻¹(premia − gᵢ), with the premia that make the moved blocks clear.</summary>
    private double[][] Directions(double smoothing)
    {
        var factors = new Cholesky[blocks.Length];
        var directions = new double[blocks.Length][];
        for (int i = 0; i < blocks.Length; i++)
        {
            Linearisation model = blocks[i].Linearise(smoothing * blocks[i].Scale);
            double size = Math.Max(blocks[i].Scale, Vectors.Norm(blocks[i].Open));
            factors[i] = Cholesky.FactorWithRidge(model.Curvature, (1e-13 * model.Magnitude) + (damping[i] / size));
            directions[i] = factors[i].SolveBoth(Vectors.Subtract(premia, model.Gradient));
        }

        if (total is null)
        {
            return directions;
        }

        double[][] response = [.. Enumerable.Range(1, premia.Length).Select(length => new double[length])];
        foreach (Cholesky factor in factors)
        {
            factor.AddInverseTo(response);
        }

        var clearing = Cholesky.FactorWithRidge(response, 1e-15 * response.Sum(row => row[^1]));

        // The second pass removes what rounding left of the first.
        for (int pass = 0; pass < 2; pass++)
        {
            double[] shortage = [.. total];
            for (int i = 0; i < blocks.Length; i++)
            {
                Vectors.AddScaled(shortage, -1, Vectors.Add(blocks[i].Open, directions[i]));
            }

            double[] rise = clearing.SolveBoth(shortage);
            Vectors.AddScaled(premia, 1, rise);
            for (int i = 0; i < blocks.Length; i++)
            {
                Vectors.AddScaled(directions[i], 1, factors[i].SolveBoth(rise));
            }
        }

        return directions;
    }

    /// <summary>Searches on slopes, which stay accurate long after differences of values are lost in rounding.</summary>
    private double LineSearch(double[][] directions, double start, double end)
    {
        (double low, double high, double fraction, double slope) = (0, 1, 1, end);
        for (int trial = 0; trial < 60 && !(slope <= -0.1 * start && slope >= 0.7 * start); trial++)
        {
            (low, high) = slope > 0 ? (low, fraction) : (fraction, high);
            fraction = low == 0 ? high * Math.Clamp(start / (start - slope), 0.1, 0.6) : 0.5 * (low + high);
            slope = 0;
            for (int i = 0; i < blocks.Length; i++)
            {
                slope += blocks[i].Slope(fraction) - Vectors.Dot(premia, directions[i]);
            }
        }

        return fraction;
    }
}
