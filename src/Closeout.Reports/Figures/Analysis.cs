using Closeout.Auctions;
using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Reports.Figures;

/// <summary>Everything that is shown of one default.</summary>
/// <param name="Model">As it was given.</param>
/// <param name="Overview">What it comes to before the default.</param>
/// <param name="Resolution">Exactly the one that a run gives.</param>
/// <param name="Waterfall">The plan's, or with no plan the recommended strategy's.</param>
/// <param name="Fractions">The cost of each share that could be liquidated.</param>
/// <param name="Drill">The auction on the bids received, if there are any.</param>
internal sealed record Analysis(
    Model Model,
    ModelOverview Overview,
    Resolution Resolution,
    WaterfallResult Waterfall,
    CostCurve Fractions,
    AuctionResult? Drill
)
{
    public ImmutableArray<Warning> Warnings =>
        [
            .. Resolution
                .CodedWarnings.Concat(Fractions.Warnings)
                .Concat(Drill?.Waterfall.Resolution.CodedWarnings ?? [])
                .DistinctBy(warning => warning.Text),
        ];

    public static Analysis Of(Desk desk, CancellationToken cancellation, AuctionResult? drill = null)
    {
        Resolution resolution = desk.Resolve(cancellation);
        WaterfallResult waterfall = resolution.Plan?.Waterfall ?? desk.RecommendedWaterfall(cancellation);
        return new Analysis(desk.Model, desk.Overview, resolution, waterfall, desk.ByFractionLiquidated(cancellation), drill);
    }
}
