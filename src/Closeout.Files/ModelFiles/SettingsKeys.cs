using System.Text.Json;
using Closeout.Files.Json;
using Closeout.Files.Tables;
using Closeout.Models;
using Closeout.Validation;

namespace Closeout.Files.ModelFiles;

/// <summary>The keys of the settings of credit cost, an auction in lots and the close-out plan.</summary>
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
        ),
        new(
            "packages",
            Shape.Flag,
            "True sells each product group on its own, by the column 'package' of the contracts. Left out: the book is one.",
            (auction, value) => auction with { Packages = value.Flag }
        ),
        new(
            "reserve",
            new Either(Shape.Number, Many.Map(Shape.Number)),
            "No bid above this premium for each lot is accepted: one for all, or by package. Left out: none.",
            WithReserve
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

    /// <summary>A column of packages does nothing until the key says so.</summary>
    public static void NoteUnusedPackages(QuotedMarket market, Binding binding)
    {
        if (
            binding.Root["auction"]?["packages"] is null
            && market.Layout is { } layout
            && layout.Headers.ContainsKey(Role.Package.Name)
        )
        {
            binding.Log.Notes.Add(
                $"{layout.Whole.File}: the contracts name packages, but an auction sells the book as one. To sell them apart, "
                    + "give the model \"auction\": {\"packages\": true}."
            );
        }
    }

    private static AuctionSettings WithReserve(AuctionSettings auction, Value value)
    {
        if (value.Node.Kind != JsonValueKind.Object)
        {
            return auction with { Reserve = value.Node.AsNumber() };
        }

        var names = new NameIndex(value.Market.Market.Contracts.Select(each => each.Package).OfType<string>().Distinct());
        string Spelt(string key) => names.Find(key) is >= 0 and int known ? names.All[known] : key;
        return auction with
        {
            Reserves = [.. value.Node.Members().Select(node => new PackageReserve(Spelt(node.Key!), node.AsNumber()))],
        };
    }

    private static ImmutableArray<string> Contracts(Value value)
    {
        if (value.Node.Items().Count == 0)
        {
            value.Node.Report("the list is empty. Name a contract, or remove the key to allow them all.", value.Binding.Log);
        }

        return value.Node.AsTexts();
    }
}
