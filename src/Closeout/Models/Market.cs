namespace Closeout.Models;

/// <summary>The law of what the assets pay at the horizon. Every vector in a model follows <see cref="Assets"/>.</summary>
public abstract record Market
{
    private protected Market(ImmutableArray<string> assets) => Assets = assets;

    /// <summary>The assets' names.</summary>
    public ImmutableArray<string> Assets { get; init; }

    /// <summary>Multiplies every move about its mean: those of the payoffs and those of the receivables.</summary>
    public double VolatilityScale { get; init; } = 1;

    /// <summary>How each asset trades. Empty is no spreads and no volumes.</summary>
    public ImmutableArray<Contract> Contracts { get; init => field = value.OrEmpty(); } = [];

    /// <summary>The days that the law is over, which a plan needs. Null if it is not known.</summary>
    public double? HorizonDays { get; init; }

    /// <summary>The currency of every price and amount, as a label. Null if it is not known.</summary>
    public string? Currency { get; init; }

    /// <summary>The date of the prices, from which options' expiries count. Null if it is not known.</summary>
    public DateOnly? AsOf { get; init; }

    /// <summary>
    /// True if moves are shares of the level, as a history's relative changes are, and so grow as marks raise it.
    /// </summary>
    public bool MovesAreRelative { get; init; }

    /// <summary>
    /// True if prices are yields in basis points, so that a unit is a DV01 of 1, paying fixed. A plan's orders then say so.
    /// </summary>
    public bool IsLadder { get; init; }

    /// <summary>The past of its risk factors, which only a replay needs.</summary>
    public History? History { get; init; }

    /// <summary>What the law is of: the underlyings, if it has any, and otherwise the assets.</summary>
    internal ImmutableArray<string> Factors => OwnUnderlyings.IsEmpty ? Assets : OwnUnderlyings;

    internal ImmutableArray<string> OwnUnderlyings =>
        (this as EllipticalMarket)?.Underlyings ?? ((ScenarioMarket)this).Underlyings;

    /// <summary>True if it has so many contracts that results leave out everyone's positions.</summary>
    internal bool IsWide => Assets.Length > Limits.Assets;

    /// <summary>True if it has what a plan needs.</summary>
    internal bool HasScreen => HorizonDays is not null && Contracts.Any(contract => contract.Volume > 0);
}

/// <summary>A normal or Student market, given by its moments.</summary>
/// <param name="Assets">The assets' names.</param>
/// <param name="Mean">The expected payoff of one unit of each asset.</param>
/// <param name="Covariance">
/// The payoffs' true covariance, row by row. It may be singular if all positions are observed, at the mean price.
/// </param>
public sealed record EllipticalMarket(
    ImmutableArray<string> Assets,
    ImmutableArray<double> Mean,
    ImmutableArray<ImmutableArray<double>> Covariance
) : Market(Assets)
{
    /// <summary>Student's degrees of freedom, above 2. Null is the normal law.</summary>
    public double? DegreesOfFreedom { get; init; }

    /// <summary>
    /// If there are any, <see cref="Covariance"/> is theirs, and each of the <see cref="Market.Contracts"/> names the one that it
    /// moves with. <see cref="Mean"/> is still the assets'.
    /// </summary>
    public ImmutableArray<string> Underlyings { get; init => field = value.OrEmpty(); } = [];

    /// <summary>Where each of the <see cref="Underlyings"/> stands. Only a default with marks needs them.</summary>
    public ImmutableArray<double> Levels { get; init => field = value.OrEmpty(); } = [];
}

/// <summary>A market given by scenarios, with no distribution assumed.</summary>
/// <param name="Assets">The assets' names.</param>
/// <param name="Payoffs">For each asset, what one unit pays in each scenario.</param>
public sealed record ScenarioMarket(ImmutableArray<string> Assets, ImmutableArray<ImmutableArray<double>> Payoffs)
    : Market(Assets)
{
    /// <summary>Each scenario's weight, 0 or more; weights are divided by their sum. Empty is equally likely.</summary>
    public ImmutableArray<double> Weights { get; init => field = value.OrEmpty(); } = [];

    /// <summary>
    /// The risk factors: underlyings, and indices of implied volatility. If there are any, <see cref="Payoffs"/> and every stress
    /// are theirs, each one's level is its mean, and the <see cref="Market.Contracts"/> are revalued on them.
    /// </summary>
    public ImmutableArray<string> Underlyings { get; init => field = value.OrEmpty(); } = [];
}
