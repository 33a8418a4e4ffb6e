using Closeout.Files.Json;
using Closeout.Files.Sources;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>The keys of the waterfall's settings.</summary>
internal static class WaterfallKeys
{
    public static readonly Section<WaterfallSettings> Section = new(
        new(
            "stressLevel",
            Ranges.Level,
            "The quantile of the book's loss that is the stress. Left out: the fund level.",
            (waterfall, value) => waterfall with { StressLevel = value.Number }
        ),
        new(
            "priceMoves",
            Binding.ByAssetShape,
            "In place of a quantile, each asset's price move, as a list, by name, or by the name of its underlying.",
            (waterfall, value) => waterfall with { PriceMoves = ReadMoves(value) }
        ),
        new(
            "scenarios",
            TableKeys.Table,
            "In place of a quantile, a table of named stresses: a name, and a move for each asset. -8% is relative to the price.",
            (waterfall, value) => waterfall with { Scenarios = ReadStresses(value) }
        ),
        new(
            "marginLevel",
            Ranges.Level,
            "The level of margins that are not given as posted. Left out: that of 'credit', or 0.99.",
            (waterfall, value) => waterfall with { MarginLevel = value.Number }
        ),
        new(
            "fundLevel",
            Ranges.Level,
            "The level of contributions that are not given as posted. Left out: that of 'credit', or 0.999.",
            (waterfall, value) => waterfall with { FundLevel = value.Number }
        ),
        new(
            "skinInTheGame",
            Ranges.NotNegative,
            "The clearing house's own capital. Left out: that of 'credit', or 0.",
            (waterfall, value) => waterfall with { SkinInTheGame = value.Number }
        ),
        new(
            "secondSkinInTheGame",
            Ranges.NotNegative,
            "A second tranche of its capital, used after the survivors' fund. Left out: none.",
            (waterfall, value) => waterfall with { SecondSkinInTheGame = value.Number }
        ),
        new(
            "assessmentCap",
            Ranges.NotNegative,
            "The most that a survivor can be assessed, as a multiple of its contribution. Left out: 1.",
            (waterfall, value) => waterfall with { AssessmentCap = value.Number }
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
