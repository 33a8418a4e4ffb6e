using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>
/// The evidence for an equilibrium on scenarios: each hedger's exact risk at the position that is returned, against a lower
/// bound on it. The differences add up to the duality gap, by which the two sides differ in the paper's equation (2.6).
/// </summary>
internal sealed class Certificate
{
    /// <summary>
    /// The largest duality gap, relative to the hedgers' sizes, and price error, relative to volatility, that is converged.
    /// </summary>
    public const double Tolerance = 1e-7;

    /// <summary>The rounding in a sum of risks, relative to the hedgers' sizes.</summary>
    public const double RiskRounding = 1e-12;

    /// <summary>
    /// A risk is evaluated afresh if the rounding of a position could move it by more than this share of its size.
    /// </summary>
    private const double PositionRounding = 1e-10;

    private readonly double gap;
    private readonly double size;
    private readonly Func<double> optimality;
    private readonly double factorOptimality;
    private readonly Book[] positions;
    private readonly double[] risks;

    public Certificate(ScenarioBasis basis, ScenarioHedger[] hedgers, Optimum[] optima, Book[] positions, double[] premia)
    {
        this.positions = positions;
        risks = new double[hedgers.Length];
        for (int i = 0; i < hedgers.Length; i++)
        {
            Optimum optimum = optima[i];
            double[] exposure = hedgers[i].ExposureAt(positions[i]);
            double[] rounding = Vectors.Subtract(exposure, optimum.NetExposure);
            double firstOrder = Vectors.Dot(optimum.Marginals, rounding);
            double greatestChange = hedgers[i].LipschitzConstant * Vectors.Norm(rounding);
            double risk = optimum.Risk + firstOrder;
            double upperBound = optimum.Risk + greatestChange;
            if (greatestChange > PositionRounding * optimum.Size)
            {
                risk = hedgers[i].VariableRiskAt(exposure);
                upperBound = risk;
            }

            risks[i] = risk + hedgers[i].FixedRisk;
            size += optimum.Size + Math.Abs(risks[i]);
            gap += Math.Abs(upperBound - optimum.LowerBound - firstOrder);
            gap += Math.Abs(Vectors.Dot(Vectors.Subtract(optimum.Marginals, premia), exposure));
        }

        // The members of a group share one array of marginal values.
        double[][] errors = [.. optima.Select(each => each.Marginals).Distinct().Select(each => Vectors.Subtract(each, premia))];
        factorOptimality = errors.Max(error => Vectors.MaxAbs(error));
        optimality = () => errors.Max(error => Vectors.MaxAbs(basis.AssetPremia(error)));
    }

    /// <summary>The residuals decide whether it has converged. How the steps ended only says why it has not.</summary>
    public Equilibrium Equilibrium(Prices price, Book total, SolveStatus ending, bool positionsUnique, bool priceUnique)
    {
        SolveStatus failure = ending == SolveStatus.IterationLimit ? ending : SolveStatus.Stalled;
        return new Equilibrium
        {
            Price = price,
            Risks = risks,
            Positions = new(positions),
            Residuals = new(() => new Residuals(Residuals.ClearingGap(positions, total), optimality(), gap)),
            Status = gap <= Tolerance * size && factorOptimality <= Tolerance ? SolveStatus.Converged : failure,
            Accuracy = gap + (RiskRounding * size),
            PositionsUnique = positionsUnique,
            PriceUnique = priceUnique,
        };
    }
}
