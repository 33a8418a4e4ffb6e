namespace Closeout.Credit;

internal static class DefaultFund
{
    /// <summary>The fund covers the largest stress losses over margin, and is shared in proportion to them.</summary>
    public static double[] Contributions(ImmutableArray<Membership> members, double marginLevel, double fundLevel, int cover)
    {
        var stress = new double[members.Length];
        double total = 0;
        for (int i = 0; i < stress.Length; i++)
        {
            total += stress[i] = Math.Max(0, members[i].Margin(fundLevel) - members[i].Margin(marginLevel));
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
