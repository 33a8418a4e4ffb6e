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
/// <param name="Exchange">That of the clearing house whose choice is studied. They default on every other one too.</param>
/// <param name="Members">Their names. A sweep chooses its own, so there it may be empty.</param>
public sealed record DefaultEvent(string Exchange, ImmutableArray<string> Members)
{
    /// <summary>Which of their clients move to a survivor. Null is all of them, with a warning that says so.</summary>
    public PortedClients? Porting { get; init; }

    /// <summary>Settlement prices since the market's date. Every analysis then works at the last of them.</summary>
    public ImmutableArray<Mark> Marks { get; init => field = value.OrEmpty(); } = [];

    /// <summary>The clearing house's trades so far.</summary>
    public ImmutableArray<Fill> Fills { get; init => field = value.OrEmpty(); } = [];

    internal bool IsUnderWay => !Marks.IsEmpty || !Fills.IsEmpty;
}

/// <summary>The clients that are ported. What any other holds through a defaulter is an account to close out.</summary>
public sealed class PortedClients
{
    private PortedClients(ImmutableArray<string>? names) => Names = names;

    /// <summary>Every client, as in the paper.</summary>
    public static PortedClients All { get; } = new(null);

    /// <summary>No client.</summary>
    public static PortedClients None { get; } = new([]);

    /// <summary>Null for <see cref="All"/>.</summary>
    public ImmutableArray<string>? Names { get; }

    /// <summary>These clients, on any exchange, and no others.</summary>
    public static PortedClients Only(params IEnumerable<string> clients) => new([.. clients]);

    /// <summary>In a sentence.</summary>
    internal string Describe() =>
        Names switch
        {
            null => "Every client is ported.",
            [] => "No client is ported.",
            { } names => $"Only these clients are ported: {Words.List(names)}.",
        };

    internal bool Includes(string client) => Names?.Contains(client) ?? true;
}
