using RankBy = Closeout.Resolutions.RankBy;

namespace Closeout.Models;

/// <summary>A market, who trades on it, who defaults, and the ways to resolve their book.</summary>
/// <param name="Market">The law of the assets' payoffs.</param>
/// <param name="Exchanges">At least one.</param>
/// <param name="Default">Who defaults, and where.</param>
public sealed record Model(Market Market, ImmutableArray<Exchange> Exchanges, DefaultEvent Default)
{
    /// <summary>The name that results give the defaulters' clearing house. No participant may take it.</summary>
    public const string CcpName = "CCP";

    /// <summary>Whether to follow the paper's formulas or its printed tables.</summary>
    public Conventions Conventions { get; init; }

    /// <summary>Participants that a strategy may invite. They hold nothing before the default.</summary>
    public ImmutableArray<Participant> Outsiders { get; init => field = value.OrEmpty(); } = [];

    /// <summary>What a hedging clearing house minimises; expected shortfall at 0.975 unless given.</summary>
    public RiskMeasure CcpRisk { get; init; } = RiskMeasure.Default;

    /// <summary>Empty is each type on each exchange open to it, with partial at one half.</summary>
    public ImmutableArray<Strategy> Strategies { get; init => field = value.OrEmpty(); } = [];

    /// <summary>Null gives market cost only.</summary>
    public CreditSettings? Credit { get; init; }

    /// <summary>The stress and resources of the default waterfall.</summary>
    public WaterfallSettings Waterfall { get; init; } = new();

    /// <summary>The cost that ranks strategies. Null orders them by FTP, and recommends by the all-in cost.</summary>
    public RankBy? RankBy { get; init; }

    /// <summary>The rules of an auction on real bids.</summary>
    public AuctionSettings Auction { get; init; } = new();

    /// <summary>The days, limits and assumed impact of a close-out plan.</summary>
    public PlanSettings Plan { get; init; } = new();

    internal Exchange Home => Exchanges.First(exchange => exchange.Name == Default.Exchange);

    internal double WaterfallMarginLevel => Waterfall.MarginLevel ?? Credit?.MarginLevel ?? WaterfallSettings.DefaultMarginLevel;

    internal double WaterfallFundLevel => Waterfall.FundLevel ?? Credit?.FundLevel ?? WaterfallSettings.DefaultFundLevel;
}

/// <summary>Clearing members that default together.</summary>
/// <param name="Exchange">Their home exchange, the only one that they are on.</param>
/// <param name="Members">Their names. A sweep chooses its own, so there it may be empty.</param>
public sealed record DefaultEvent(string Exchange, ImmutableArray<string> Members);
