using WaterfallResource = Closeout.Stress.WaterfallResource;

namespace Closeout.Waterfalls;

/// <summary>One layer's size, and what it pays.</summary>
internal readonly record struct LayerPayment(WaterfallResource Resource, double Available, double Paid);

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
        Collateral[] defaulters = [.. stress.Default.Names.Select(member => resources[member])];
        Shortfalls = Array.ConvertAll(stressed.Losses, loss => WholeGrains(Math.Max(0, loss)));
        Loss = Shortfalls.Sum();
        PayOwn(WaterfallResource.DefaulterMargin, Array.ConvertAll(defaulters, each => each.Margin));
        PayOwn(WaterfallResource.DefaulterFund, Array.ConvertAll(defaulters, each => each.Contribution));

        Survivors = stress.Default.SurvivingMembers;
        Uncovered = Shortfalls.Sum();
        PayShared(WaterfallResource.CcpCapital, resources.Capital);
        PayShared(WaterfallResource.SurvivorFund, Survivors.Sum(member => resources[member].Contribution));
        if (resources.SecondCapital is double second)
        {
            PayShared(WaterfallResource.CcpSecondCapital, second);
        }

        PayShared(WaterfallResource.Assessments, Survivors.Sum(member => resources[member].AssessmentCap));
    }

    /// <summary>The sum of the defaulters' losses that are positive.</summary>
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

    /// <summary>A layer of which each defaulter has its own part.</summary>
    private void PayOwn(WaterfallResource resource, double[] available)
    {
        double paid = 0;
        for (int d = 0; d < available.Length; d++)
        {
            double own = Take(available[d], Shortfalls[d]);
            Shortfalls[d] -= own;
            paid += own;
        }

        layers.Add(new LayerPayment(resource, available.Sum(), paid));
    }

    private void PayShared(WaterfallResource resource, double available)
    {
        double paid = Take(available, Uncovered);
        Uncovered -= paid;
        layers.Add(new LayerPayment(resource, available, paid));
    }
}
