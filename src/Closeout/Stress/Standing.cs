using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Strategies;
using Closeout.Waterfalls;

namespace Closeout.Stress;

/// <summary>Where a default under way stands at its last marks, before any stress and any further cost.</summary>
public sealed class Standing
{
    private Standing(UnderWay underWay, LossAllocation allocation)
    {
        Start = underWay.Start;
        Dates = underWay.Dates;
        RealisedLoss = underWay.RealisedLoss;
        Layers = WaterfallLayer.Of(allocation);
        Reach = WaterfallReach.Of(allocation);
    }

    /// <summary>The day of the default: the market's own date.</summary>
    public DateOnly Start { get; }

    /// <summary>Each later date with marks or fills, in order. Their count is the days that have passed.</summary>
    public ImmutableArray<DailyLoss> Dates { get; }

    /// <summary>The whole book's loss so far, which is the sum of those dates'. A gain is negative.</summary>
    public double RealisedLoss { get; }

    /// <summary>How much of each layer that has taken. One account's gain does not meet another's loss.</summary>
    public ImmutableArray<WaterfallLayer> Layers { get; }

    /// <summary>The last layer that it has reached, and how much of it.</summary>
    public WaterfallReach Reach { get; }

    /// <summary>Null unless the default is under way.</summary>
    internal static Standing? Of(DefaultStress stress) =>
        stress.Default.UnderWay is { } underWay ? new(underWay, new LossAllocation(stress, stress.SoFar)) : null;
}
