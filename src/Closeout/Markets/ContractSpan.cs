using Closeout.Numerics;

namespace Closeout.Markets;

/// <summary>
/// Uncorrelated factors of unit variance that span some contracts' moves, by Gram–Schmidt. Each is held as its value in every
/// scenario, times the root of that scenario's probability.
/// </summary>
internal sealed class ContractSpan
{
    /// <summary>
    /// A contract that others explain to this share of its volatility is redundant: files keep about this many digits.
    /// </summary>
    private const double RedundancyTolerance = 1e-7;

    /// <summary>A move this much smaller than the figures that it comes from is their rounding.</summary>
    private const double ConstantTolerance = 1e-14;

    /// <summary>The same for a revalued contract, with room for the errors of its formula to be magnified.</summary>
    private const double ValuationTolerance = 1e-9;

    /// <summary>Contracts are read this many at a time, until their factors span the scenarios.</summary>
    private const int BatchSize = 2_000;

    private readonly ScenarioLaw law;
    private readonly List<(int Contract, double[] Loadings)> pivots = [];

    public ContractSpan(ScenarioLaw law, int[] contracts)
    {
        this.law = law;

        // With the constant in the basis, rounding cannot give a factor a mean.
        Basis.Extend(Array.ConvertAll(law.Probabilities, Math.Sqrt), 0);

        // Each batch is spread over all the contracts, since neighbours in a chain of options add little to each other.
        int batches = (contracts.Length + BatchSize - 1) / BatchSize;
        for (int batch = 0; batch < batches && !IsComplete; batch++)
        {
            Add([.. contracts.Where((_, k) => k % batches == batch)]);
        }
    }

    /// <summary>The constant, and then the factors.</summary>
    public OrthonormalBasis Basis { get; } = new();

    /// <summary>The contract that brought each factor, with its loadings on the factors up to that one.</summary>
    public IReadOnlyList<(int Contract, double[] Loadings)> Pivots => pivots;

    /// <summary>True if, with cash, the contracts replicate any payoff on the scenarios.</summary>
    public bool IsComplete => Basis.Rank == law.Probabilities.Length;

    /// <summary>
    /// A table's own contracts come in its order, so that a warning can name those that add nothing. Of a chain's, the next is
    /// the one that adds most for its size. In order, they would replicate a payoff only by positions too large to add up.
    /// </summary>
    private void Add(int[] contracts)
    {
        double[][] moves = law.Roots(contracts);
        double[][] rests = Array.ConvertAll(moves, move => move.ToArray());
        double rounding = law.IsRevalued ? ValuationTolerance : ConstantTolerance;
        double Floor(int k) => Math.Max(RedundancyTolerance * Vectors.Norm(moves[k]), rounding * law.Magnitude(contracts[k]));
        double[] floors = [.. contracts.Select((_, k) => Floor(k))];
        double[] sizes = [.. contracts.Select((j, k) => law.Magnitude(j) + Vectors.Norm(moves[k]))];
        Array.ForEach(rests, rest => Basis.Project(rest));
        List<int> left = [.. Enumerable.Range(0, contracts.Length)];
        while (!IsComplete)
        {
            double[] lengths = new double[contracts.Length];
            left.RemoveAll(k => (lengths[k] = Vectors.Norm(rests[k])) <= floors[k]);
            if (left.Count == 0)
            {
                return;
            }

            int next = law.IsChain ? left.MaxBy(k => lengths[k] / sizes[k]) : left[0];
            left.Remove(next);
            double[] loadings = Basis.Extend(moves[next], floors[next])[1..];
            if (loadings.Length > pivots.Count)
            {
                pivots.Add((contracts[next], loadings));
                double[] factor = Basis.Members[^1];
                left.ForEach(k => Vectors.AddScaled(rests[k], -Vectors.Dot(factor, rests[k]), factor));
            }
        }
    }
}
