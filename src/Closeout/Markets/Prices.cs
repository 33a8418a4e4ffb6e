using Closeout.Numerics;

namespace Closeout.Markets;

/// <summary>A price p for every contract. Costs need only what it comes to for a book. Immutable.</summary>
internal abstract class Prices
{
    /// <summary>Each contract's, to be read only. On a wide market the first call revalues them all.</summary>
    public abstract double[] Values { get; }

    /// <summary>True if p = μ.</summary>
    public abstract bool AreMean { get; }

    public static Prices Given(MarketLaw law, double[] values) => new Listed(law, values);

    /// <summary>p = μ + Σ tilt·(P − μ): each contract's mean once the tilt is added to the scenarios' probabilities.</summary>
    public static Prices Tilted(ScenarioLaw law, double[] tilt) => new Reweighted(law, law.Balanced(tilt));

    /// <summary>qᵀ(p − μ): what a book that is bought at these prices is expected to lose.</summary>
    public abstract double ExpectedLoss(Book book);

    /// <summary>qᵀ(p − p′): what a book loses as prices go from these to others of the same law.</summary>
    public double Fall(Book book, Prices later) => ExpectedLoss(book) - later.ExpectedLoss(book);

    private sealed class Listed(MarketLaw law, double[] values) : Prices
    {
        /// <summary>p − μ. Null if that is 0.</summary>
        private readonly double[]? excess = values.AsSpan().SequenceEqual(law.Mean) ? null : Vectors.Subtract(values, law.Mean);

        public override double[] Values => values;

        public override bool AreMean => excess is null;

        public override double ExpectedLoss(Book book) => excess is null ? 0 : book.Units.Dot(excess);
    }

    private sealed class Reweighted(ScenarioLaw table, double[] tilt) : Prices
    {
        public override double[] Values => field ??= Vectors.Add(table.Mean, table.WeightedMoves(tilt));

        public override bool AreMean => Vectors.MaxAbs(tilt) == 0;

        public override double ExpectedLoss(Book book) => book.IsNothing ? 0 : Vectors.Dot(tilt, book.Gains(table.Moves));
    }
}
