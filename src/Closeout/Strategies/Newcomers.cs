using Closeout.Equilibria;
using Closeout.Markets;

namespace Closeout.Strategies;

/// <summary>
/// Invited outsiders, and a clearing house that hedges, would gain from joining a venue even if nobody defaulted. Market cost
/// counts that gain, though it owes nothing to the default.
/// </summary>
internal sealed class Newcomers(FittedMarket market, CancellationToken cancellation)
{
    private readonly List<(VenueTrade Trade, double Gain)> known = [];

    /// <summary>False once any equilibrium behind a gain has failed to converge.</summary>
    public bool Converged { get; private set; } = true;

    /// <summary>
    /// The fall in total risk as they join, with every defaulter still there and the clearing house holding no book.
    /// </summary>
    public double Gain(VenueTrade trade)
    {
        int found = known.FindIndex(each =>
            each.Trade.Venue == trade.Venue
            && each.Trade.Plan.CcpOptimises == trade.Plan.CcpOptimises
            && each.Trade.Joining.SequenceEqual(trade.Joining)
        );
        if (found < 0)
        {
            known.Add((trade, Solve(trade)));
        }

        return known[found < 0 ? ^1 : found].Gain;
    }

    private double Solve(VenueTrade trade)
    {
        // With nothing to hedge, a clearing house trades only for a risk premium.
        bool ccpMayTrade = trade.Plan.CcpOptimises && !trade.Venue.Before.Price.AreMean;
        if (trade.Joining.Length == 0 && !ccpMayTrade)
        {
            return 0;
        }

        FittedParticipant[] participants = [.. trade.Venue.Participants, .. trade.Joining];
        var nothing = Book.Nothing(market.AssetCount);
        List<Hedger> hedgers = [.. participants.Select(participant => participant.Hedger)];
        if (trade.Plan.CcpOptimises)
        {
            hedgers.Add(market.Solver.FitClearingHouse(market.Model.CcpRisk, nothing));
        }

        Equilibrium joined = market.Solver.Solve(hedgers, trade.Venue.Net, nothing, cancellation);
        Converged &= joined.Converged;
        double gain = participants.Sum(participant => participant.Risk) - joined.Risks.Sum();
        return gain > joined.Accuracy + trade.Venue.Before.Accuracy ? gain : 0;
    }
}
