namespace Closeout.Models;

/// <summary>What the XVA of clearing depends on. Levels and probabilities are fractions, such as 0.99.</summary>
public sealed record CreditSettings
{
    internal const int DefaultCover = 2;

    /// <summary>Over the credit horizon, for every firm that gives none of its own; in [0, 1).</summary>
    public required double DefaultProbability { get; init; }

    /// <summary>The correlation of any two firms' latent default variables, in [0, 0.999].</summary>
    public required double Correlation { get; init; }

    /// <summary>The value-at-risk level of initial margin.</summary>
    public required double MarginLevel { get; init; }

    /// <summary>The value-at-risk level that sizes the default fund, above <see cref="MarginLevel"/>.</summary>
    public required double FundLevel { get; init; }

    /// <summary>The cost of funding margin, as a fraction of the firm's default probability.</summary>
    public required double FundingBlend { get; init; }

    /// <summary>The expected-shortfall level of economic capital.</summary>
    public required double CapitalLevel { get; init; }

    /// <summary>The return that capital must earn over the credit horizon.</summary>
    public required double HurdleRate { get; init; }

    /// <summary>How many of the largest stress losses the default fund covers.</summary>
    public int Cover { get; init; } = DefaultCover;

    /// <summary>False sets cleared margins and fund contributions to zero. Losses are shared as if they were called.</summary>
    public bool Collateral { get; init; } = true;

    /// <summary>Fixes the simulated paths; 0 or more.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The largest relative standard error allowed on any KVA, and on any simulated CVA.</summary>
    public double Precision { get; init; } = 0.004;

    /// <summary>The cap on paths in one simulation. A result that stops there carries a warning.</summary>
    public long MaxPaths { get; init; } = 1 << 24;

    /// <summary>
    /// Closeout's own extension: the share ω of a firm's latent variance that comes from its own book's loss.
    /// <see cref="Correlation"/> + ω is at most 0.999.
    /// </summary>
    public double WrongWay { get; init; }

    /// <summary>Closeout's own extension: each clearing house's capital, used before survivors share a loss.</summary>
    public double SkinInTheGame { get; init; }
}
