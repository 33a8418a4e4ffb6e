namespace Closeout.Credit.Simulation;

/// <summary>
/// What one simulation's pilots chose, in a form that a simulation of like states can take over, so that it needs none of its
/// own. Every mixture is unbiased, so one that fits badly costs only paths.
/// </summary>
/// <param name="Weights">λ for each component.</param>
/// <param name="Emphasis">β for each group, by the firm whose clients they are.</param>
/// <param name="PilotPaths">The size of the pilots that find the thresholds.</param>
internal sealed record Tuning(double[] Weights, Dictionary<int, double> Emphasis, int PilotPaths)
{
    public static Tuning Of(Proposal proposal, Mixture mixture, PilotSample pilot) =>
        new(
            mixture.Weights,
            proposal.Sources.Holders.Zip(mixture.Emphasis).DistinctBy(each => each.First).ToDictionary(),
            pilot.Paths
        );

    /// <summary>A group that is new has no emphasis.</summary>
    public Mixture MixtureFor(Proposal proposal) =>
        new(proposal, Weights, [.. proposal.Sources.Holders.Select(holder => Emphasis.GetValueOrDefault(holder, 1))]);
}
