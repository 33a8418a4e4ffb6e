using Closeout.Models;
using Closeout.Steps;

namespace Closeout.Resolutions;

/// <summary>What one strategy costs, and who pays.</summary>
public sealed record StrategyResult
{
    internal StrategyResult(Ledger ledger)
    {
        LiquidityCost = ledger.Sum(CostKind.Liquidity).Value;
        RiskChange = ledger.Sum(CostKind.Risk).Value;
        XvaChange = ledger.XvaChange;
        AuctionCost = ledger.AuctionCost;
        Basis = ledger.Sum(CostKind.Basis).Value;
        Auctions = ledger.Auctions;
        Premium = ledger.Sum(CostKind.Premium).Value;
        TakerRisk = ledger.Sum(CostKind.TakerRisk).Value;
    }

    /// <summary>The strategy's name.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>The strategy's type.</summary>
    public StrategyType Type { get; internal init; }

    /// <summary>Its position in the ranking, from 1.</summary>
    public int Rank { get; internal init; }

    /// <summary>True if it is not first, but its ranked cost is within rounding or two standard errors of the first's.</summary>
    public bool TiedWithBest { get; internal init; }

    /// <summary>Its cost by each measure, as other analyses give them too.</summary>
    public Costs Costs { get; internal init; }

    /// <summary>The margin paid as prices move, summed over participants.</summary>
    public double LiquidityCost { get; }

    /// <summary>The change in participants' and the clearing house's risk measures.</summary>
    public double RiskChange { get; }

    /// <summary>Liquidity cost plus risk change.</summary>
    public double MarketCost => Costs.MarketCost;

    /// <summary>The change in survivors' XVA as the defaulters leave and the strategy trades.</summary>
    public double XvaChange { get; }

    /// <summary>The change in survivors' XVA from porting clients and from the auction.</summary>
    public double AuctionCost { get; }

    /// <summary>XVA change plus auction cost.</summary>
    public double CreditCost => XvaChange + AuctionCost;

    /// <summary>The funds transfer price: market cost plus credit cost.</summary>
    public double Ftp => Costs.Ftp;

    /// <summary>The simulation error of the credit cost, and so of the FTP and the all-in cost.</summary>
    public double StandardError => Costs.StandardError;

    /// <summary>The loss from selling, at another exchange's price, contracts struck at the home price.</summary>
    public double Basis { get; }

    /// <summary>The part of the basis that arose as other clearing houses sold first. It is negative if they bought.</summary>
    public double BasisFromOthers { get; internal init; }

    /// <summary>The rise in the taker's risk, less the clearing house's risk that market cost already counts.</summary>
    public double TakerRisk { get; }

    /// <summary>FTP plus basis plus taker risk.</summary>
    public double AllIn => Costs.AllIn;

    /// <summary>What the clearing house pays: its loss on the trades, and the premium.</summary>
    public double CashCost => Costs.CashCost;

    /// <summary>What it pays to be rid of what it still holds after the trades.</summary>
    public double Premium { get; }

    /// <summary>
    /// What invited outsiders and a hedging clearing house would gain with no default. Market cost is lower by this much.
    /// </summary>
    public double NewcomerGain { get; internal init; }

    /// <summary>The auction in lots. Null if it has no lots, or nothing is left to auction.</summary>
    public AuctionOutcome? Auction { get; internal init; }

    /// <summary>Each exchange that the strategy trades on. Empty for a pure auction.</summary>
    public ImmutableArray<ExchangeEquilibrium> After { get; internal init; } = [];

    /// <summary>The market cost of each participant on those exchanges, and of the clearing house.</summary>
    public ImmutableArray<ParticipantCost> Participants { get; internal init; } = [];

    /// <summary>Who pays the FTP, once porting and the auction are done. The totals add up to it.</summary>
    public ImmutableArray<Payer> Payers { get; internal init; } = [];

    /// <summary>Each survivor's XVA after the trades, before any auction. Empty for a pure auction.</summary>
    public ImmutableArray<FirmXva> XvaAfter { get; internal init; } = [];

    /// <summary>The one member that takes what the clearing house holds. Null if it holds nothing, or sells it in lots.</summary>
    public string? Taker { get; internal init; }

    /// <summary>Every member that was tried, the chosen one first and then by rising cost.</summary>
    public ImmutableArray<TakerResult> Takers { get; internal init; } = [];

    internal bool Auctions { get; }
}
