namespace Closeout.Credit.Simulation;

/// <summary>How hard one simulation tries.</summary>
/// <param name="Seed">Fixes every path.</param>
/// <param name="Precision">The relative standard error at which it stops.</param>
/// <param name="MaxPaths">The cap on each panel's main paths.</param>
internal sealed record PathBudget(ulong Seed, double Precision, long MaxPaths)
{
    /// <summary>One block for each replicate of a full simulation.</summary>
    public const int MinPaths = FullReplicates * PathBlock.Size;

    private const int FullReplicates = 32;
    private const int PreliminaryReplicates = 8;

    /// <summary>Independent sequences of paths, whose scatter gives the standard errors.</summary>
    public int Replicates { get; private init; } = FullReplicates;

    /// <summary>The paths in the first pilot.</summary>
    public int PilotPaths { get; private init; } = 1024;

    /// <summary>The clients and OTC counterparties in a panel. A short simulation has one panel.</summary>
    public int PanelSize { get; init; } = int.MaxValue;

    /// <summary>An earlier simulation's, which takes the place of the first pilots. Null if there is none.</summary>
    public Tuning? Tuning { get; init; }

    /// <summary>True if it draws a fixed number of paths, whatever their error.</summary>
    public bool IsShort => Precision == 0;

    /// <summary>The most paths in all the pilots that find the thresholds.</summary>
    public long MaxPilotPaths => Math.Min(MaxPaths / 4, 1 << 19);

    /// <summary>Each panel draws independent paths.</summary>
    public PathBudget ForPanel(int panel) => this with { Seed = Seed + (ulong)panel };

    /// <summary>A short simulation, to draw up a shortlist, whose figures are reported.</summary>
    public static PathBudget Rough(ulong seed) => new(seed, 0, MinPaths);

    /// <summary>A shorter one, whose figures are not.</summary>
    public static PathBudget Preliminary(ulong seed) =>
        new(seed, 0, PreliminaryReplicates * PathBlock.Size) { Replicates = PreliminaryReplicates, PilotPaths = 512 };
}
