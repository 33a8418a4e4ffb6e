using Closeout.Equilibria;
using Closeout.Equilibria.Scenarios;
using Closeout.Markets;

namespace Closeout.Tests;

/// <summary>The solvers and laws on plain lists of numbers.</summary>
internal static class Dense
{
    public static CentredLoss Loss(this MarketLaw law, ReadOnlySpan<double> position) => law.Loss(new Book(position.ToArray()));

    public static Hedger? Fit(this IEquilibriumSolver solver, Participant participant, double[] price, double depth) =>
        solver.Fit(participant, Held(participant), Prices.Given(solver.Law, price), depth);

    public static Book? Held(Participant participant) => participant.Exposure is ObservedPosition seen ? new(seen.Units!) : null;

    /// <summary>The equilibrium whose positions add up to a total.</summary>
    public static Equilibrium Solve(this IEquilibriumSolver solver, Hedger[] hedgers, double[] total, CancellationToken token)
    {
        IEnumerable<Book> anchors = hedgers
            .OfType<ScenarioHedger>()
            .Where(hedger => !hedger.IsClearingHouse)
            .Select(hedger => hedger.Anchor);
        var held = Book.Sum(total.Length, anchors);
        return solver.Solve(hedgers, held, new Book(total).Minus(held), token);
    }

    public static IEnumerable<double> AllUnits(this Equilibrium at) => at.Positions.Value.SelectMany(book => book.Units.Dense());

    /// <summary>qᵀ(p − p′), from the prices themselves.</summary>
    public static double Fall(Book book, Prices before, Prices after) =>
        book.Units.Dense().Select((units, j) => units * (before.Values[j] - after.Values[j])).Sum();
}
