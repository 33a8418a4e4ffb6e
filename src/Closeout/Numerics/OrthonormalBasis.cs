namespace Closeout.Numerics;

/// <summary>Grows an orthonormal basis by Gram–Schmidt, run twice for accuracy.</summary>
internal sealed class OrthonormalBasis
{
    private readonly List<double[]> members = [];

    public IReadOnlyList<double[]> Members => members;

    public int Rank => members.Count;

    /// <summary>Removes from the vector its part in the span, and returns that part's coordinates.</summary>
    public double[] Project(double[] vector)
    {
        var coordinates = new double[Rank];
        for (int pass = 0; pass < 2; pass++)
        {
            for (int k = 0; k < Rank; k++)
            {
                double along = Vectors.Dot(members[k], vector);
                coordinates[k] += along;
                Vectors.AddScaled(vector, -along, members[k]);
            }
        }

        return coordinates;
    }

    /// <summary>Adds the vector's new direction, if it is longer than the floor, and returns the vector's coordinates.</summary>
    public double[] Extend(ReadOnlySpan<double> vector, double floor)
    {
        double[] rest = vector.ToArray();
        double[] coordinates = Project(rest);
        double length = Vectors.Norm(rest);
        if (length <= floor)
        {
            return coordinates;
        }

        members.Add(Vectors.Scale(1 / length, rest));
        return [.. coordinates, length];
    }
}
