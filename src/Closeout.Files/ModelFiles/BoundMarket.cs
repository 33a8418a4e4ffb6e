using Closeout.Files.Sources;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>A model's market, with what it takes to read the figures that refer to it.</summary>
/// <param name="Market">The market, in its own currency.</param>
/// <param name="Units">Converts quantities and prices into it.</param>
/// <param name="Scenarios">The table that receivables' columns come from, if there is one.</param>
internal sealed record BoundMarket(Market Market, Units Units, ScenarioTable? Scenarios)
{
    /// <summary>The options that have a delta in place of their terms.</summary>
    public IReadOnlySet<string> OptionsByDelta { get; init; } = ImmutableHashSet<string>.Empty;
}
