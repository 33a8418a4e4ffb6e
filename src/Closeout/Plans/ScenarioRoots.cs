using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Plans;

/// <summary>
/// A root of the scenarios' covariance for some contracts, to which any book can be added as one more. A contract's row is its
/// moves times the roots of their probabilities. Where fewer factors span those, it is its loadings on them.
/// </summary>
internal sealed class ScenarioRoots
{
    private readonly ScenarioLaw law;
    private readonly OrthonormalBasis? basis;
    private readonly double[][] rows;

    public ScenarioRoots(ScenarioLaw law, int[] contracts)
    {
        this.law = law;
        rows = law.Roots(contracts);
        var span = new ContractSpan(law, contracts);
        if (!span.IsComplete)
        {
            // The last column is for what a book has outside that span.
            basis = span.Basis;
            rows = Matrices.Products(rows, [.. basis.Members, new double[law.Probabilities.Length]]);
        }

        Variances = Array.ConvertAll(rows, row => Vectors.Dot(row, row));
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
