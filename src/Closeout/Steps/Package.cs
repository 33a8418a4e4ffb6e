using Closeout.Credit;
using Closeout.Markets;
using Closeout.Strategies;

namespace Closeout.Steps;

/// <summary>A position that the clearing house holds on one exchange, with that exchange's current price.</summary>
internal sealed record Leg(FittedExchange Exchange, Book Position, Prices Price);

/// <summary>
/// What the clearing house is left with, of every contract or of one product group: the unsold book at home, and its hedge on
/// each venue.
/// </summary>
internal sealed class Package
{
    /// <summary>A leg whose volatility and spread are this much below those of the defaulters' positions is rounding.</summary>
    private const double CancellationTolerance = 1e-10;

    private readonly CloseOutState state;
    private readonly Lazy<Account[]> accounts;

    /// <summary>All of it, as one package.</summary>
    public Package(CloseOutState state)
        : this(state, null, Holdings(state))
    {
        foreach (VenueTrade trade in state.Trades)
        {
            CcpRisk +=
                trade.CcpRisk
                + state.Marks(state.Home).ExpectedLoss(trade.Covered)
                + trade.After.Price.ExpectedLoss(trade.CcpPosition);
        }
    }

    private Package(CloseOutState state, string? name, List<Leg> legs)
    {
        this.state = state;
        Name = name;
        MarketLaw law = state.Market.Law;
        legs.RemoveAll(leg => leg.Position.IsNothing || leg.Position.Units.IsZero);
        if (legs.Count > 0)
        {
            double gross = state.Default.Accounts.Sum(account => account.Loss.Volatility);
            double grossSpread = state.Default.Accounts.Sum(account => state.Market.HalfSpread(account.Position));
            legs.RemoveAll(leg =>
                law.Loss(leg.Position).Volatility <= CancellationTolerance * gross
                && state.Market.HalfSpread(leg.Position) <= CancellationTolerance * grossSpread
            );
        }

        Legs = [.. legs];
        Net = Book.Sum(state.Market.AssetCount, Legs.Select(leg => leg.Position));
        foreach (Leg leg in Legs)
        {
            HalfSpread += state.Market.HalfSpread(leg.Position);
            ExpectedLoss += leg.Price.ExpectedLoss(leg.Position);
        }

        accounts = new(() => Array.ConvertAll(Legs, leg => Account.Of(law, leg.Position, leg.Price)));
    }

    /// <summary>That of its product group. Null for the whole.</summary>
    public string? Name { get; }

    public FittedMarket Market => state.Market;

    /// <summary>What an auction in lots sells apart: each product group that is held, or else the whole. None is empty.</summary>
    public Package[] Parts =>
        field ??= Array.FindAll(Market.Packages is { } groups ? Cut(groups) : [this], part => !part.IsEmpty);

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
    public CreditState Give(CreditState credit, FirmId firm, double share)
    {
        for (int k = 0; k < Legs.Length; k++)
        {
            credit = credit.Adding(Legs[k].Exchange.Index, firm, share == 1 ? Accounts[k] : Accounts[k].Times(share));
        }

        return credit;
    }

    private static List<Leg> Holdings(CloseOutState state)
    {
        FittedExchange home = state.Home;
        Book atHome = state.TradeOn(home) is { } homeTrade ? state.Unsold.Plus(homeTrade.CcpPosition) : state.Unsold;
        return
        [
            new(home, atHome, state.Marks(home)),
            .. from trade in state.Trades
            where trade.Venue != home
            select new Leg(trade.Venue, trade.CcpPosition, trade.After.Price),
        ];
    }

    /// <summary>Groups may be held though the whole cancels, so this starts again from the holdings.</summary>
    private Package[] Cut(ProductGroups groups)
    {
        List<Leg> legs = Holdings(state);
        Package Part(string name, int group) =>
            new(state, name, legs.ConvertAll(leg => leg with { Position = leg.Position.Cut(groups)[group] }));
        return [.. groups.Names.Select(Part)];
    }
}
