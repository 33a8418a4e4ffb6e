using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Validation;

namespace Closeout.Files.ModelFiles;

/// <summary>The keys of the settings of credit cost, an auction on real bids and the close-out plan.</summary>
internal static class SettingsKeys
{
    public static readonly Section<CreditSettings> Credit = new(
        SettingsNumbers.Credit,
        new Key<CreditSettings>(
            "collateral",
            Shape.Flag,
            "False sets cleared margins and fund contributions to zero.",
            (credit, value) => credit with { Collateral = value.Flag },
            Default: SettingsNumbers.Credit.Blank.Collateral
        )
    );

    public static readonly Section<AuctionSettings> Auction = new(
        SettingsNumbers.Auction,
        new Key<AuctionSettings>(
            "pricing",
            new Choice("uniform", "pay-as-bid"),
            "Every lot is paid the highest accepted bid, or its own.",
            (auction, value) => auction with { Pricing = value.Choice<AuctionPricing>() ?? auction.Pricing },
            Default: SettingsNumbers.Auction.Blank.Pricing.Key()
        )
    );

    public static readonly Section<PlanSettings> Plan = new(
        SettingsNumbers.Plan,
        new(
            "bidders",
            Shape.Texts,
            "Who bids for the package: surviving clearing members, or outsiders. Left out: all those members.",
            (plan, value) => plan with { Bidders = StrategyKeys.Bidders(value) }
        ),
        new(
            "auction",
            Shape.Flag,
            "With false, the book must be flat by the last day.",
            (plan, value) => plan with { Auction = value.Flag },
            Default: SettingsNumbers.Plan.Blank.Auction
        ),
        new(
            "trade",
            Shape.Texts,
            "The contracts that the plan may trade. Left out: all that have a volume.",
            (plan, value) => plan with { Trade = Contracts(value) }
        )
    );

    private static ImmutableArray<string> Contracts(Value value)
    {
        if (value.Node.Items().Count == 0)
        {
            value.Node.Report("the list is empty. Name a contract, or remove the key to allow them all.", value.Binding.Log);
        }

        return value.Node.AsTexts();
    }
}
