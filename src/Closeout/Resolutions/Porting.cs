namespace Closeout.Resolutions;

/// <summary>The move of the defaulters' client accounts, as one package, to a survivor.</summary>
public sealed record Porting
{
    internal Porting() { }

    /// <summary>The clients that move.</summary>
    public ImmutableArray<string> Clients { get; internal init; } = [];

    /// <summary>The survivor that costs least.</summary>
    public string Taker => Takers[0].Name;

    /// <summary>
    /// The change in survivors' XVA. At the studied clearing house, it is part of every strategy's auction cost.
    /// </summary>
    public double Cost => Takers[0].Cost;

    /// <summary>Every survivor that was tried, cheapest first.</summary>
    public ImmutableArray<Candidate> Takers { get; internal init; } = [];
}

/// <summary>The member that makes total XVA least for one client.</summary>
public sealed record ClearingChoice
{
    internal ClearingChoice() { }

    /// <summary>The client's exchange.</summary>
    public string Exchange { get; internal init; } = "";

    /// <summary>The client.</summary>
    public string Client { get; internal init; } = "";

    /// <summary>The member chosen.</summary>
    public string Member => Candidates[0].Name;

    /// <summary>Every member that was tried, with the rise in all firms' XVA as its cost, the chosen one first.</summary>
    public ImmutableArray<Candidate> Candidates { get; internal init; } = [];
}

/// <summary>A member that was tried for a client account.</summary>
public sealed record Candidate
{
    internal Candidate() { }

    /// <summary>The member.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>What choosing it costs.</summary>
    public double Cost { get; internal init; }

    /// <summary>The simulation error of the cost.</summary>
    public double StandardError { get; internal init; }
}
