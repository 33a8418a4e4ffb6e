using Closeout.Strategies;
using WaterfallResource = Closeout.Stress.WaterfallResource;

namespace Closeout.Waterfalls;

/// <summary>One layer's size, and what it pays.</summary>
internal readonly record struct LayerPayment(WaterfallResource Resource, Collateral Available, double Paid);

/// <summary>
/// Runs the defaulters' losses through the resources. Every payment is a whole number of the loss's last binary digit, so that
/// sums of payments are exact in any order.
/// </summary>
internal sealed class LossAllocation
{
    private readonly double grain;
    private readonly List<LayerPayment> layers = [];

    public LossAllocation(DefaultStress stress, StressedLosses stressed)
    {
        Resources resources = stress.Resources;
        grain = Math.BitIncrement(stressed.Loss) - stressed.Loss;
        DefaultCase @default = stress.Default;
        ILookup<bool, int> byOwner = Enumerable.Range(0, stress.Margins.Length).ToLookup(a => @default.Accounts[a].IsClient);
        Collateral[] Margins(bool ofClients) => [.. byOwner[ofClients].Select(a => stress.Margins[a])];
        Shortfalls = Array.ConvertAll(stressed.Losses, loss => WholeGrains(Math.Max(0, loss)));
        Loss = Shortfalls.Sum();
        if (byOwner.Contains(true))
        {
            // What a client's margin leaves is in its defaulter's loss already.
            IEnumerable<double> losses = byOwner[true].Select(a => stress.AccountLoss(a, stressed.Move, stressed.Cost));
            double[] owed = [.. losses.Select(loss => WholeGrains(Math.Max(0, loss)))];
            Loss += PayOwn(WaterfallResource.ClientMargin, Margins(ofClients: true), owed);
        }

        PayOwn(WaterfallResource.DefaulterMargin, Margins(ofClients: false), Shortfalls);
        PayOwn(WaterfallResource.DefaulterFund, [.. @default.Names.Select(resources.Contribution)], Shortfalls);

        Survivors = @default.SurvivingMembers;
        (Collateral contributions, Collateral assessmentCaps) = resources.Of(Survivors);
        Uncovered = Shortfalls.Sum();
        PayShared(WaterfallResource.CcpCapital, new(resources.Capital, Modelled: false));
        PayShared(WaterfallResource.SurvivorFund, contributions);
        if (resources.SecondCapital is double second)
        {
            PayShared(WaterfallResource.CcpSecondCapital, new(second, Modelled: false));
        }

        PayShared(WaterfallResource.Assessments, assessmentCaps);
    }

    /// <summary>What the clients' margin pays, plus the defaulters' losses that are positive.</summary>
    public double Loss { get; }

    /// <summary>What each defaulter's own resources leave.</summary>
    public double[] Shortfalls { get; }

    public IReadOnlyList<LayerPayment> Layers => layers;

    public string[] Survivors { get; }

    /// <summary>What every layer leaves.</summary>
    public double Uncovered { get; private set; }

    /// <summary>Each survivor's part of one layer's payment. A tier pays in full, and in proportion, before the next.</summary>
    /// <param name="resource">The layer.</param>
    /// <param name="tiers">For each tier, what each survivor has in it.</param>
    public double[] Split(WaterfallResource resource, params double[][] tiers)
    {
        double left = layers.Find(layer => layer.Resource == resource).Paid;
        var parts = new double[Survivors.Length];
        double[][] filled = Array.FindAll(tiers, tier => tier.Sum() > 0);
        foreach (double[] tier in filled)
        {
            double size = tier.Sum();
            double amount = tier == filled[^1] ? left : Take(size, left);
            double rest = amount;
            for (int i = 0; i < parts.Length; i++)
            {
                double part = WholeGrains(amount * (tier[i] / size));
                parts[i] += part;
                rest -= part;
            }

            // The few grains that rounding leaves go to the largest.
            parts[Array.IndexOf(tier, tier.Max())] += rest;
            left -= amount;
        }

        return parts;
    }

    private double WholeGrains(double amount) => Math.Floor(amount / grain) * grain;

    private double Take(double available, double owed) => available >= owed ? owed : WholeGrains(available);

    /// <summary>A layer of which each debtor has its own part. It lowers what each owes, and returns what it pays.</summary>
    private double PayOwn(WaterfallResource resource, Collateral[] available, double[] owed)
    {
        double paid = 0;
        for (int d = 0; d < available.Length; d++)
        {
            double own = Take(available[d].Amount, owed[d]);
            owed[d] -= own;
            paid += own;
        }

        layers.Add(new LayerPayment(resource, Collateral.Sum(available), paid));
        return paid;
    }

    private void PayShared(WaterfallResource resource, Collateral available)
    {
        double paid = Take(available.Amount, Uncovered);
        Uncovered -= paid;
        layers.Add(new LayerPayment(resource, available, paid));
    }
}
