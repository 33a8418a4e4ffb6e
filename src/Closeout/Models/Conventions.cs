namespace Closeout.Models;

/// <summary>The paper's tables depart from its formulas in four places.</summary>
public enum Conventions
{
    /// <summary>Follow the formulas.</summary>
    Standard,

    /// <summary>Reproduce the printed tables.</summary>
    Published,
}

/// <summary>The four differences between the conventions.</summary>
/// <param name="WideStudentShortfall">Scale Student shortfall by √((ν−2)/(ν−1)), not √((ν−2)/ν).</param>
/// <param name="GrossUpCapital">Capital is ES/(1 − γ) − CVA, not ES − CVA.</param>
/// <param name="KeepOldFund">After an auction, old contributions stay in place beside the new ones.</param>
/// <param name="CcpIsMember">A hedging clearing house shares losses as a member, and nothing is auctioned.</param>
internal sealed record ConventionRules(bool WideStudentShortfall, bool GrossUpCapital, bool KeepOldFund, bool CcpIsMember)
{
    public static ConventionRules Of(Conventions conventions) =>
        conventions == Conventions.Published ? new(true, true, true, true) : new(false, false, false, false);
}
