using Closeout.Models;
using Closeout.Numerics;
using Closeout.Resolutions;
using Closeout.Stress;
using Closeout.Validation;

namespace Closeout.Reports.Figures;

/// <summary>Everything that is shown of one default. Its resolution is exactly the one that a run gives.</summary>
internal sealed record Analysis(
    Model Model,
    WaterfallResult Waterfall,
    ImmutableArray<(double Fraction, StrategyCost Cost)> Fractions,
    ImmutableArray<string> Warnings
)
{
    public Resolution Resolution => Waterfall.Resolution;

    public static Analysis Of(
        Model model,
        ImmutableArray<string> fileWarnings,
        ResolutionOptions options,
        CancellationToken cancellation
    )
    {
        Worker worker = options.ToWorker(cancellation);
        var prepared = new PreparedModel(ModelValidator.Require(model, needsDefaulters: true), options, worker);
        Resolution resolution = ResolutionBuilder.Resolve(prepared, worker);
        List<string> warnings = [.. fileWarnings, .. resolution.Warnings];
        ImmutableArray<(double, StrategyCost)> fractions = Sensitivity.ByFractionLiquidated(prepared, worker, warnings);
        return new Analysis(model, Stress.Waterfall.Run(prepared, resolution, null), fractions, [.. warnings]);
    }
}
