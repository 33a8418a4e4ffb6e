using System.Numerics.Tensors;
using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>The linear algebra of one Newton step, for blocks whose curvatures, each with a ridge, are Hᵢ.</summary>
internal abstract class StepSystem
{
    /// <summary>Hᵢ⁻¹·rise: how one block's exposure responds to a rise in the premia.</summary>
    public abstract double[] Response(int block, double[] rise);

    /// <summary>(ΣHᵢ⁻¹)⁻¹·shortage: the rise in the premia at which the blocks take up a shortage.</summary>
    public abstract double[] Rise(double[] shortage);
}

/// <summary>Factors each curvature, in a time proportional to scenarios × factors².</summary>
internal sealed class FactorSpaceSystem : StepSystem
{
    /// <summary>The rounding in a curvature, relative to the terms that it was summed from. The ridge must outweigh it.</summary>
    private const double CurvatureRounding = 1e-13;

    /// <summary>The same for the sum of the inverse curvatures, relative to its trace.</summary>
    private const double ClearingRounding = 1e-15;

    private readonly Cholesky[] factors;
    private Cholesky? clearing;

    public FactorSpaceSystem(ScenarioBasis basis, Linearisation[] models, double[] ridges)
    {
        factors = new Cholesky[models.Length];
        for (int i = 0; i < models.Length; i++)
        {
            (double[][] curvature, double magnitude) = models[i].Curvature(basis);
            factors[i] = Cholesky.FactorWithRidge(curvature, (CurvatureRounding * magnitude) + ridges[i]);
        }
    }

    public override double[] Response(int block, double[] rise) => factors[block].SolveBoth(rise);

    public override double[] Rise(double[] shortage)
    {
        if (clearing is null)
        {
            double[][] response = Matrices.LowerTriangle(shortage.Length);
            foreach (Cholesky factor in factors)
            {
                factor.AddInverseTo(response);
            }

            clearing = Cholesky.FactorWithRidge(response, ClearingRounding * response.Sum(row => row[^1]));
        }

        return clearing.SolveBoth(shortage);
    }
}

/// <summary>
/// For a complete market, in a time proportional to scenarios × factors. An exposure is then any loss in each scenario, up to
/// a constant, and a change of premia is a change of the scenarios' weights that adds up to 0. In those terms every curvature
/// is diagonal, and so is the sum of their inverses. Closeout's own: see docs/scenarios.md.
/// </summary>
internal sealed class ScenarioSpaceSystem : StepSystem
{
    /// <summary>The rounding of a change of basis, relative to a block's summed curvatures. The ridge must outweigh it.</summary>
    private const double CurvatureRounding = 1e-13;

    private readonly ScenarioBasis basis;

    /// <summary>For each block, the loss that it takes on in each scenario for each unit of weight added there.</summary>
    private readonly double[][] responses;

    /// <summary>1 over the sum of the responses.</summary>
    private readonly double[] jointCurvatures;

    public ScenarioSpaceSystem(ScenarioBasis basis, Linearisation[] models, double[] ridges)
    {
        this.basis = basis;
        responses = new double[models.Length][];
        jointCurvatures = new double[basis.Probabilities.Length];
        for (int i = 0; i < models.Length; i++)
        {
            double[] curvatures = models[i].ScenarioCurvatures!;
            double ridge = (CurvatureRounding * Vectors.Sum(curvatures)) + ridges[i];
            responses[i] = Vectors.Combine(curvatures, ridge, basis.Probabilities);
            TensorPrimitives.Reciprocal(responses[i], responses[i]);
            Vectors.AddScaled(jointCurvatures, 1, responses[i]);
        }

        TensorPrimitives.Reciprocal(jointCurvatures, jointCurvatures);
    }

    public static bool Serves(ScenarioBasis basis, Linearisation[] models) =>
        basis.IsComplete && Array.TrueForAll(models, model => model.ScenarioCurvatures is not null);

    public override double[] Response(int block, double[] rise)
    {
        double[] weights = Vectors.Multiply(basis.Probabilities, Losses(rise));
        double[] losses = Vectors.Multiply(responses[block], weights);

        // The factors are orthonormal, so a loss's exposures are its covariances with them.
        return basis.Marginals(Vectors.Multiply(basis.Probabilities, losses));
    }

    public override double[] Rise(double[] shortage)
    {
        // The constant is the one that makes the changes of weight add up to 0.
        double[] losses = Losses(shortage);
        double constant = Vectors.Dot(jointCurvatures, losses) / Vectors.Sum(jointCurvatures);
        TensorPrimitives.Subtract(losses, constant, losses);
        return basis.Marginals(Vectors.Multiply(jointCurvatures, losses));
    }

    private double[] Losses(double[] exposure)
    {
        var losses = new double[basis.Probabilities.Length];
        basis.Losses(null, exposure, losses);
        return losses;
    }
}
