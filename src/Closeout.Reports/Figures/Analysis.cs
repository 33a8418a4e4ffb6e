using Closeout.Auctions;
using Closeout.Models;
using Closeout.Plans;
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

    /// <summary>Null if the market has no volumes or no horizon, or if no plan exists.</summary>
    public PlanResult? Plan { get; private init; }

    /// <summary>Why a model that has what a plan needs has none.</summary>
    public string? NoPlan { get; private init; }

    /// <summary>The auction on the bids received, if there are any.</summary>
    public AuctionResult? Drill { get; private init; }

    public static bool CanPlan(Model model) =>
        model.Market.HorizonDays is not null && model.Market.Contracts.Any(contract => contract.Volume > 0);

    public static Analysis Of(Desk desk, CancellationToken cancellation, AuctionResult? drill = null)
    {
        WaterfallResult waterfall = desk.RecommendedWaterfall(cancellation);
        CostCurve fractions = desk.ByFractionLiquidated(cancellation);
        PlanResult? plan = null;
        string? noPlan = null;
        try
        {
            plan = CanPlan(desk.Model) ? desk.Plan(cancellation) : null;
        }
        catch (InvalidModelException failure)
        {
            noPlan = $"There is no plan: {failure.Problems[0].Message}";
        }

        Warning[] warnings =
        [
            .. waterfall.Resolution.CodedWarnings,
            .. fractions.Warnings,
            .. plan?.Warnings ?? [],
            .. drill?.Waterfall.Resolution.CodedWarnings ?? [],
        ];
        return new Analysis(desk.Model, desk.Overview, waterfall, fractions, [.. warnings.DistinctBy(warning => warning.Text)])
        {
            Plan = plan,
            NoPlan = noPlan,
            Drill = drill,
        };
    }
}
