using Closeout.Numerics;
using Closeout.Strategies;

namespace Closeout.Steps;

/// <summary>A member that may take the package, as it stands after the strategy's trades.</summary>
internal sealed class Bidder(FittedParticipant participant, double[] position, Package package)
{
    public string Name => participant.Name;

    public static Bidder[] Of(IEnumerable<FittedParticipant> participants, CloseOutState state, Package package)
    {
        var moved = (state.TradeOn(state.Book.Exchange)?.Traders ?? []).ToDictionary(trader => trader.Participant);
        return
        [
            .. participants.Select(each => new Bidder(each, moved.GetValueOrDefault(each)?.Position ?? each.Position, package)),
        ];
    }

    /// <summary>The rise in its risk measure from buying a share x of the package at current prices.</summary>
    public double RiskRise(double share) =>
        participant.Hedger.Risk(Vectors.Combine(position, share, package.Net))
        - participant.Hedger.Risk(position)
        + (share * package.ExpectedLoss);
}
