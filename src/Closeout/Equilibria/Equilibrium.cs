using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Equilibria;

/// <summary>A solved exchange. Positions and residuals are lazy, because a sweep needs only the price and the risks.</summary>
internal sealed class Equilibrium
{
    public required Prices Price { get; init; }

    /// <summary>Each hedger's centred risk at its position.</summary>
    public required double[] Risks { get; init; }

    public required Lazy<Book[]> Positions { get; init; }

    /// <summary>One hedger's position, where the solver can give it without the others'.</summary>
    public Func<int, Book>? PositionAlone { private get; init; }

    /// <summary>Recomputed from the price and positions that are returned.</summary>
    public required Lazy<Residuals> Residuals { get; init; }

    public required SolveStatus Status { get; init; }

    public bool Converged => Status == SolveStatus.Converged;

    /// <summary>How far the sum of the risks may be from its exact value. Costs closer than this are equal.</summary>
    public required double Accuracy { get; init; }

    public bool PositionsUnique { get; init; } = true;

    public bool PriceUnique { get; init; } = true;

    public Book Position(int hedger) => PositionAlone?.Invoke(hedger) ?? Positions.Value[hedger];
}

/// <summary>
/// The evidence for an equilibrium, in the user's units: the residuals of the paper's equations (2.3) and (2.4).
/// </summary>
/// <param name="Clearing">The largest gap, in units of an asset, between the positions' sum and what it must be.</param>
/// <param name="Optimality">The largest gap, in price units, between a price and a hedger's marginal value.</param>
/// <param name="DualityGap">How far total risk can be above its least value, where the solver bounds it.</param>
internal sealed record Residuals(double Clearing, double Optimality, double? DualityGap = null)
{
    public static double ClearingGap(IEnumerable<Book> positions, Book total) =>
        Vectors.MaxAbs(Book.Sum(total.Length, positions.Prepend(total.Times(-1))).Units.Values);
}
