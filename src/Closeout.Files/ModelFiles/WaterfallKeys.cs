using Closeout.Files.Json;
using Closeout.Files.Sources;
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
            (waterfall, value) => waterfall with { PriceMoves = ReadMoves(value) }
        ),
        new(
            "scenarios",
            TableKeys.Table,
            "In place of a quantile, a table of named stresses: a name, and a move for each asset. -8% is relative to the price.",
            (waterfall, value) => waterfall with { Scenarios = ReadStresses(value) }
        )
    );

    private static ImmutableArray<double> ReadMoves(Value value)
    {
        ImmutableArray<string> underlyings = value.Market.Underlyings;
        bool ofUnderlyings = value
            .Node.Members()
            .Exists(move => underlyings.Contains(move.Key!) && !value.Market.Market.Assets.Contains(move.Key!));
        return ofUnderlyings
            ? value.Market.OfContracts(value.Binding.ByAsset(value.Node, underlyings, 0), relative: false)
            : value.Market.Units.Prices(value.Binding.ByAsset(value.Node, value.Market.Market.Assets, 0));
    }

    private static ImmutableArray<StressScenario> ReadStresses(Value value)
    {
        Binding binding = value.Binding;
        BoundMarket market = value.Market;
        if (
            binding.Table(value.Node) is not { } source
            || binding.Log.Try(() => StressTable.Read(source, market.Market.Assets, market.Underlyings, binding.Log))
                is not { } table
        )
        {
            return [];
        }

        for (int k = 0; k < table.Places.Count; k++)
        {
            binding.Origins.Set($"waterfall.scenarios[{k}]", table.Places[k]);
        }

        StressScenario OfContracts(StressScenario stress) =>
            stress with
            {
                PriceMoves = market.OfContracts(stress.PriceMoves, relative: false),
                RelativeMoves = market.OfContracts(stress.RelativeMoves, relative: true),
            };
        StressScenario OfAssets(StressScenario stress) => stress with { PriceMoves = market.Units.Prices(stress.PriceMoves) };
        return [.. table.OfUnderlyings ? table.Stresses.Select(OfContracts) : table.Stresses.Select(OfAssets)];
    }
}
