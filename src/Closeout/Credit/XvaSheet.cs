using Closeout.Numerics;

namespace Closeout.Credit;

/// <summary>The four adjustments of one firm, or a sum or difference of them.</summary>
internal sealed record XvaTerms(double Cva, double Mva, double Kva, double Fva, Estimate Total)
{
    public static XvaTerms Zero { get; } = new(0, 0, 0, 0, Estimate.Zero);

    public double CvaError { get; init; }

    public double KvaError { get; init; }

    public static XvaTerms operator -(XvaTerms a, XvaTerms b) =>
        new(a.Cva - b.Cva, a.Mva - b.Mva, a.Kva - b.Kva, a.Fva - b.Fva, a.Total - b.Total);
}

/// <summary>Every firm's XVA in one state. A firm with no account has none.</summary>
internal sealed record XvaSheet(XvaTerms?[] Firms)
{
    public XvaTerms? this[FirmId firm] => Firms[firm.Index];

    /// <summary>One firm's change since another state of the same simulation.</summary>
    public XvaTerms Since(XvaSheet earlier, FirmId firm) => (this[firm] ?? XvaTerms.Zero) - (earlier[firm] ?? XvaTerms.Zero);

    /// <summary>The change summed over some firms.</summary>
    public XvaTerms Since(XvaSheet earlier, FirmId[] firms)
    {
        double cva = 0;
        double mva = 0;
        double kva = 0;
        double fva = 0;
        var totals = new List<(Estimate, Estimate)>();
        foreach (FirmId firm in firms)
        {
            XvaTerms after = this[firm] ?? XvaTerms.Zero;
            XvaTerms before = earlier[firm] ?? XvaTerms.Zero;
            if (!ReferenceEquals(after, before))
            {
                cva += after.Cva - before.Cva;
                mva += after.Mva - before.Mva;
                kva += after.Kva - before.Kva;
                fva += after.Fva - before.Fva;
                totals.Add((after.Total, before.Total));
            }
        }

        return new XvaTerms(cva, mva, kva, fva, Estimate.SumOfDifferences(totals));
    }
}
