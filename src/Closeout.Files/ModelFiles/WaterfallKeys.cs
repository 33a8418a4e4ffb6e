using Closeout.Files.Json;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>The keys of the waterfall's settings.</summary>
internal static class WaterfallKeys
{
    public static readonly Section<WaterfallSettings> Section = new(
        new(
            "stressLevel",
            Shape.Number,
            "The quantile of the book's loss that is the stress. Left out: the fund level.",
            (waterfall, value) => waterfall with { StressLevel = value.Number }
        ),
        new(
            "priceMoves",
            Binding.ByAssetShape,
            "In place of a quantile, each asset's price move, as a list or by name.",
            (waterfall, value) => waterfall with { PriceMoves = value.ByAsset }
        ),
        new(
            "marginLevel",
            Shape.Number,
            "The level of margins that are not given as posted. Left out: that of 'credit', or 0.99.",
            (waterfall, value) => waterfall with { MarginLevel = value.Number }
        ),
        new(
            "fundLevel",
            Shape.Number,
            "The level of contributions that are not given as posted. Left out: that of 'credit', or 0.999.",
            (waterfall, value) => waterfall with { FundLevel = value.Number }
        ),
        new(
            "skinInTheGame",
            Shape.Number,
            "The clearing house's own capital. Left out: that of 'credit', or 0.",
            (waterfall, value) => waterfall with { SkinInTheGame = value.Number }
        ),
        new(
            "assessmentCap",
            Shape.Number,
            "The most that a survivor can be assessed, as a multiple of its contribution. Left out: 1.",
            (waterfall, value) => waterfall with { AssessmentCap = value.Number }
        )
    );
}
