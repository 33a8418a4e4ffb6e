using Closeout.Strategies;

namespace Closeout.Steps;

/// <summary>Where a close-out stands between two steps.</summary>
/// <param name="Market">The exchanges before the default.</param>
/// <param name="Book">Who defaults, with each one's position.</param>
internal sealed record CloseOutState(FittedMarket Market, DefaultedBook Book)
{
    /// <summary>The exchanges that have moved, with their new prices and positions. All others stand as before.</summary>
    public VenueTrade[] Trades { get; init; } = [];

    /// <summary>h: what the clearing house still holds of the book, on its home exchange.</summary>
    public double[] Unsold { get; init; } = Book.Position;

    /// <summary>Every clearing account. Null without credit cost.</summary>
    public XvaHandle? Accounts { get; init; }

    /// <summary>An exchange's current price.</summary>
    public double[] Price(FittedExchange exchange) => TradeOn(exchange)?.After.Price ?? exchange.Before.Price;

    /// <summary>
    /// A participant's current position on its own exchange, or an outsider's on the venue that invited it, and its risk
    /// there.
    /// </summary>
    public (double[] Position, double Risk) Holding(FittedParticipant participant)
    {
        foreach (VenueTrade trade in Trades)
        {
            if (trade.Holding(participant) is { } moved)
            {
                return moved;
            }
        }

        return (participant.Position, participant.Risk);
    }

    /// <summary>Null if the exchange has not moved.</summary>
    public VenueTrade? TradeOn(FittedExchange exchange) => Array.Find(Trades, trade => trade.Venue == exchange);
}
