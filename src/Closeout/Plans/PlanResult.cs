using System.Runtime.InteropServices;
using Closeout.Equilibria;
using Closeout.Markets;
using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Steps;
using Closeout.Stress;

namespace Closeout.Plans;

/// <summary>
/// What to trade each day, what to auction, and what it will cost. Vectors are in units, and follow <see cref="Assets"/>.
/// </summary>
public sealed class PlanResult
{
    internal PlanResult(PlanOutcome outcome, WaterfallResult waterfall, CompiledStrategy steps)
    {
        Steps = steps;
        Outcome = outcome;
        Waterfall = waterfall;
    }

    /// <summary>The contracts.</summary>
    public ImmutableArray<string> Assets { get; internal init; } = [];

    /// <summary>The assumptions that the plan rests on.</summary>
    public PlanSettings Settings { get; internal init; } = new();

    /// <summary>The days that the market's volatilities, and any named stress, are over.</summary>
    public double HorizonDays { get; internal init; }

    /// <summary>The depth of the home exchange, on which the bids rest.</summary>
    public string Depth { get; internal init; } = "";

    /// <summary>The defaulters' book.</summary>
    public ImmutableArray<double> Book { get; internal init; } = [];

    /// <summary>Its greeks, for each underlying that it has contracts on. Empty unless the market has options.</summary>
    public ImmutableArray<Greeks> Greeks => LazyGreeks.Value;

    internal Lazy<ImmutableArray<Greeks>> LazyGreeks { private get; init; } = new(() => []);

    /// <summary>What the plan costs.</summary>
    public PlanOutcome Outcome { get; }

    /// <summary>The least objective in all the contracts that may be traded, before any rounding.</summary>
    public double BestObjective { get; internal init; }

    /// <summary>How far the objective can be above its least value in the contracts that the plan keeps.</summary>
    public double Gap { get; internal init; }

    /// <summary>Converged if the gap before rounding is within a hundred-millionth of the objective.</summary>
    public SolveStatus Status { get; internal init; }

    /// <summary>
    /// The trades that the figures are of, for each day. They are rounded only if that moves the cash by more than 1%.
    /// Negative is a sale.
    /// </summary>
    public ImmutableArray<ImmutableArray<double>> Trades => field.IsDefault ? field = Dense(Traded) : field;

    /// <summary>What they leave each evening. The last is the package.</summary>
    public ImmutableArray<ImmutableArray<double>> Holdings => field.IsDefault ? field = Dense(Held) : field;

    /// <summary>The trades to place: in whole contracts, and within the caps.</summary>
    public ImmutableArray<Order> Orders { get; internal init; } = [];

    /// <summary>The book as it stands, as day 0, and then each evening after its orders.</summary>
    public ImmutableArray<PlanDay> Days { get; internal init; } = [];

    /// <summary>What the orders leave to auction.</summary>
    public ImmutableArray<PackageItem> Package { get; internal init; } = [];

    /// <summary>The bids to expect. Null if nothing is left.</summary>
    public AuctionOutcome? Auction { get; internal init; }

    /// <summary>
    /// Selling each contract in equal daily parts with no hedge, and auctioning everything unhedged, over the same days; and
    /// auctioning everything when the delay ends.
    /// </summary>
    public ImmutableArray<PlanOutcome> Alternatives { get; internal init; } = [];

    /// <summary>
    /// The least objective for each number of days, up to two more than the plan's, in which a plan exists. A plan of more than
    /// ten days has only its own, and a few shorter.
    /// </summary>
    public ImmutableArray<PlanHorizon> Horizons { get; internal init; } = [];

    /// <summary>The plan's cash and stress loss, layer by layer.</summary>
    public WaterfallResult Waterfall { get; }

    /// <summary>Whatever is unconverged, approximated or left over.</summary>
    public ImmutableArray<Warning> Warnings { get; internal init; } = [];

    /// <summary>The close-out that its figures follow.</summary>
    internal CompiledStrategy Steps { get; }

    /// <summary>The trades and the holdings as they are kept. On a wide market, few programs want every contract's.</summary>
    internal Book[] Traded { private get; init; } = [];

    internal Book[] Held { private get; init; } = [];

    private static ImmutableArray<ImmutableArray<double>> Dense(Book[] books) =>
        [.. books.Select(book => ImmutableCollectionsMarshal.AsImmutableArray(book.Units.Dense()))];
}

/// <summary>What one way of trading and auctioning costs.</summary>
public sealed class PlanOutcome
{
    internal PlanOutcome(string name, PlanObjective objective)
    {
        Name = name;
        Objective = objective.Total;
        TradingCost = objective.TradingCost;
        Risk = objective.Risk;
        BiddersCost = objective.BiddersCost;
        PackageSpread = objective.PackageSpread;
    }

    /// <summary>"plan", or the alternative.</summary>
    public string Name { get; }

    /// <summary>Trading cost, plus risk, plus twice the bidders' cost, plus the package's spread.</summary>
    public double Objective { get; }

    /// <summary>The spread and impact paid on the screen.</summary>
    public double TradingCost { get; }

    /// <summary>The clearing house's risk measure of the book's moves until the auction.</summary>
    public double Risk { get; }

    /// <summary>What holding the package costs its bidders.</summary>
    public double BiddersCost { get; }

    /// <summary>Half the bid-ask spread on the package.</summary>
    public double PackageSpread { get; }

    /// <summary>What the auction's winners are paid.</summary>
    public double Premium { get; internal init; }

    /// <summary>Trading cost plus premium.</summary>
    public double CashCost { get; internal init; }

    /// <summary>The close-out loss: the cash, with the loss in the stress.</summary>
    public double Loss { get; internal init; }

    /// <summary>How far that goes into the waterfall.</summary>
    public WaterfallReach Reach { get; internal init; }
}

/// <summary>One day's trade in one contract.</summary>
public sealed class Order
{
    internal Order(int day, string asset)
    {
        Day = day;
        Asset = asset;
    }

    /// <summary>From 1.</summary>
    public int Day { get; }

    /// <summary>The contract.</summary>
    public string Asset { get; }

    /// <summary>A whole number; negative is a sale.</summary>
    public double Contracts { get; internal init; }

    /// <summary>On a ladder, its gain as the yield rises by a basis point: positive pays fixed. Otherwise null.</summary>
    public double? Dv01 { get; internal init; }

    /// <summary>Its share of the contract's daily volume.</summary>
    public double ShareOfVolume { get; internal init; }

    /// <summary>Its spread and impact.</summary>
    public double Cost { get; internal init; }

    /// <summary>The contracts held after it.</summary>
    public double Holding { get; internal init; }

    /// <summary>True for a hedge that opens a position or adds to one, and does not only close the book's.</summary>
    public bool OpensPosition { get; internal init; }

    /// <summary>True if the plan would trade more, but for the cap on its share of volume.</summary>
    public bool AtCap { get; internal init; }
}

/// <summary>Where a plan stands one evening.</summary>
public sealed class PlanDay
{
    internal PlanDay(int day) => Day = day;

    /// <summary>From 0, which is before any trade.</summary>
    public int Day { get; }

    /// <summary>The cost of that day's orders.</summary>
    public double Cost { get; internal init; }

    /// <summary>The standard deviation of one day's move in the value of what is held.</summary>
    public double Volatility { get; internal init; }

    /// <summary>That as a share of the book's. It is 0 if the book has no risk.</summary>
    public double ShareOfRisk { get; internal init; }

    /// <summary>What is held would lose this at once: in its worst named stress, or at the quantile.</summary>
    public double StressLoss { get; internal init; }

    /// <summary>The greeks of what is held. Empty unless the market has options.</summary>
    public ImmutableArray<Greeks> Greeks => LazyGreeks.Value;

    internal Lazy<ImmutableArray<Greeks>> LazyGreeks { private get; init; } = new(() => []);
}

/// <summary>One contract in the package.</summary>
public sealed class PackageItem
{
    internal PackageItem(string asset) => Asset = asset;

    /// <summary>The contract.</summary>
    public string Asset { get; }

    /// <summary>The contracts held; negative is short.</summary>
    public double Contracts { get; internal init; }

    /// <summary>On a ladder, their gain as the yield rises by a basis point: positive pays fixed. Otherwise null.</summary>
    public double? Dv01 { get; internal init; }

    /// <summary>The standard deviation of one day's move in their value, taken alone.</summary>
    public double Volatility { get; internal init; }

    /// <summary>
    /// The days that selling the defaulters' position on the screen would take. Null if its cap is under one contract.
    /// </summary>
    public double? DaysToSell { get; internal init; }
}

/// <summary>The best plan's objective, if the close-out took some other number of days.</summary>
public sealed class PlanHorizon
{
    internal PlanHorizon(int days, double objective, double gap)
    {
        Days = days;
        Objective = objective;
        Gap = gap;
    }

    /// <summary>The days of trading.</summary>
    public int Days { get; }

    /// <summary>The objective.</summary>
    public double Objective { get; }

    /// <summary>How far it can be above its least value.</summary>
    public double Gap { get; }
}
