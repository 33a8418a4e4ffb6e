using Closeout.Equilibria;
using Closeout.Numerics;

namespace Closeout.Strategies;

/// <summary>
/// Invited outsiders, and a clearing house that hedges, would gain from joining a venue even if nobody defaulted. Market cost
/// counts that gain, though it owes nothing to the default.
/// </summary>
internal sealed class Newcomers(FittedMarket market, CancellationToken cancellation)
{
    private readonly List<(VenuePlan Plan, double Gain)> known = [];

    /// <summary>False once any equilibrium behind a gain has failed to converge.</summary>
    public bool Converged { get; private set; } = true;

    /// <summary>
    /// The fall in total risk as they join, with every defaulter still there and the clearing house holding no book.
    /// </summary>
    public double Gain(VenuePlan plan)
    {
        int found = known.FindIndex(each =>
            each.Plan.Venue == plan.Venue
            && each.Plan.CcpOptimises == plan.CcpOptimises
            && each.Plan.Invited.SequenceEqual(plan.Invited)
        );
        if (found < 0)
        {
            known.Add((plan, Solve(plan)));
        }

        return known[found < 0 ? ^1 : found].Gain;
    }

    private double Solve(VenuePlan plan)
    {
        // With nothing to hedge, a clearing house trades only for a risk premium.
        bool ccpMayTrade = plan.CcpOptimises && Vectors.MaxAbs(Vectors.Subtract(plan.Venue.Before.Price, market.Law.Mean)) > 0;
        if (plan.Invited.Length == 0 && !ccpMayTrade)
        {
            return 0;
        }

        FittedParticipant[] participants = [.. plan.Venue.Participants, .. plan.Invited];
        List<Hedger> hedgers = [.. participants.Select(participant => participant.Hedger)];
        if (plan.CcpOptimises)
        {
            hedgers.Add(market.Solver.FitClearingHouse(market.Model.CcpRisk, new double[market.AssetCount]));
        }

        Equilibrium joined = market.Solver.Solve(hedgers, plan.Venue.Net, cancellation);
        Converged &= joined.Converged;
        double gain = participants.Sum(participant => participant.Risk) - joined.Risks.Sum();
        return gain > joined.Accuracy + plan.Venue.Before.Accuracy ? gain : 0;
    }
}
