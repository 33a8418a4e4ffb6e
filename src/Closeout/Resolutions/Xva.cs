namespace Closeout.Resolutions;

/// <summary>Valuation adjustments, or changes in them.</summary>
public sealed record Xva
{
    internal Xva() { }

    /// <summary>The expected credit loss, given the firm's own survival.</summary>
    public double Cva { get; internal init; }

    /// <summary>The cost of funding the margin and contributions posted.</summary>
    public double Mva { get; internal init; }

    /// <summary>The cost of economic capital.</summary>
    public double Kva { get; internal init; }

    /// <summary>The cost of funding the receivable, net of reserves and capital.</summary>
    public double Fva { get; internal init; }

    /// <summary>The sum of the four.</summary>
    public double Total => Cva + Mva + Kva + Fva;

    /// <summary>The simulation error of the total.</summary>
    public double StandardError { get; internal init; }
}

/// <summary>One firm's XVA, over all the exchanges that it is on.</summary>
public sealed record FirmXva
{
    internal FirmXva() { }

    /// <summary>The firm.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>Its adjustments.</summary>
    public Xva Xva { get; internal init; } = new();

    /// <summary>The simulation error of its CVA; 0 where that comes from quadrature.</summary>
    public double CvaStandardError { get; internal init; }

    /// <summary>The simulation error of its KVA.</summary>
    public double KvaStandardError { get; internal init; }
}
