namespace Closeout.Credit.Simulation;

/// <summary>How hard one simulation tries.</summary>
/// <param name="Seed">Fixes every path.</param>
/// <param name="Precision">The relative standard error at which it stops.</param>
/// <param name="MaxPaths">The cap on main paths.</param>
internal sealed record PathBudget(ulong Seed, double Precision, long MaxPaths)
{
    /// <summary>Independent sequences of paths, whose scatter gives the standard errors.</summary>
    public const int Replicates = 32;

    /// <summary>One block for each replicate.</summary>
    public const int MinPaths = Replicates * PathBlock.Size;

    /// <summary>The paths in one pilot.</summary>
    public int PilotPaths { get; init; } = 4096;

    public int MaxPilots => (int)Math.Clamp(MaxPaths / PilotPaths / 4, 1, 128);

    /// <summary>A short look, to rule candidates out.</summary>
    public static PathBudget Screening(ulong seed) => new(seed, 0, MinPaths) { PilotPaths = 1024 };
}
