using Closeout.Models;

namespace Closeout.Waterfalls;

/// <summary>A move in each asset's price. The model's single move has no name.</summary>
internal sealed record NamedMove(string? Name, double[] PriceMoves);

/// <summary>What a default is stressed by: a quantile, or the worst of some given moves.</summary>
/// <param name="Level">The quantile. Null if moves are given.</param>
/// <param name="GivenMoves">Empty for a quantile.</param>
internal sealed record StressTest(double? Level, params NamedMove[] GivenMoves)
{
    /// <summary>The model's own. Relative moves are shares of the price.</summary>
    public static StressTest Of(Model model, double[] price)
    {
        WaterfallSettings given = model.Waterfall;
        if (!given.PriceMoves.IsEmpty)
        {
            return new(null, new NamedMove(null, [.. given.PriceMoves]));
        }

        return given.Scenarios.IsEmpty
            ? new(given.StressLevel ?? model.WaterfallFundLevel)
            : new(null, [.. given.Scenarios.Select(scenario => new NamedMove(scenario.Name, scenario.At(price)))]);
    }
}
