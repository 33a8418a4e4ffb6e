using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Validation;

namespace Closeout.Files.ModelFiles;

/// <summary>The keys of the waterfall's settings.</summary>
internal static class WaterfallKeys
{
    public static readonly Section<WaterfallSettings> Section = new(
        SettingsNumbers.Waterfall,
        new(
            "priceMoves",
            Binding.ByAssetShape(Shape.Number),
            "In place of a quantile, each asset's price move, as a list, by name, or by the name of its underlying.",
            (waterfall, value) => new StressBinder(value.Binding, value.Market).WithMoves(waterfall, value.Node)
        ),
        new(
            "scenarios",
            TableKeys.Table,
            "In place of a quantile, a table of named stresses: a name, and a move for each asset. -8% is relative to the price.",
            (waterfall, value) =>
                waterfall with
                {
                    Scenarios = new StressBinder(value.Binding, value.Market).Stresses(value.Node),
                }
        )
    );
}
