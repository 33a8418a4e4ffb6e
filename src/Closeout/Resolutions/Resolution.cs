using Closeout.Models;
using PlanResult = Closeout.Plans.PlanResult;
using Standing = Closeout.Stress.Standing;

namespace Closeout.Resolutions;

/// <summary>Every strategy for one default, ranked. Costs are in the money of the payoffs; a positive cost is bad.</summary>
public sealed record Resolution
{
    internal Resolution(Recommendation recommendation) => Recommendation = recommendation;

    /// <summary>What to do if nothing can be traded on the screen first.</summary>
    public Recommendation Recommendation { get; }

    /// <summary>What to do if it can. Null if the market has no volumes or no horizon, or if no plan is feasible.</summary>
    public PlanResult? Plan { get; internal init; }

    /// <summary>The conventions that the model asked for.</summary>
    public Conventions Conventions { get; internal init; }

    /// <summary>The cost that ordered the strategies and chose the takers.</summary>
    public RankBy RankBy { get; internal init; }

    /// <summary>The currency of every amount. Null if the model names none.</summary>
    public string? Currency { get; internal init; }

    /// <summary>The assets, in the order of every vector here.</summary>
    public ImmutableArray<string> Assets { get; internal init; } = [];

    /// <summary>The exchange of the clearing house that is studied.</summary>
    public string Exchange { get; internal init; } = "";

    /// <summary>The firms that default, here or elsewhere.</summary>
    public ImmutableArray<string> Defaulters { get; internal init; } = [];

    /// <summary>The sum of the accounts to close out: the defaulters' own, and those of clients that are not ported.</summary>
    public ImmutableArray<double> Book { get; internal init; } = [];

    /// <summary>That book's, for each underlying that it has contracts on. Empty unless the market has options.</summary>
    public ImmutableArray<Greeks> Greeks => LazyGreeks.Value;

    internal Lazy<ImmutableArray<Greeks>> LazyGreeks { private get; init; } = new(() => []);

    /// <summary>Where the default stands. Null unless the model has marks or fills. The book is then what is left.</summary>
    public Standing? Standing { get; internal init; }

    /// <summary>Whatever is unconverged, not unique, left out or surprising, one sentence each.</summary>
    public ImmutableArray<string> Warnings => [.. CodedWarnings.Select(warning => warning.Text)];

    /// <summary>The same warnings, each with its code.</summary>
    public ImmutableArray<Warning> CodedWarnings { get; internal init; } = [];

    /// <summary>Each exchange before the default.</summary>
    public ImmutableArray<ExchangeEquilibrium> Before { get; internal init; } = [];

    /// <summary>The depth assumed for each exchange, on which every market cost rests.</summary>
    public ImmutableArray<MarketDepth> Depth { get; internal init; } = [];

    /// <summary>That depth held against traded volumes. Null unless the market has those, and a horizon.</summary>
    public DepthCheck? DepthCheck { get; internal init; }

    /// <summary>Each firm's XVA before the default. Empty without credit cost.</summary>
    public ImmutableArray<FirmXva> XvaBefore { get; internal init; } = [];

    /// <summary>The member chosen for each client that clears through the best one.</summary>
    public ImmutableArray<ClearingChoice> Clearing { get; internal init; } = [];

    /// <summary>Where the defaulters' clients go. Null if none move.</summary>
    public Porting? Porting { get; internal init; }

    /// <summary>
    /// The other clearing houses at which they default. Those liquidate first, and the strategies start from there.
    /// </summary>
    public ImmutableArray<OtherCloseOut> Elsewhere { get; internal init; } = [];

    /// <summary>Best first. Costs that differ only by rounding keep the model's order.</summary>
    public ImmutableArray<StrategyResult> Strategies { get; internal init; } = [];

    /// <summary>The evidence for the simulated figures. Null without credit cost.</summary>
    public Simulation? Simulation { get; internal init; }

    /// <summary>The same result, with one more warning.</summary>
    internal Resolution Warning(WarningCode code, string text) =>
        this with
        {
            CodedWarnings = CodedWarnings.Add(new(code, text)),
        };
}

/// <summary>The assumptions that set how far a trade moves one exchange's prices.</summary>
public sealed record MarketDepth
{
    internal MarketDepth() { }

    /// <summary>The exchange's name.</summary>
    public string Exchange { get; internal init; } = "";

    /// <summary>True if receivables were implied from observed positions, false if they were given.</summary>
    public bool FromPositions { get; internal init; }

    /// <summary>The lowest hedge correlation that was used. Null if none was.</summary>
    public double? LowestHedgeCorrelation { get; internal init; }

    /// <summary>The highest hedge correlation that was used. Null if none was.</summary>
    public double? HighestHedgeCorrelation { get; internal init; }

    /// <summary>The factor on every appetite, from the exchange's depth and price impact together.</summary>
    public double AppetiteScale { get; internal init; }

    /// <summary>The trade that appetites were matched to, if any.</summary>
    public PriceImpact? PriceImpact { get; internal init; }

    /// <summary>These assumptions in a sentence.</summary>
    public string Description { get; internal init; } = "";
}

/// <summary>How the credit figures were simulated.</summary>
public sealed record Simulation
{
    internal Simulation() { }

    /// <summary>The seed that was used.</summary>
    public long Seed { get; internal init; }

    /// <summary>The paths of the largest simulation.</summary>
    public long Paths { get; internal init; }

    /// <summary>The cap on paths.</summary>
    public long MaxPaths { get; internal init; }

    /// <summary>The relative standard error asked for.</summary>
    public double Precision { get; internal init; }

    /// <summary>The largest relative standard error on any KVA or simulated CVA, but for takers with rough figures.</summary>
    public double WorstRelativeError { get; internal init; }

    /// <summary>Whether the precision was met within the cap.</summary>
    public bool Converged => WorstRelativeError <= Precision;
}
