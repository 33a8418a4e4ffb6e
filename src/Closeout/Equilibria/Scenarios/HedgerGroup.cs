using Closeout.Models;

namespace Closeout.Equilibria.Scenarios;

/// <summary>
/// Hedgers that differ only in size, as one. With risks sᵢ·φ(y/sᵢ), the least total risk at a joint exposure Y is S·φ(Y/S),
/// where S = Σsᵢ, and each takes the share sᵢ/S of Y. Closeout's own: see docs/scenarios.md.
/// </summary>
/// <param name="Members">The hedgers' indices.</param>
/// <param name="Shares">Each one's share. If none has a size, any shares are optimal, and they are equal.</param>
/// <param name="Joint">The hedger whose risk is their least total risk.</param>
/// <param name="ResidualVolatility">The sum of their residual volatilities.</param>
internal sealed record HedgerGroup(int[] Members, double[] Shares, ScenarioHedger Joint, double ResidualVolatility)
{
    /// <summary>Groups hedgers by kind, in the order in which the kinds first appear.</summary>
    public static HedgerGroup[] Of(ScenarioHedger[] hedgers)
    {
        var groups = new List<List<int>>();
        var byKind = new Dictionary<RiskMeasure, List<int>>();
        for (int i = 0; i < hedgers.Length; i++)
        {
            RiskMeasure? kind = hedgers[i].Kind;
            if (kind is not null && byKind.TryGetValue(kind, out List<int>? members))
            {
                members.Add(i);
                continue;
            }

            groups.Add([i]);
            if (kind is not null)
            {
                byKind.Add(kind, groups[^1]);
            }
        }

        return [.. groups.Select(members => members.Count == 1 ? Alone(hedgers, members[0]) : Join(hedgers, [.. members]))];
    }

    public static HedgerGroup Alone(ScenarioHedger[] hedgers, int index) =>
        new([index], [1], hedgers[index], hedgers[index].ResidualVolatility);

    private static HedgerGroup Join(ScenarioHedger[] hedgers, int[] members)
    {
        double[] sizes = Array.ConvertAll(members, i => hedgers[i].Size);
        double total = sizes.Sum();
        double[] shares = Array.ConvertAll(sizes, size => total > 0 ? size / total : 1.0 / sizes.Length);
        ScenarioHedger joint = hedgers[members[0]].OfKind(total);
        return new(members, shares, joint, members.Sum(i => hedgers[i].ResidualVolatility));
    }
}
