using System.Text.Json;
using Closeout.Auctions;
using Closeout.Files.Json;
using Closeout.Resolutions;
using OfAuction = Closeout.Files.Output.Columns<Closeout.Auctions.AuctionResult>;
using OfMember = Closeout.Files.Output.Columns<Closeout.Auctions.AuctionMember>;
using OfOutcome = Closeout.Files.Output.Columns<Closeout.Resolutions.AuctionOutcome>;
using OfPackage = Closeout.Files.Output.Columns<Closeout.Auctions.AuctionPackage>;

namespace Closeout.Files.Output;

/// <summary>A cleared auction's tables, and how they are arranged in JSON and in sheets.</summary>
internal static class AuctionDocument
{
    public static Column<AuctionResult>[] Summary =>
        field ??= [
            OfAuction.Text("strategy", "Strategy", a => a.Strategy),
            OfAuction.Flag("realBids", a => a.RealBids),
            OfAuction.Text("pricing", "Pricing", a => a.Rules.Pricing.Key()),
            OfAuction.Money("reserve", "Reserve", a => a.Rules.Reserve),
            OfAuction.Number("lots", "Lots", CellKind.Count, a => a.Lots),
            OfAuction.Number("sold", "Sold", CellKind.Count, a => a.Sold),
            OfAuction.Money("pricePerLot", "Price", a => a.PricePerLot),
            OfAuction.Money("unsoldPricePerLot", "Charge if unsold", a => a.UnsoldPricePerLot),
            OfAuction.Money("premium", "Premium", a => a.Premium),
            OfAuction.Money("cashCost", "Cash", a => a.CashCost),
            OfAuction.Money("modelPricePerLot", "Model's price", a => a.ModelPricePerLot),
            OfAuction.Text("alternative", "Alternative", a => a.Alternative),
            OfAuction.Money("breakEvenPricePerLot", "Break-even price", a => a.BreakEvenPricePerLot),
            OfAuction.Money("lotMargin", "Lot margin", a => a.LotMargin),
            OfAuction.Flag("awaitsTrades", a => a.AwaitsTrades),
        ];

    public static Column<AuctionPackage>[] Packages =>
        field ??= [
            OfPackage.Text("name", "Package", p => p.Name),
            OfPackage.Number("sold", "Sold", CellKind.Count, p => p.Sold),
            OfPackage.Money("pricePerLot", "Price", p => p.PricePerLot),
            OfPackage.Money("premium", "Premium", p => p.Premium),
            OfPackage.Money("unsoldPricePerLot", "Charge if unsold", p => p.UnsoldPricePerLot) with { Optional = true },
            OfPackage.Money("reserve", "Reserve", p => p.Reserve) with { Optional = true },
            OfPackage.Money("modelPricePerLot", "Model's price", p => p.ModelPricePerLot),
            OfPackage.Money("lotMargin", "Lot margin", p => p.LotMargin),
            OfPackage.Number("contributionShare", "Of each contribution", CellKind.Share, p => p.ContributionShare),
        ];

    /// <summary>The packages of a modelled auction.</summary>
    public static Column<AuctionOutcome>[] Expected =>
        field ??= [
            OfOutcome.Text("name", "Package", p => p.Package),
            OfOutcome.Money("pricePerLot", "Price", p => p.PricePerLot),
            OfOutcome.Money("raisedBy", "Of which raised", p => p.RaisedBy) with { Optional = true },
            OfOutcome.Money("premium", "Premium", p => p.Lots * p.PricePerLot),
        ];

    public static Column<AuctionMember>[] Members =>
        field ??= [
            OfMember.Text("name", "Member", m => m.Name),
            OfMember.Number("lots", "Lots won", CellKind.Count, m => m.Lots),
            OfMember.Money("paid", "Is paid", m => m.Paid),
            OfMember.Number("minimum", "Minimum bid", CellKind.Count, m => m.Minimum),
            OfMember.Money("absent", "Absent", m => m.Absent),
            OfMember.Money("junior", "Junior", m => m.Junior),
            OfMember.Money("senior", "Senior", m => m.Senior),
        ];

    public static Document Of(AuctionResult auction)
    {
        Resolution resolution = auction.Waterfall.Resolution;
        void WriteJson(Utf8JsonWriter json)
        {
            ResolutionDocument.Write(json, resolution.Recommendation);
            json.Cells(Summary, auction);
            if (auction.Rules.Packages)
            {
                json.List("packages", auction.Packages, package => Write(json, package));
            }

            json.List("members", auction.Members, Members);
            json.List("bids", auction.Bids, ResolutionColumns.Bids);
            StandingDocument.Write(json, auction.Waterfall.Standing);
            json.Object("waterfall", auction.Waterfall, waterfall => StressDocuments.Write(json, waterfall));
        }

        Sheet[] AllSheets() =>
            [
                Members.Sheet("members", auction.Members),
                ResolutionColumns.Bids.Sheet("bids", auction.Bids),
                Sheet.Items("auction", Summary, auction),
                .. StressDocuments.Sheets(auction.Waterfall),
                .. auction.Rules.Packages ? Sheets(auction.Packages) : [],
            ];
        return new(resolution.RankBy, resolution.CodedWarnings, WriteJson, AllSheets);
    }

    private static void Write(Utf8JsonWriter json, AuctionPackage package)
    {
        json.Cells(Packages, package);
        json.List("members", package.Members, Members);
    }

    private static Sheet[] Sheets(ImmutableArray<AuctionPackage> packages) =>
        [
            Packages.Sheet("packages", packages),
            Members.Sheet("packageMembers", ["package"], packages, package => [package.Name], package => package.Members),
        ];
}
