using Closeout.Files.Sources;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>A model's market, with what it takes to read the figures that refer to it.</summary>
/// <param name="Market">The market, in its own currency.</param>
/// <param name="Units">Converts quantities and prices into it.</param>
/// <param name="Scenarios">The table that receivables' columns come from, if there is one.</param>
internal sealed record BoundMarket(Market Market, Units Units, ScenarioTable? Scenarios)
{
    /// <summary>What the contracts are written on. Empty if they have prices of their own.</summary>
    public ImmutableArray<string> Underlyings =>
        [.. Market.Contracts.Select(each => each.Underlying).OfType<string>().Distinct()];

    /// <summary>
    /// The contracts' moves in the market's currency, from the quoted moves of their <see cref="Underlyings"/>: each delta holds
    /// its rate. A relative move is the same for both.
    /// </summary>
    public ImmutableArray<double> OfContracts(ImmutableArray<double> moves, bool relative)
    {
        Dictionary<string, double> byName = Underlyings.Zip(moves).ToDictionary();
        return [.. Market.Contracts.Select(contract => (relative ? 1 : contract.Delta) * byName[contract.Underlying!])];
    }
}
