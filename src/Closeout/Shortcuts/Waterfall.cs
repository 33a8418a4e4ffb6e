using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Stress;

/// <summary><see cref="Desk.Waterfall"/> in one call.</summary>
public static class Waterfall
{
    /// <summary>Each defaulter's loss in the model's stress, with its share of a strategy's cash, layer by layer.</summary>
    /// <param name="model">The market, the defaulters, and the stress in <see cref="Model.Waterfall"/>.</param>
    /// <param name="strategy">A strategy's name. Null is the cheapest.</param>
    /// <param name="options">Its ranking chooses the cheapest strategy, and its taker.</param>
    /// <param name="cancellation">Stops the work promptly.</param>
    /// <exception cref="InvalidModelException">The model has faults, or no such strategy.</exception>
    public static WaterfallResult Run(
        Model model,
        string? strategy = null,
        ResolutionOptions? options = null,
        CancellationToken cancellation = default
    ) => Desk.Prepare(model, options, cancellation).Waterfall(strategy, cancellation);
}
