using Closeout.Resolutions;
using Closeout.Steps;

namespace Closeout.Auctions;

/// <summary>A product group that is sold on its own, or the whole book where there are no packages.</summary>
public sealed class AuctionPackage
{
    private readonly Lazy<ImmutableArray<LotContract>> lot;

    internal AuctionPackage(Clearance clearance)
    {
        Name = clearance.Package.Name;
        Sold = clearance.Sold;
        PricePerLot = clearance.PricePerLot;
        UnsoldPricePerLot = clearance.UnsoldPricePerLot;
        Premium = clearance.Premium;
        ModelPricePerLot = clearance.ModelPricePerLot;
        Bids = [.. clearance.Bids];
        lot = new(() => [.. clearance.Package.Legs.SelectMany(leg => LotContract.Of(leg, clearance))]);
    }

    /// <summary>Null if the auction has no packages.</summary>
    public string? Name { get; }

    /// <summary>The lots that found a buyer, out of <see cref="AuctionResult.Lots"/>.</summary>
    public int Sold { get; }

    /// <summary>The highest accepted bid, or the model's price for its own bids. Null if none is accepted.</summary>
    public double? PricePerLot { get; }

    /// <summary>What each unsold lot is charged. Null if all are sold.</summary>
    public double? UnsoldPricePerLot { get; }

    /// <summary>What the winners are paid, plus the charge for unsold lots.</summary>
    public double Premium { get; }

    /// <summary>The price that the model expects.</summary>
    public double ModelPricePerLot { get; }

    /// <summary>The model's reserve for it, which applies to real bids only. Null if it has none.</summary>
    public double? Reserve { get; internal init; }

    /// <summary>The margin on one lot, in which gaps between bids are measured.</summary>
    public double LotMargin { get; internal init; }

    /// <summary>The share of each contribution that the bids for this package rank: its share of the lot margins.</summary>
    public double ContributionShare { get; internal init; }

    /// <summary>Every bid for it, the lowest first.</summary>
    public ImmutableArray<ClearedBid> Bids { get; }

    /// <summary>As <see cref="AuctionResult.Members"/>, in the same order, for this package alone.</summary>
    public ImmutableArray<AuctionMember> Members { get; internal init; } = [];

    /// <summary>What the winner of one lot takes: exchange by exchange, in the order of the assets.</summary>
    public ImmutableArray<LotContract> Lot => lot.Value;
}

/// <summary>One contract of a lot.</summary>
public sealed class LotContract
{
    private LotContract(string asset, string exchange) => (Asset, Exchange) = (asset, exchange);

    /// <summary>The contract's name.</summary>
    public string Asset { get; }

    /// <summary>Where it is held.</summary>
    public string Exchange { get; }

    /// <summary>The contracts in one lot, which may not be a whole number. Negative is short.</summary>
    public double Contracts { get; private init; }

    internal static IEnumerable<LotContract> Of(Leg leg, Clearance clearance)
    {
        Models.Market market = clearance.Package.Market.Model.Market;
        foreach ((int j, double units) in leg.Position.Units.NonZeros)
        {
            double multiplier = market.Contracts.IsEmpty ? 1 : market.Contracts[j].Multiplier;
            yield return new LotContract(market.Assets[j], leg.Exchange.Name)
            {
                Contracts = units / multiplier / clearance.Sale.Lots,
            };
        }
    }
}
