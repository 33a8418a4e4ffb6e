using Closeout.Models;
using Closeout.Validation;

namespace Closeout.Resolutions;

/// <summary>The main job in one call. <see cref="Desk"/> has every analysis.</summary>
public static class Resolver
{
    /// <summary>Prices and ranks the model's strategies. The same model gives the same result on one machine.</summary>
    /// <param name="model">The market, the defaulters and the strategies.</param>
    /// <param name="options">Null follows the model, on every core.</param>
    /// <param name="cancellation">Stops the work promptly.</param>
    /// <exception cref="InvalidModelException">The model has faults. It lists all that were found.</exception>
    public static Resolution Resolve(Model model, ResolutionOptions? options = null, CancellationToken cancellation = default) =>
        Desk.Prepare(model, options, cancellation).Resolve(cancellation);

    /// <summary>The faults that can be found in a model without solving it. Empty if there are none.</summary>
    public static ImmutableArray<ModelProblem> Validate(Model model) => ModelValidator.Problems(model, needsDefaulters: true);
}
