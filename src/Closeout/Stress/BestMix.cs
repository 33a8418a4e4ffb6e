using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Stress;

/// <summary>The cheapest way that was found to cut the book.</summary>
public sealed record BestMix
{
    internal BestMix(Strategy strategy, Strategy recommended, Resolution resolution)
    {
        Strategy = strategy;
        Recommended = recommended;
        Resolution = resolution;
    }

    /// <summary>A mixed strategy, or one of the model's own if no mix is cheaper.</summary>
    public Strategy Strategy { get; }

    /// <summary>The same by the recommendation's ranking, which differs only if none is named.</summary>
    public Strategy Recommended { get; }

    /// <summary>That strategy, first, and the model's own, all priced on the same paths.</summary>
    public Resolution Resolution { get; }
}
