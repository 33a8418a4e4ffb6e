using Closeout.Markets;
using Closeout.Strategies;

namespace Closeout.Steps;

/// <summary>Where a close-out stands between two steps.</summary>
/// <param name="Market">The exchanges at the last marks, before any of the trades.</param>
/// <param name="Default">The accounts to close out.</param>
internal sealed record CloseOutState(FittedMarket Market, DefaultCase Default)
{
    /// <summary>The exchange of the clearing house that takes the steps.</summary>
    public FittedExchange Home => Market.Exchanges[Default.Home.Index];

    /// <summary>The last trade on each exchange that has moved, with its prices and positions, and any hedge there.</summary>
    public VenueTrade[] Trades { get; init; } = [];

    /// <summary>The accounts as one book, once the clearing house has traded. Until then, null.</summary>
    public Book? Pooled { get; init; }

    /// <summary>h: what the clearing house still holds of the accounts.</summary>
    public Book Unsold => Pooled ?? Default.Book;

    /// <summary>What has been held, and for how long. Empty if the close-out is at once, as the paper's are.</summary>
    public ImmutableArray<Period> Path { get; init; } = [];

    /// <summary>Every clearing account, for its margin and its XVA. Null without credit cost.</summary>
    public XvaHandle? Credit { get; init; }

    /// <summary>An exchange's marks: its current price.</summary>
    public Prices Marks(FittedExchange exchange) =>
        TradeOn(exchange)?.After.Price ?? Market.Exchanges[exchange.Index].Before.Price;

    /// <summary>
    /// A participant's current position on the home exchange, or an outsider's on the venue that invited it, and its risk
    /// there.
    /// </summary>
    public (Book Position, double Risk) Holding(FittedParticipant participant)
    {
        foreach (VenueTrade trade in Trades)
        {
            if ((trade.Venue.Index == Default.Home.Index || trade.HasGuests) && trade.Holding(participant) is { } moved)
            {
                return moved;
            }
        }

        return (participant.Position, participant.Risk);
    }

    /// <summary>Null if the exchange has not moved.</summary>
    public VenueTrade? TradeOn(FittedExchange exchange) => Array.Find(Trades, trade => trade.Venue.Index == exchange.Index);
}
