namespace Closeout.Models;

/// <summary>The stress that a close-out is tested in, and the resources that meet it.</summary>
public sealed record WaterfallSettings
{
    internal const double DefaultMarginLevel = 0.99;
    internal const double DefaultFundLevel = 0.999;

    /// <summary>The quantile of the book's loss that is the stress. Null is the fund level.</summary>
    public double? StressLevel { get; init; }

    /// <summary>In place of a quantile, each asset's move from its current price. Empty when not used.</summary>
    public ImmutableArray<double> PriceMoves { get; init => field = value.OrEmpty(); } = [];

    /// <summary>Where <see cref="PriceMoves"/> are those of risk factors, the contracts that are not revalued on them.</summary>
    public ImmutableArray<OwnMove> OwnMoves { get; init => field = value.OrEmpty(); } = [];

    /// <summary>In place of a quantile, named moves, of which the worst is taken. Empty when not used.</summary>
    public ImmutableArray<StressScenario> Scenarios { get; init => field = value.OrEmpty(); } = [];

    /// <summary>The level of margins that are not given as posted. Null is that of the credit settings, or 0.99.</summary>
    public double? MarginLevel { get; init; }

    /// <summary>The level of contributions that are not given as posted. Null is that of the credit settings, or 0.999.</summary>
    public double? FundLevel { get; init; }

    /// <summary>The clearing house's own capital. Null is that of the credit settings, or 0.</summary>
    public double? SkinInTheGame { get; init; }

    /// <summary>A second tranche of its capital, used after the survivors' fund. Null if there is none.</summary>
    public double? SecondSkinInTheGame { get; init; }

    /// <summary>The most that a survivor can be assessed, as a multiple of its fund contribution.</summary>
    public double AssessmentCap { get; init; } = 1;
}

/// <summary>A named move in prices.</summary>
/// <param name="Name">Unique among the stresses.</param>
/// <param name="PriceMoves">
/// Each asset's move from its current price, in price units. With <see cref="ScenarioMarket.Underlyings"/>, each of theirs.
/// </param>
public sealed record StressScenario(string Name, ImmutableArray<double> PriceMoves)
{
    /// <summary>A further move for each asset, as a fraction of its current price. Empty is none.</summary>
    public ImmutableArray<double> RelativeMoves { get; init => field = value.OrEmpty(); } = [];

    /// <summary>Where the moves are those of risk factors, the contracts that are not revalued on them.</summary>
    public ImmutableArray<OwnMove> OwnMoves { get; init => field = value.OrEmpty(); } = [];

    internal double[] At(double[] price) =>
        [.. PriceMoves.Select((move, j) => RelativeMoves.IsEmpty ? move : move + (RelativeMoves[j] * price[j]))];
}

/// <summary>A contract's own move in a stress.</summary>
/// <param name="Asset">The contract.</param>
/// <param name="Move">In its price units, in the market's currency.</param>
public sealed record OwnMove(string Asset, double Move)
{
    /// <summary>A further move, as a fraction of its current price.</summary>
    public double RelativeMove { get; init; }
}
