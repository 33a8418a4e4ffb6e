namespace Closeout.Equilibria;

/// <summary>How a solver ended.</summary>
public enum SolveStatus
{
    /// <summary>The residuals are within the tolerance.</summary>
    Converged,

    /// <summary>No step made further progress, and the residuals are above the tolerance.</summary>
    Stalled,

    /// <summary>It ran out of steps, and the residuals are above the tolerance.</summary>
    IterationLimit,
}
