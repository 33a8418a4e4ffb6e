using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Reports.Figures;

/// <summary>Everything that is shown of one default. Its resolution is exactly the one that a run gives.</summary>
internal sealed record Analysis(
    Model Model,
    ModelOverview Overview,
    WaterfallResult Waterfall,
    CostCurve Fractions,
    ImmutableArray<Warning> Warnings
)
{
    public Resolution Resolution => Waterfall.Resolution;

    public static Analysis Of(Desk desk, CancellationToken cancellation)
    {
        WaterfallResult waterfall = desk.RecommendedWaterfall(cancellation);
        CostCurve fractions = desk.ByFractionLiquidated(cancellation);
        IEnumerable<Warning> warnings = waterfall.Resolution.CodedWarnings.UnionBy(fractions.Warnings, warning => warning.Text);
        return new Analysis(desk.Model, desk.Overview, waterfall, fractions, [.. warnings]);
    }
}
