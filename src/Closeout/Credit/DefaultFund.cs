namespace Closeout.Credit;

/// <summary>Sizes and shares the default fund of one exchange.</summary>
internal static class DefaultFund
{
    /// <summary>
    /// Paper, equation (D.13): DFᵢ = SLOIMᵢ/ΣSLOIM·(the sum of the largest SLOIM), of which the paper takes two.
    /// A stress loss over initial margin, SLOIM, is the value at risk at the fund's level less that at the margin's.
    /// </summary>
    public static double[] Contributions(ImmutableArray<Membership> members, double marginLevel, double fundLevel, int cover)
    {
        var stress = new double[members.Length];
        double total = 0;
        for (int i = 0; i < stress.Length; i++)
        {
            stress[i] = Math.Max(0, members[i].Margin(fundLevel) - members[i].Margin(marginLevel));
            total += stress[i];
        }

        double[] sorted = [.. stress];
        Array.Sort(sorted);
        double fund = 0;
        for (int i = Math.Max(0, sorted.Length - cover); i < sorted.Length; i++)
        {
            fund += sorted[i];
        }

        for (int i = 0; i < stress.Length; i++)
        {
            stress[i] = total > 0 ? stress[i] / total * fund : 0;
        }

        return stress;
    }
}
