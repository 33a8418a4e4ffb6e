using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Credit;

/// <summary>A loss of (centred loss + offset)⁺ that arises if one obligor defaults.</summary>
internal readonly record struct Claim(int Obligor, CentredLoss CentredLoss, double Offset);

/// <summary>
/// One firm's claims on its clients on one exchange, or on its OTC counterparties. It bears their losses alone.
/// </summary>
internal sealed class ClaimBook(int holder, List<Claim> claims)
{
    private double expectedLoss = double.NaN;

    /// <summary>The firm's row among the network's obligors.</summary>
    public int Holder => holder;

    public List<Claim> Claims => claims;

    /// <summary>E[J·loss], where J is the holder's survival. It is worked out once, for the model's one credit factor.</summary>
    public double ExpectedLoss(CreditFactor factor)
    {
        if (double.IsNaN(Volatile.Read(ref expectedLoss)))
        {
            double[] surviving = Vectors.Subtract(factor.Weights, Vectors.Multiply(factor.Weights, factor.Conditional[holder]));
            double sum = 0;
            foreach (Claim claim in claims)
            {
                // The first term is the probability that the obligor defaults and the holder survives.
                sum += Vectors.Dot(surviving, factor.Conditional[claim.Obligor]) * claim.CentredLoss.ExpectedLoss(claim.Offset);
            }

            Volatile.Write(ref expectedLoss, sum);
        }

        return expectedLoss;
    }
}
