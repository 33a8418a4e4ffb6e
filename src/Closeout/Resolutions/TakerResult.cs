namespace Closeout.Resolutions;

/// <summary>What an auction costs if one member takes the book.</summary>
public sealed record TakerResult
{
    internal TakerResult() { }

    /// <summary>The member.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>The change in XVA, summed over survivors.</summary>
    public double Cost => Change.Total;

    /// <summary>The rise in its own risk, less the clearing house's risk that market cost already counts.</summary>
    public double TakerRisk { get; internal init; }

    /// <summary>The least that it would accept for the whole package.</summary>
    public double Premium { get; internal init; }

    /// <summary>The cost, term by term, with its standard error.</summary>
    public Xva Change { get; internal init; } = new();

    /// <summary>The taker's own part of that change.</summary>
    public Xva Own { get; internal init; } = new();

    /// <summary>True if a short simulation ruled it out, so that its error may exceed the precision.</summary>
    public bool Screened { get; internal init; }
}
