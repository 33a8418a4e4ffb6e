using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>
/// Minimises the sum of the blocks' risks by Newton's method, while their kinks are sharpened stage by stage.
/// Blocks meet only in the clearing rows, so a step solves one small system for each block and one for the premia.
/// The method is Closeout's own: see docs/scenarios.md.
/// </summary>
/// <param name="blocks">Their starting points must already clear.</param>
/// <param name="premia">The factors' premia: a first guess that is updated in place, or the given ones.</param>
/// <param name="total">What the net exposures add up to. Null makes each block optimise alone, at the given premia.</param>
/// <param name="cancellation">Checked at every step.</param>
internal sealed class CoupledNewton(NewtonBlock[] blocks, double[] premia, double[]? total, CancellationToken cancellation)
{
    /// <summary>The last smoothing, relative to each block's scale. Below it, rounding of the losses would show.</summary>
    public const double FinalSmoothing = 1e-10;

    /// <summary>A stage usually takes under ten steps. One that takes this many is too sharp for its starting point.</summary>
    public const int DefaultStepsPerStage = 100;

    /// <summary>At a tenth of its scale, a block is close enough to a quadratic for steps from any start.</summary>
    private const double FirstSmoothing = 0.1;

    /// <summary>
    /// The factor on the smoothing between stages. One stage's optimum is then a few steps from the next one's.
    /// </summary>
    private const double Sharpening = 0.1;

    /// <summary>A smoothing within this factor of the last one is not worth a stage of its own.</summary>
    private const double LastStageMargin = 1.5;

    /// <summary>
    /// A stage only prepares the next, so it ends when the gain left is this share of the error of its smoothing.
    /// </summary>
    private const double StageAccuracy = 1e-3;

    /// <summary>The gain is the square of the error in the marginal values, so this leaves them good to 10⁻¹⁰.</summary>
    private const double FinalAccuracy = 1e-20;

    /// <summary>A relative gain below this that a long step does not halve is rounding.</summary>
    private const double RoundingGain = 1e-15;

    /// <summary>How often a stage that does not settle is followed by a smoother one, and not a sharper one.</summary>
    private const int MaxSmootherStages = 4;

    /// <summary>A lone block that goes this far, relative to its size, has no optimum.</summary>
    private const double Divergence = 1e9;

    /// <summary>A marginal value this close to the premium, a hundredth of what a result must meet, ends the solve.</summary>
    private const double MarginalTolerance = 1e-9;

    /// <summary>The last stage is repeated up to this often, because dual variables lag a step behind the exposures.</summary>
    private const int MaxPolishes = 8;

    /// <summary>A block's ridge, in units of 1 over its scale. It starts small against a curvature of about 1.</summary>
    private const double FirstDamping = 1e-7;

    /// <summary>The least ridge keeps a block invertible along the directions in which its risk is straight.</summary>
    private const double LeastDamping = 1e-12;

    /// <summary>The greatest ridge all but freezes a block.</summary>
    private const double MostDamping = 1e6;

    /// <summary>
    /// A full step overshoots if the risk then rises this many times as fast as it fell. A quadratic's ratio is 0.
    /// </summary>
    private const double OvershootRatio = 2;

    /// <summary>
    /// The factors on the ridge after a step that overshoots, and after one that does not. It eases more slowly.
    /// </summary>
    private const double DampingRise = 10;
    private const double DampingFall = 0.2;

    /// <summary>A step is not too long if the risk then rises at most this share as fast as it fell at the start.</summary>
    private const double MostRise = 0.1;

    /// <summary>A shortened step is not too short if the risk then falls at most this share as fast as at the start.</summary>
    private const double MostFall = 0.7;

    /// <summary>
    /// The range of the factor that shortens a step. A kink misleads the secant, so it is trusted only this far.
    /// </summary>
    private const double LeastShrink = 0.1;
    private const double MostShrink = 0.6;

    /// <summary>This many halvings exhaust the digits of a step length.</summary>
    private const int MaxTrials = 60;

    /// <summary>
    /// All blocks take one step length, so one that overshoots is held back by a ridge, and does not stall the rest.
    /// </summary>
    private readonly double[] damping = Array.ConvertAll(blocks, _ => FirstDamping);

    private enum Outcome
    {
        Settled,
        OutOfSteps,
        Diverged,
    }

    public int StepsPerStage { get; init; } = DefaultStepsPerStage;

    public bool MayUseScenarioSpace { get; init; } = true;

    /// <summary>The sharpest smoothing that any block needs.</summary>
    private double LastSmoothing => Math.Clamp(blocks.Min(block => block.ExactBelow), FinalSmoothing, FirstSmoothing);

    /// <summary>Moves the blocks and the premia to the optimum. A lone block that has no optimum stalls.</summary>
    public SolveStatus Run()
    {
        double smoothing = FirstSmoothing;
        int smootherStages = 0;
        Outcome outcome = Outcome.Settled;
        while (smoothing > LastStageMargin * LastSmoothing)
        {
            outcome = Minimise(smoothing, StageAccuracy * smoothing);
            if (outcome == Outcome.Diverged)
            {
                return SolveStatus.Stalled;
            }

            // A small hedger that is the least averse may end up holding far more than it came with.
            Array.ForEach(blocks, block => block.Rescale());
            if (outcome == Outcome.OutOfSteps && smootherStages < MaxSmootherStages)
            {
                smootherStages++;
                smoothing /= Sharpening;
            }
            else
            {
                smoothing *= Sharpening;
            }
        }

        for (int polish = 0; polish < MaxPolishes; polish++)
        {
            outcome = Minimise(LastSmoothing, FinalAccuracy);
            if (outcome == Outcome.Diverged)
            {
                return SolveStatus.Stalled;
            }

            if (blocks.All(block => Vectors.MaxAbs(Vectors.Subtract(block.LowerBound().Marginals, premia)) < MarginalTolerance))
            {
                return SolveStatus.Converged;
            }
        }

        return outcome == Outcome.OutOfSteps ? SolveStatus.IterationLimit : SolveStatus.Stalled;
    }

    /// <summary>Steps until the predicted gain, relative to each block's scale, is below the tolerance or is rounding.</summary>
    private Outcome Minimise(double smoothing, double tolerance)
    {
        double previous = double.PositiveInfinity;
        for (int step = 0; step < StepsPerStage; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            (double gain, double fraction) = Step(smoothing);
            if (total is null && !(Vectors.Norm(blocks[0].NetExposure) < Divergence * blocks[0].Size))
            {
                return Outcome.Diverged;
            }

            bool onlyRounding = gain < RoundingGain && gain > previous / 2 && fraction > 0.5;
            if (!(gain > tolerance) || onlyRounding)
            {
                return Outcome.Settled;
            }

            previous = gain;
        }

        return Outcome.OutOfSteps;
    }

    /// <summary>
    /// One damped step. Slopes are those of risk less premium earned, at the start and at the end of a full step.
    /// </summary>
    private (double Gain, double Fraction) Step(double smoothing)
    {
        double[][] directions = Directions(smoothing);
        double startSlope = 0;
        double endSlope = 0;
        double gain = 0;
        for (int i = 0; i < blocks.Length; i++)
        {
            double earned = Vectors.Dot(premia, directions[i]);
            double first = blocks[i].SetDirection(directions[i]) - earned;
            double last = blocks[i].Slope(1) - earned;
            startSlope += first;
            endSlope += last;
            gain = Math.Max(gain, -first / blocks[i].Scale);
            bool overshoots = last > OvershootRatio * Math.Abs(first);
            damping[i] = Math.Clamp(damping[i] * (overshoots ? DampingRise : DampingFall), LeastDamping, MostDamping);
        }

        bool tooLong = startSlope < 0 && endSlope > -MostRise * startSlope;
        double fraction = tooLong ? LineSearch(directions, startSlope, endSlope) : 1;
        for (int i = 0; i < blocks.Length; i++)
        {
            blocks[i].Advance(fraction);
            Vectors.AddScaled(blocks[i].NetExposure, fraction, directions[i]);
        }

        return (gain, fraction);
    }

    /// <summary>dᵢ = Hᵢ⁻¹(premia − gᵢ), with the premia that make the moved blocks clear.</summary>
    private double[][] Directions(double smoothing)
    {
        var models = new Linearisation[blocks.Length];
        var ridges = new double[blocks.Length];
        for (int i = 0; i < blocks.Length; i++)
        {
            models[i] = blocks[i].Linearise(smoothing * blocks[i].Scale);
            ridges[i] = damping[i] / Math.Max(blocks[i].Scale, Vectors.Norm(blocks[i].NetExposure));
        }

        ScenarioBasis basis = blocks[0].Basis;
        StepSystem system =
            MayUseScenarioSpace && ScenarioSpaceSystem.Serves(basis, models)
                ? new ScenarioSpaceSystem(basis, models, ridges)
                : new FactorSpaceSystem(basis, models, ridges);
        double[][] directions = [.. models.Select((model, i) => system.Response(i, Vectors.Subtract(premia, model.Gradient)))];
        if (total is null)
        {
            return directions;
        }

        // The second pass removes what rounding left of the first.
        for (int pass = 0; pass < 2; pass++)
        {
            double[] shortage = [.. total];
            for (int i = 0; i < blocks.Length; i++)
            {
                Vectors.AddScaled(shortage, -1, Vectors.Add(blocks[i].NetExposure, directions[i]));
            }

            double[] rise = system.Rise(shortage);
            Vectors.AddScaled(premia, 1, rise);
            for (int i = 0; i < blocks.Length; i++)
            {
                Vectors.AddScaled(directions[i], 1, system.Response(i, rise));
            }
        }

        return directions;
    }

    /// <summary>Searches on slopes, which stay accurate long after differences of values are lost in rounding.</summary>
    private double LineSearch(double[][] directions, double startSlope, double endSlope)
    {
        double low = 0;
        double high = 1;
        double fraction = 1;
        double slope = endSlope;
        for (int trial = 0; trial < MaxTrials; trial++)
        {
            if (slope <= -MostRise * startSlope && slope >= MostFall * startSlope)
            {
                break;
            }

            if (slope > 0)
            {
                high = fraction;
            }
            else
            {
                low = fraction;
            }

            double secant = Math.Clamp(startSlope / (startSlope - slope), LeastShrink, MostShrink);
            fraction = low == 0 ? high * secant : 0.5 * (low + high);
            slope = 0;
            for (int i = 0; i < blocks.Length; i++)
            {
                slope += blocks[i].Slope(fraction) - Vectors.Dot(premia, directions[i]);
            }
        }

        return fraction;
    }
}
