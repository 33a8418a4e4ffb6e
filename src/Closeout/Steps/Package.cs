using Closeout.Credit;
using Closeout.Markets;
using Closeout.Strategies;

namespace Closeout.Steps;

/// <summary>A position that the clearing house holds on one exchange, with that exchange's current price.</summary>
internal sealed record Leg(FittedExchange Exchange, Book Position, Prices Price);

/// <summary>What the clearing house is left with: the unsold book at home, and its hedge on each venue.</summary>
internal sealed class Package
{
    /// <summary>A leg whose volatility and spread are this much below those of the defaulters' positions is rounding.</summary>
    private const double CancellationTolerance = 1e-10;

    private readonly Lazy<Account[]> accounts;

    public Package(CloseOutState state)
    {
        MarketLaw law = state.Market.Law;
        FittedExchange home = state.Home;
        Book atHome = state.TradeOn(home) is { } homeTrade ? state.Unsold.Plus(homeTrade.CcpPosition) : state.Unsold;
        List<Leg> legs = [new(home, atHome, state.Marks(home))];
        foreach (VenueTrade trade in state.Trades)
        {
            if (trade.Venue != home)
            {
                legs.Add(new Leg(trade.Venue, trade.CcpPosition, trade.After.Price));
            }

            CcpRisk +=
                trade.CcpRisk
                + state.Marks(home).ExpectedLoss(trade.Covered)
                + trade.After.Price.ExpectedLoss(trade.CcpPosition);
        }

        legs.RemoveAll(leg => leg.Position.Units.IsZero);
        if (legs.Count > 0)
        {
            double gross = state.Default.On(home).Sum(account => account.Loss.Volatility);
            double grossSpread = state.Default.On(home).Sum(account => state.Market.HalfSpread(account.Position));
            legs.RemoveAll(leg =>
                law.Loss(leg.Position).Volatility <= CancellationTolerance * gross
                && state.Market.HalfSpread(leg.Position) <= CancellationTolerance * grossSpread
            );
        }

        Legs = [.. legs];
        Net = Book.Sum(atHome.Length, Legs.Select(leg => leg.Position));
        foreach (Leg leg in Legs)
        {
            HalfSpread += state.Market.HalfSpread(leg.Position);
            ExpectedLoss += leg.Price.ExpectedLoss(leg.Position);
        }

        accounts = new(() => Array.ConvertAll(Legs, leg => Account.Of(law, leg.Position, leg.Price)));
    }

    /// <summary>One for each exchange on which the holdings do not cancel.</summary>
    public Leg[] Legs { get; }

    public bool IsEmpty => Legs.Length == 0;

    /// <summary>The sum of the legs.</summary>
    public Book Net { get; }

    /// <summary>Σ legᵀ(p′ − μ): what a buyer at current prices expects to lose.</summary>
    public double ExpectedLoss { get; }

    /// <summary>Σ half(leg): what a buyer would pay in spreads to be rid of it.</summary>
    public double HalfSpread { get; }

    /// <summary>
    /// The clearing house's risk, at current prices, from the parts that it hedged. Market cost counts it already.
    /// </summary>
    public double CcpRisk { get; }

    /// <summary>Each leg as an account that was opened at its current price.</summary>
    public Account[] Accounts => accounts.Value;

    /// <summary>Puts a share of each leg into a firm's house account on that exchange, which it joins if it must.</summary>
    public CreditState Give(CreditState state, FirmId firm, double share)
    {
        for (int k = 0; k < Legs.Length; k++)
        {
            state = state.Adding(Legs[k].Exchange.Index, firm, share == 1 ? Accounts[k] : Accounts[k].Times(share));
        }

        return state;
    }
}
