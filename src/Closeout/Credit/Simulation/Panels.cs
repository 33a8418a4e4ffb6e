namespace Closeout.Credit.Simulation;

/// <summary>
/// Sorts firms into panels, each of which is simulated on paths of its own. A client's loss touches only its members, so a
/// panel's paths leave out every other panel's clients. See "Many clients" in docs/simulation.md.
/// </summary>
internal static class Panels
{
    /// <summary>
    /// Each panel draws the market and every member again. Those take about as long as this many clients, or this many for each
    /// member where there are hundreds.
    /// </summary>
    private const int LeastObligors = 600;
    private const int ObligorsPerMember = 8;

    /// <summary>How many clients and OTC counterparties a panel should hold, unless one firm has more.</summary>
    public static int Size(int members) => Math.Max(LeastObligors, ObligorsPerMember * members);

    /// <summary>
    /// Each firm's panel, numbered from 0. The firms with the most claims come first, and those with none join the last.
    /// </summary>
    public static int[] Of(int firmCount, LossProfile[] profiles, int size)
    {
        ILookup<int, int> obligors = profiles
            .SelectMany(profile => profile.Books)
            .Distinct()
            .SelectMany(book => book.Claims, (book, claim) => (book.Holder, claim.Obligor))
            .Distinct()
            .ToLookup(each => each.Holder, each => each.Obligor);
        var panels = new int[firmCount];
        int panel = 0;
        HashSet<int> drawn = [];
        foreach (int firm in Enumerable.Range(0, firmCount).OrderByDescending(firm => obligors[firm].Count()))
        {
            int added = obligors[firm].Count(obligor => !drawn.Contains(obligor));
            if (added > 0 && drawn.Count > 0 && drawn.Count + added > size)
            {
                panel++;
                drawn.Clear();
            }

            drawn.UnionWith(obligors[firm]);
            panels[firm] = panel;
        }

        return panels;
    }
}
