using Closeout.Files.Json;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>The keys of the close-out plan's settings.</summary>
internal static class PlanKeys
{
    public static readonly Section<PlanSettings> Section = new(
        new(
            "days",
            Shape.WholeBetween(1, PlanSettings.MaxDays),
            "The days of trading before the auction. Left out: 3.",
            (plan, value) => plan with { Days = value.Count }
        ),
        new(
            "delay",
            Shape.Between(0, 1e6),
            "The days at risk before the first trade. Left out: 1.",
            (plan, value) => plan with { Delay = value.Number }
        ),
        new(
            "participation",
            Shape.Between(1e-9, 1),
            "The largest share of a contract's daily volume to trade in a day. Left out: 0.25.",
            (plan, value) => plan with { Participation = value.Number }
        ),
        new(
            "impact",
            Shape.Between(0, 1e6),
            "Trading a whole day's volume moves the price by this many daily standard deviations. Left out: 0.7.",
            (plan, value) => plan with { Impact = value.Number }
        ),
        new(
            "exponent",
            Shape.Between(0.05, 4),
            "Impact grows as this power of the share of volume. Left out: 0.5, the square-root law.",
            (plan, value) => plan with { Exponent = value.Number }
        ),
        new(
            "bidders",
            Shape.Texts,
            "Who bids for the package: surviving clearing members, or outsiders. Left out: all those members.",
            (plan, value) => plan with { Bidders = StrategyKeys.Bidders(value) }
        ),
        new("lots", Ranges.Lots, "The lots of the auction. Left out: 10.", (plan, value) => plan with { Lots = value.Count }),
        new(
            "auction",
            Shape.Flag,
            "With false, the book must be flat by the last day. Left out: true.",
            (plan, value) => plan with { Auction = value.Node.AsFlag() != false }
        )
    );
}
