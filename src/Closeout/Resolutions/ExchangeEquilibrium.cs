using System.Runtime.InteropServices;
using Closeout.Equilibria;

namespace Closeout.Resolutions;

/// <summary>Prices and positions on one exchange, with the evidence that they are an equilibrium.</summary>
public sealed record ExchangeEquilibrium
{
    private readonly Equilibrium solved;

    internal ExchangeEquilibrium(Equilibrium solved) => this.solved = solved;

    /// <summary>The exchange's name.</summary>
    public string Exchange { get; internal init; } = "";

    /// <summary>Each asset's price. On a market of many options, the first call revalues them all.</summary>
    public ImmutableArray<double> Price => ImmutableCollectionsMarshal.AsImmutableArray(solved.Price.Values);

    /// <summary>What each participant holds, the hedging clearing house last. Empty past 2,000 assets.</summary>
    public ImmutableArray<Holding> Positions { get; internal init; } = [];

    /// <summary>How the solver ended.</summary>
    public SolveStatus Status => solved.Status;

    /// <summary>False if the solver stopped short of its tolerance; a warning then says so.</summary>
    public bool Converged => Status == SolveStatus.Converged;

    /// <summary>False if other positions or prices may be an equilibrium too; a warning then says so.</summary>
    public bool Unique => solved.PositionsUnique && solved.PriceUnique;

    /// <summary>The largest gap, in units of an asset, between the positions' sum and what it must be.</summary>
    public double ClearingResidual => solved.Residuals.Value.Clearing;

    /// <summary>The largest gap, in price units, between an asset's price and a participant's marginal value of it.</summary>
    public double OptimalityResidual => solved.Residuals.Value.Optimality;

    /// <summary>On a scenario market, how far total risk can be above its least value. Otherwise null.</summary>
    public double? DualityGap => solved.Residuals.Value.DualityGap;
}

/// <summary>One participant's position.</summary>
public sealed record Holding
{
    internal Holding() { }

    /// <summary>The participant.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>Units of each asset; negative is short.</summary>
    public ImmutableArray<double> Position { get; internal init; } = [];
}
