using System.Collections.Concurrent;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>What hedgers choose at one given price. Each kind of hedger is solved once, at a size of 1.</summary>
/// <param name="basis">The market's factors.</param>
/// <param name="premia">The factors' premia at that price.</param>
internal sealed class ObservedPrice(ScenarioBasis basis, double[] premia)
{
    private readonly ConcurrentDictionary<(RiskMeasure Kind, double Size), Optimum?> known = new();

    public double[] Premia => premia;

    /// <summary>The optimum of a hedger that has a kind. Null if it would trade without bound.</summary>
    public Optimum? OptimumOf(ScenarioHedger hedger)
    {
        bool hasSize = hedger.Size > 0;
        Optimum? unit = known.GetOrAdd((hedger.Kind!, hasSize ? 1 : 0), key => Solve(key.Kind, key.Size));
        return hasSize ? unit?.Times(hedger.Size) : unit;
    }

    private Optimum? Solve(RiskMeasure kind, double size)
    {
        var hedger = ScenarioHedger.OfKind(basis, kind, size);
        var none = new double[basis.Rank];
        if (Vectors.MaxAbs(premia) == 0)
        {
            // With no premium to earn, an exposure of mean zero can only add risk, by Jensen's inequality.
            double risk = hedger.VariableRiskAt(none);
            return new Optimum(none, risk, risk, none, Size: 1);
        }

        NewtonBlock block = hedger.Block(new double[basis.Rank], scale: 1);
        new CoupledNewton([block], premia, null, CancellationToken.None).Run();
        var optimum = Optimum.Of(block, block.IsFlat ? none : block.NetExposure);
        return Vectors.MaxAbs(Vectors.Subtract(optimum.Marginals, premia)) <= Certificate.Tolerance ? optimum : null;
    }
}
