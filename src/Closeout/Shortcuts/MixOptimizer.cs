using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Stress;

/// <summary><see cref="Desk.Optimize"/> in one call.</summary>
public static class MixOptimizer
{
    /// <summary>
    /// The result is never dearer than any of the model's strategies. Each slice takes one fraction of every asset.
    /// </summary>
    /// <param name="model">Its strategies are the ingredients. With none, each type on each exchange is.</param>
    /// <param name="options">Its ranking is the cost to minimise.</param>
    /// <param name="cancellation">Stops the work promptly.</param>
    /// <exception cref="InvalidModelException">The model has faults.</exception>
    public static BestMix Optimize(Model model, ResolutionOptions? options = null, CancellationToken cancellation = default) =>
        Desk.Prepare(model, options, cancellation).Optimize(everyType: false, cancellation);
}
