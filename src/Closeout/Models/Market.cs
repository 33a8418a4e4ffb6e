namespace Closeout.Models;

/// <summary>The law of what the assets pay at the horizon. Every vector in a model follows <see cref="Assets"/>.</summary>
public abstract record Market
{
    private protected Market(ImmutableArray<string> assets) => Assets = assets;

    /// <summary>The assets' names.</summary>
    public ImmutableArray<string> Assets { get; init; }

    /// <summary>Multiplies every move about its mean: those of the payoffs and those of the receivables.</summary>
    public double VolatilityScale { get; init; } = 1;
}

/// <summary>A normal or Student market, given by its moments.</summary>
/// <param name="Assets">The assets' names.</param>
/// <param name="Mean">The expected payoff of one unit of each asset.</param>
/// <param name="Covariance">The payoffs' true covariance, row by row. It must be positive definite.</param>
public sealed record EllipticalMarket(
    ImmutableArray<string> Assets,
    ImmutableArray<double> Mean,
    ImmutableArray<ImmutableArray<double>> Covariance
) : Market(Assets)
{
    /// <summary>Student's degrees of freedom, above 2. Null is the normal law.</summary>
    public double? DegreesOfFreedom { get; init; }
}

/// <summary>A market given by scenarios, with no distribution assumed.</summary>
/// <param name="Assets">The assets' names.</param>
/// <param name="Payoffs">For each asset, what one unit pays in each scenario.</param>
public sealed record ScenarioMarket(ImmutableArray<string> Assets, ImmutableArray<ImmutableArray<double>> Payoffs)
    : Market(Assets)
{
    /// <summary>Each scenario's weight, 0 or more; weights are divided by their sum. Empty is equally likely.</summary>
    public ImmutableArray<double> Weights { get; init; } = [];
}
