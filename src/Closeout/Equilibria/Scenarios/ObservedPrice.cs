using System.Collections.Concurrent;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>What hedgers choose at one given price. Each kind of hedger is solved once, at a size of 1.</summary>
/// <param name="premia">The factors' premia at that price. Null at the mean, where there are none.</param>
internal sealed class ObservedPrice(double[]? premia)
{
    private readonly ConcurrentDictionary<(RiskMeasure Kind, double Size), Optimum?> known = new();

    public double[] Premia => premia ?? [];

    /// <summary>
    /// The optimum of a hedger that has a kind. Null if it would trade without bound. At the mean it has no loadings at all.
    /// </summary>
    public Optimum? OptimumOf(ScenarioHedger hedger)
    {
        bool hasSize = hedger.Size > 0;
        Optimum? unit = known.GetOrAdd((hedger.Kind!, hasSize ? 1 : 0), key => Solve(hedger.OfKind(key.Size)));
        return hasSize ? unit?.Times(hedger.Size) : unit;
    }

    private Optimum? Solve(ScenarioHedger hedger)
    {
        if (premia is null)
        {
            // With no premium to earn, an exposure of mean zero can only add risk, by Jensen's inequality.
            double risk = hedger.VariableRiskOf(new double[hedger.Law.Probabilities.Length]);
            return new Optimum([], risk, risk, [], Size: 1);
        }

        NewtonBlock block = hedger.Block(new double[premia.Length], scale: 1);
        new CoupledNewton([block], premia, null, CancellationToken.None).Run();
        var optimum = Optimum.Of(block, block.IsFlat ? new double[premia.Length] : block.NetExposure);
        return Vectors.MaxAbs(Vectors.Subtract(optimum.Marginals, premia)) <= Certificate.Tolerance ? optimum : null;
    }
}
