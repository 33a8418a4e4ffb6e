using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.Sources;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>
/// Reads the market's "ladder". Its yields become basis points, so that a DV01 is a position like any other: one unit gains 1 as
/// its yield rises by 1. That is to pay fixed, so a ladder that counts receiving as positive changes sign as it is read.
/// </summary>
internal static class LadderBinder
{
    /// <summary>Above this, a series is hardly a yield in percent.</summary>
    public const double HighestPercent = 25;

    /// <summary>Fewer basis points than these are likelier percent, or decimals.</summary>
    private const double LeastStress = 5;
    private const double LeastSpread = 0.05;

    /// <summary>The basis points in one of each unit that yields come in.</summary>
    public static readonly OrderedDictionary<string, double> BasisPoints = new()
    {
        ["percent"] = 100,
        ["basisPoints"] = 1,
        ["decimal"] = 10_000,
    };

    /// <summary>The law of the yields in basis points.</summary>
    public static Market Bind(Market market, Node ladder, ReadLog log)
    {
        if (ladder["yields"].AsText() is not string unit)
        {
            return market;
        }

        market = new Units([], [.. market.Assets.Select(_ => BasisPoints[unit])]).Law(market);
        string level = Levels(market) is [.., double last]
            ? $", so {Words.Quote(market.Assets[^1])} is at {Words.Number(Math.Round(last, 1))} basis points"
            : "";
        string side = Receives(ladder) ? "receives fixed, and gains as yields fall" : "pays fixed, and gains as yields rise";
        log.Understood.Add(("Ladder", $"positions are DV01s, and a positive one {side}. Yields were read as \"{unit}\"{level}."));
        return market with { IsLadder = true };
    }

    /// <summary>What a quoted yield is multiplied by; 1 if the market is no ladder.</summary>
    public static double Scale(Binding binding) =>
        binding.Root["market"]?["ladder"]?["yields"].AsText() is string unit ? BasisPoints[unit] : 1;

    /// <summary>Warns if a table gives a series of yields another unit than the ladder does.</summary>
    public static void CheckUnit(PriceSeries series, Binding binding)
    {
        string? stated = series.Units.Find(unit => unit.Part is not null).Part switch
        {
            Part.Percent => "percent",
            Part.BasisPoints => "basisPoints",
            Part.Fraction => "decimal",
            _ => null,
        };
        if (stated is not null && binding.Root["market"]?["ladder"]?["yields"].AsText() is string yields && yields != stated)
        {
            binding.Log.WarnOnce(
                WarningCode.ReadingAssumed,
                $"{series.Table.Grid.Label}: the ladder's \"yields\" are \"{yields}\", and were read so, but ",
                $"by this table those of {Words.Quote(series.Price.Heading.Name)} are \"{stated}\". Make the two agree."
            );
        }
    }

    /// <summary>What positions are multiplied by, with the ladder's sign.</summary>
    public static Units Signed(Units units, Binding binding) =>
        binding.Root["market"]?["ladder"] is { } ladder && Receives(ladder)
            ? units with
            {
                Multipliers = [.. units.Multipliers.Select(multiplier => -multiplier)],
            }
            : units;

    /// <summary>Warns of figures that may be in another unit than they were read in.</summary>
    public static void Check(Model model, Units units, Binding binding)
    {
        Market market = model.Market;
        void Doubt(string text) => binding.Log.Warn(WarningCode.ReadingAssumed, text);
        if (!market.IsLadder)
        {
            double[] levels = binding.Root["market"]?["scenarios"] is not null || market.IsWide ? [] : Levels(market);
            bool MayBeYield(string asset, int j) =>
                levels.Length == market.Assets.Length
                && Math.Abs(levels[j]) < HighestPercent
                && units.Multipliers[j] == 1
                && Tenor.In(asset) is not null;
            if (market.Assets.Where(MayBeYield).ToArray() is { Length: > 0 } tenors)
            {
                Doubt(
                    $"{Words.List(tenors, most: 3)} may be yields. A position of 1 was taken to gain 1 as its series rises by 1, "
                        + "so a DV01 would count 100 times too little, or worse. For DV01s, give the market a \"ladder\"; "
                        + "for contracts, their \"multipliers\"."
                );
            }

            return;
        }

        ImmutableArray<StressScenario> stresses = model.Waterfall.Scenarios;
        double[] moves = [.. model.Waterfall.PriceMoves, .. stresses.SelectMany(stress => stress.PriceMoves)];
        if (stresses.Any(stress => stress.RelativeMoves.Any(move => move != 0)))
        {
            Doubt("A stress of 1% moves a yield by a hundredth of itself. For 100 basis points, write 100.");
        }
        else if (moves.Select(Math.Abs).DefaultIfEmpty().Max() is > 0 and < LeastStress and double largest)
        {
            Doubt($"A ladder's stresses are in basis points, and the largest move is only {Words.Number(largest)}.");
        }

        IEnumerable<double> spreads = market.Contracts.Select((contract, j) => contract.Spread / units.Rates[j]);
        if (spreads.DefaultIfEmpty().Max() is > 0 and < LeastSpread and double widest)
        {
            Doubt($"A ladder's spreads are in basis points, and the widest is only {Words.Number(widest)}.");
        }

        bool IsNoDv01(Contract contract, int j) =>
            contract.Option is not null || (contract.Underlying is not null && contract.Delta != units.Rates[j]);
        if (market.Contracts.Where(IsNoDv01).Any())
        {
            binding.Root["market"]!["ladder"]!.Report(
                "a DV01 has no 'delta', and is no option. Put a delta in the multiplier, or do without the ladder.",
                binding.Log
            );
        }
    }

    private static bool Receives(Node ladder) => ladder["positive"].AsText() != "pay";

    private static double[] Levels(Market market) =>
        market is ScenarioMarket table
            ? [.. table.Payoffs.Select(payoffs => payoffs.DefaultIfEmpty().Average())]
            : [.. ((EllipticalMarket)market).Mean];
}
