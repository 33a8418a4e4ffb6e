using Closeout.Numerics;

namespace Closeout.Strategies;

/// <summary>A position that the clearing house holds on one exchange, with that exchange's current price.</summary>
internal sealed record Leg(FittedExchange Exchange, double[] Position, double[] Price);

/// <summary>What one strategy does to the markets for one default.</summary>
internal sealed class MarketOutcome
{
    private readonly FittedMarket market;
    private readonly DefaultedBook book;

    public MarketOutcome(FittedMarket market, TradePlan plan, DefaultedBook book, CancellationToken cancellation)
    {
        this.market = market;
        this.book = book;
        Plan = plan;
        Trades = new VenueTrade[plan.Venues.Count];
        for (int v = 0; v < Trades.Length; v++)
        {
            VenueTrade trade = Trades[v] = new VenueTrade(market, plan.Venues[v], book, cancellation);
            MarketCost += trade.MarketCost;
            Basis += trade.Basis;
            Accuracy += trade.After.Accuracy + trade.Venue.Before.Accuracy;
            Converged &= trade.After.Converged;
        }
    }

    public TradePlan Plan { get; }

    public VenueTrade[] Trades { get; }

    public bool IsPureAuction => Trades.Length == 0;

    public double MarketCost { get; }

    public double Basis { get; }

    /// <summary>How far the market cost may be from its exact value.</summary>
    public double Accuracy { get; }

    public bool Converged { get; } = true;

    private VenueTrade? HomeTrade => Array.Find(Trades, trade => trade.Venue == market.Home);

    /// <summary>What is left to auction: the kept book at home and each hedge, without legs that cancel on one exchange.</summary>
    public Leg[] Legs()
    {
        double[] kept = Vectors.Multiply(Plan.Kept, book.Position);
        double[] home = HomeTrade is { } trade ? Vectors.Add(kept, trade.CcpPosition) : kept;
        Leg[] legs =
        [
            new(market.Home, home, HomeTrade?.After.Price ?? market.Home.Before.Price),
            .. Trades
                .Where(other => other != HomeTrade)
                .Select(other => new Leg(other.Venue, other.CcpPosition, other.After.Price)),
        ];
        double gross = book.Places.Sum(place => market.Law.Loss(market.Home.Positions[place]).Volatility);
        return [.. legs.Where(leg => market.Law.Loss(leg.Position).Volatility > 1e-10 * gross)];
    }

    /// <summary>
    /// The rise in a member's risk from buying the legs at current prices, less the clearing house's risk from the parts
    /// that it hedged, which the market cost counts already.
    /// </summary>
    public double TakerRisk(int place, Leg[] legs)
    {
        double[] position = HomeTrade is { } trade
            ? trade.Traders[place - book.Places.Count(defaulter => defaulter < place)].Position
            : market.Home.Positions[place];
        double[] homePrice = HomeTrade?.After.Price ?? market.Home.Before.Price;
        double[] enlarged = legs.Aggregate(position, (sum, leg) => Vectors.Add(sum, leg.Position));
        double rise =
            market.Home.Hedgers[place].Risk(enlarged)
            - market.Home.Hedgers[place].Risk(position)
            + legs.Sum(leg => market.Law.ExpectedLoss(leg.Position, leg.Price));
        return rise
            - Trades.Sum(each =>
                each.CcpRisk
                + market.Law.ExpectedLoss(each.Covered, homePrice)
                + market.Law.ExpectedLoss(each.CcpPosition, each.After.Price)
            );
    }
}
