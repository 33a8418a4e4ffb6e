namespace Closeout.Models;

/// <summary>Something about a result that must not pass in silence.</summary>
public sealed class Warning
{
    internal Warning(WarningCode code, string text) => (Code, Text) = (code, text);

    /// <summary>Its kind, for programs. A code never changes.</summary>
    public WarningCode Code { get; }

    /// <summary>A sentence or two, for people. The wording may change.</summary>
    public string Text { get; }

    /// <summary>The text.</summary>
    public override string ToString() => Text;
}

/// <summary>The kinds of warning, from reading files, from one default and from a sweep alike. More may be added.</summary>
public enum WarningCode
{
    /// <summary>Read from a shard of version 1, which holds no codes.</summary>
    Unclassified,

    /// <summary>A solver stopped short of its tolerance.</summary>
    NotConverged,

    /// <summary>Other positions or prices may be an equilibrium too.</summary>
    NotUnique,

    /// <summary>Some assets are portfolios of others.</summary>
    RedundantAssets,

    /// <summary>A simulation stopped at its cap on paths, short of the precision.</summary>
    Imprecise,

    /// <summary>Some takers were ruled out by a short simulation.</summary>
    TakersScreened,

    /// <summary>More tail risk lowers some firm's total XVA, as the paper's FVA allows.</summary>
    FundedByCapital,

    /// <summary>A strategy, or a client's choice of member, needs the credit cost that this run leaves out.</summary>
    NeedsCredit,

    /// <summary>A search stopped before it had settled, or did not try every case.</summary>
    SearchIncomplete,

    /// <summary>A sweep has fewer defaults than were asked for.</summary>
    SweepLimited,

    /// <summary>Correlations were shrunk or repaired, as asked.</summary>
    CorrelationsChanged,

    /// <summary>A participant was added: the rest of the market, or a member's clients.</summary>
    ParticipantAdded,

    /// <summary>A table says nothing of some assets.</summary>
    AssetsNotMentioned,

    /// <summary>Rows were added together that differ in a column that was not read.</summary>
    RowsAddedUp,

    /// <summary>Rows that hold figures were passed over.</summary>
    RowsLeftOut,

    /// <summary>A column that could change a figure was passed over.</summary>
    ColumnNotRead,

    /// <summary>A table could be read in more than one way, and one was taken.</summary>
    ReadingAssumed,

    /// <summary>Data that was read rightly looks wrong, such as a split, a placeholder or a stale series.</summary>
    SuspectData,

    /// <summary>Amounts in several currencies were added without rates.</summary>
    MixedCurrencies,

    /// <summary>No ranking is named, so a stress test follows the FTP, and the all-in cost recommends something else.</summary>
    RankedByFtp,

    /// <summary>An auction has a single bidder, or has lost those that it names.</summary>
    FewBidders,

    /// <summary>Lots went unsold, or are expected to.</summary>
    AuctionFailed,

    /// <summary>Shards of version 1 hold no cash, and pool their defaulters.</summary>
    OldShards,

    /// <summary>A plan takes a scenario market as a normal one.</summary>
    NormalApproximation,

    /// <summary>A plan that may not auction is left with something all the same.</summary>
    NotFlat,

    /// <summary>The defaulters' clients are taken to be ported, since the model does not say.</summary>
    PortingAssumed,

    /// <summary>Accounts are pooled before any has borne its own move, so one's gain may meet another's loss.</summary>
    AccountsPooled,

    /// <summary>The market has volumes, but no plan could be made, or the figures do not follow the one that was.</summary>
    PlanNotFollowed,

    /// <summary>Rounding to whole contracts moves a plan's cash, so its figures are those of the orders.</summary>
    OrdersRounded,

    /// <summary>A history has few dates for its number of factors, so some hedges look better than they are.</summary>
    ShortHistory,

    /// <summary>Some options have no volatility, and a price with no time value, so their volatility is taken as 0.</summary>
    NoTimeValue,

    /// <summary>Some options name no index of volatility, so their volatility never moves.</summary>
    NoVolatilityFactor,

    /// <summary>Some options' volatilities are far from those that their prices imply.</summary>
    VolatilityMissesPrice,

    /// <summary>Options are given only by a delta, so their convexity and their volatility are missing.</summary>
    OptionsByDelta,

    /// <summary>Options have expired in the money since the default. They were settled in cash, but may be delivered.</summary>
    OptionsExpired,

    /// <summary>A replay leaves something out: a crisis's own liquidity, a contract's own moves, or some start dates.</summary>
    ReplayLimited,

    /// <summary>A defaulter is also a client on some exchange. What it holds there stays with its member.</summary>
    FailedClient,

    /// <summary>Other clearing houses close out the same defaulters, and the figures assume something of their trades.</summary>
    TradesElsewhere,

    /// <summary>Cover-2 for the system rests on a search that did not try every set, or an equilibrium in doubt.</summary>
    SystemUnproven,
}
