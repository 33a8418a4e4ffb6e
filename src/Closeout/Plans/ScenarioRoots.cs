using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Plans;

/// <summary>
/// A root of the scenarios' covariance for some contracts, to which any book can be added as one more. A contract's row is its
/// moves times the roots of their probabilities. Where the contracts are the fewer, it is those in a basis of their own span.
/// </summary>
internal sealed class ScenarioRoots
{
    /// <summary>A contract that the others explain to this share of its volatility adds nothing to the basis.</summary>
    private const double Tolerance = 1e-10;

    private readonly ScenarioLaw law;
    private readonly OrthonormalBasis? basis;
    private readonly double[][] rows;

    public ScenarioRoots(ScenarioLaw law, int[] contracts)
    {
        this.law = law;
        rows = law.Roots(contracts);
        Variances = Array.ConvertAll(rows, row => Vectors.Dot(row, row));
        if (contracts.Length < law.Probabilities.Length - 1)
        {
            var span = basis = new OrthonormalBasis();
            rows = Array.ConvertAll(rows, row => span.Extend(row, Tolerance * Vectors.Norm(row)));

            // The last column is for what a book has outside that span.
            rows = Array.ConvertAll(rows, row => (double[])[.. row, .. new double[span.Rank + 1 - row.Length]]);
        }
    }

    public double[] Variances { get; }

    public CovarianceFactor With(Book book)
    {
        ScenarioLoss loss = law.Loss(book);
        double[] row = [.. loss.Values.Zip(law.Probabilities, (lost, probability) => -lost * Math.Sqrt(probability))];
        if (basis is not null)
        {
            double[] inside = basis.Project(row);
            row = [.. inside, Vectors.Norm(row)];
        }

        return new CovarianceFactor(new DenseRoot([.. rows, row]), [.. Variances, Vectors.Dot(row, row)]);
    }
}
