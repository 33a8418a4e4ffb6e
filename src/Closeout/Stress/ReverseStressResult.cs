using Closeout.Models;

namespace Closeout.Stress;

/// <summary>Three ways to exhaust the prefunded resources, which stay as they were posted.</summary>
public sealed class ReverseStressResult
{
    /// <summary>The least factor on depth that is tried.</summary>
    public const double LeastDepth = 1e-6;

    internal ReverseStressResult(WaterfallResult waterfall, FewestDefaulters defaulters)
    {
        Waterfall = waterfall;
        Defaulters = defaulters;
    }

    /// <summary>The starting case.</summary>
    public WaterfallResult Waterfall { get; }

    /// <summary>Every layer but the assessments, for the model's defaulters.</summary>
    public double Prefunded { get; internal init; }

    /// <summary>The least shock that exhausts them. Null if none would.</summary>
    public LeastShock? Shock { get; internal init; }

    /// <summary>The greatest factor on depth, up to 1, at which the stress exhausts them. Null if there is none.</summary>
    public double? DepthFactor { get; internal init; }

    /// <summary>The fewest defaulters that exhaust them in the stress.</summary>
    public FewestDefaulters Defaulters { get; }

    /// <summary>From every case that was priced.</summary>
    public ImmutableArray<Warning> Warnings { get; internal init; } = [];
}

/// <summary>The least move in prices that exhausts the prefunded resources.</summary>
public sealed class LeastShock
{
    internal LeastShock() { }

    /// <summary>The defaulters whose losses exhaust them. The others' own resources cannot help.</summary>
    public ImmutableArray<string> Members { get; internal init; } = [];

    /// <summary>The sum of those defaulters' positions.</summary>
    public ImmutableArray<double> Book { get; internal init; } = [];

    /// <summary>The named stress that is scaled. Null if the model has none.</summary>
    public string? Scenario { get; internal init; }

    /// <summary>As a multiple of the stress. Null if the book gains in the stress.</summary>
    public double? Multiple { get; internal init; }

    /// <summary>That book's loss in the shock.</summary>
    public double BookLoss { get; internal init; }

    /// <summary>That loss above its mean, in the book's standard deviations.</summary>
    public double StandardDeviations { get; internal init; }

    /// <summary>The model's probability of a greater loss.</summary>
    public double Probability { get; internal init; }

    /// <summary>The moves from current prices that give it.</summary>
    public ImmutableArray<double> PriceMoves { get; internal init; } = [];
}

/// <summary>The smallest set that was found to exhaust the prefunded resources, or else the set that came nearest.</summary>
public sealed class FewestDefaulters
{
    internal FewestDefaulters(ImmutableArray<string> members, double loss, double prefunded, bool exhausts, bool proven)
    {
        Members = members;
        Loss = loss;
        Prefunded = prefunded;
        Exhausts = exhausts;
        Proven = proven;
    }

    /// <summary>The set. Empty if no member can default.</summary>
    public ImmutableArray<string> Members { get; }

    /// <summary>Its close-out loss.</summary>
    public double Loss { get; }

    /// <summary>The resources that can meet it. What one defaulter leaves of its own does not count for another.</summary>
    public double Prefunded { get; }

    /// <summary>Whether the loss reaches the resources.</summary>
    public bool Exhausts { get; }

    /// <summary>True if every smaller set was priced, or for a set that falls short, every set.</summary>
    public bool Proven { get; }
}
