using Closeout.Markets;
using Closeout.Models;

namespace Closeout.Equilibria;

/// <summary>
/// Radner equilibria (paper, Definition 2.2) on one market. Implementations are immutable, and safe to share between threads.
/// </summary>
internal interface IEquilibriumSolver
{
    MarketLaw Law { get; }

    /// <summary>What users should know of this market, such as redundant assets.</summary>
    IReadOnlyList<Warning> Warnings { get; }

    /// <summary>A participant of a valid model, as a hedger.</summary>
    /// <param name="participant">Its risk measure and exposure.</param>
    /// <param name="observed">Its position, if that is its exposure.</param>
    /// <param name="price">The price at which an observed position must be optimal.</param>
    /// <param name="depth">The factor on its appetite: see <see cref="Exchange.Depth"/>.</param>
    /// <param name="volatility">That of the position when its appetite was set. Null is now.</param>
    /// <returns>Null if no receivable makes an observed position optimal at that price.</returns>
    Hedger? Fit(Participant participant, Book? observed, Prices price, double depth, double? volatility = null);

    /// <summary>The clearing house, as a hedger whose receivable is bookᵀP. Paper, equation (3.12).</summary>
    Hedger FitClearingHouse(RiskMeasure risk, Book book);

    /// <summary>The equilibrium among this solver's own hedgers, whose positions add up to held + added.</summary>
    /// <param name="hedgers">Who trades.</param>
    /// <param name="held">The sum of what they held before the default.</param>
    /// <param name="added">What they must take on.</param>
    /// <param name="cancellation">Stops the work promptly.</param>
    Equilibrium Solve(IReadOnlyList<Hedger> hedgers, Book held, Book added, CancellationToken cancellation);

    /// <summary>Observed positions and their price, as the equilibrium of the hedgers that were fitted to them.</summary>
    Equilibrium Observed(IReadOnlyList<Hedger> hedgers, Book[] positions, Prices price);
}

/// <summary>A risk measure ρ with a receivable R.</summary>
internal abstract class Hedger
{
    /// <summary>
    /// The centred risk ρ(−(R − E[R]) − qᵀ(P − μ)), which is r(q) + E[R] + qᵀμ for the r of the paper's Section 2.1.
    /// Leaving the means out spares costs the cancellation of large notionals.
    /// </summary>
    public abstract double Risk(Book position);
}
