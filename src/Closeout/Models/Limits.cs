namespace Closeout.Models;

/// <summary>Sizes well above real use. Past them a model is refused at once, and not left to exhaust the machine.</summary>
internal static class Limits
{
    public const int Participants = 10_000;

    /// <summary>Risk factors, and the assets of any market that needs a matrix of them.</summary>
    public const int Assets = 2_000;

    /// <summary>The contracts of a wide market: one of scenarios, with observed positions at the mean price.</summary>
    public const int Contracts = 1_000_000;

    /// <summary>Each is an auction of its own, in every strategy with lots.</summary>
    public const int Packages = 1_000;

    /// <summary>Contracts times scenarios, where each must be valued: about a minute's work.</summary>
    public const long Valuations = 20_000_000_000;

    /// <summary>The contracts that a plan may trade, times the scenarios: 800 MB.</summary>
    public const long PlanMoves = 100_000_000;

    public const int Scenarios = 1_000_000;
    public const int Exchanges = 100;
    public const int Strategies = 1_000;
    public const int Lots = 10_000;
    public const int Stresses = 10_000;
    public const int NameLength = 200;

    /// <summary>Amounts up to this size can be squared twice without overflow.</summary>
    public const double Magnitude = 1e40;

    /// <summary>The least amount that must be positive, for the same reason.</summary>
    public const double Smallness = 1e-40;

    /// <summary>How near a level may come to 0 or 1, and a probability to 1.</summary>
    public const double LeastTail = 1e-9;

    public const double LatentCorrelation = 0.999;
    public const long Paths = 1L << 36;
}
