using Closeout.Auctions;
using Closeout.Cli.Terminal;
using Closeout.Files.Output;
using Closeout.Models;
using Of = Closeout.Files.Output.Columns<(Closeout.Auctions.AuctionPackage Package, Closeout.Auctions.AuctionMember Own)>;

namespace Closeout.Cli.Notices;

/// <summary>What a bidder is sent before an auction. Only its name and its minimum differ from another's.</summary>
internal static class Invitation
{
    public static IEnumerable<Letter> All(Letterhead head, LotTable table)
    {
        LotTable.Line[] lot = table.In(_ => 1);
        (string, byte[]) contracts = table.Csv(lot);
        Column<(AuctionPackage Package, AuctionMember Own)>[] package = head.Package<(AuctionPackage Package, AuctionMember)>(
            row => row.Package.Name
        );
        Column<(AuctionPackage Package, AuctionMember Own)>[] terms =
        [
            .. package,
            Of.Number("lots", "Lots on offer", CellKind.Count, _ => head.Auction.Lots),
            Of.Number("minimum", "Your minimum", CellKind.Count, row => row.Own.Minimum),
            Of.Money("lotMargin", "Lot margin", row => row.Package.LotMargin),
            Of.Number(
                "contributionShare",
                "Share of contribution",
                CellKind.Share,
                row => row.Package.ContributionShare,
                head.HasPackages ? Outputs.All : Outputs.Files
            ),
        ];
        Column<(AuctionPackage Package, AuctionMember Own)>[] form =
        [
            Of.Text("bidder", "Bidder", row => row.Own.Name),
            .. package,
            Of.Number("lots", "Lots", CellKind.Count, row => row.Own.Minimum > 0 ? row.Own.Minimum : null),
            Of.Money("premium", "Premium", _ => null),
        ];
        foreach ((int i, AuctionMember bidder) in head.Auction.Members.Index().Where(each => each.Item.Invited))
        {
            (AuctionPackage, AuctionMember)[] rows = [.. head.Auction.Packages.Select(each => (each, each.Members[i]))];
            Page page = head.Open("Invitation to bid in a default auction", bidder.Name)
                .Sentences(Offer(head))
                .Table(Letterhead.Table("Terms", "terms.csv", terms, rows));
            table.Show(page, "One lot", lot).Sentences(Bidding(head)).Sentences(Ranking(head, bidder));
            yield return new Letter(
                bidder.Name,
                "invitation",
                page,
                contracts,
                Letter.Csv(terms.Sheet("terms", rows)),
                Letter.Csv(form.Sheet("bids", rows))
            );
        }
    }

    private static string Offer(Letterhead head)
    {
        string lots = head.Auction.Lots == 1 ? "one lot" : $"{Words.Count(head.Auction.Lots)} equal lots";
        return head.Auction.Packages.Length == 1
            ? $"You are invited to bid for a portfolio, which is sold in {lots}."
            : $"You are invited to bid for {Words.Count(head.Auction.Packages.Length)} packages. Each is sold apart, in {lots}.";
    }

    /// <summary>The result's own rules are those of modelled bids, so these are the model's.</summary>
    private static string[] Bidding(Letterhead head) =>
        [
            "How to bid",
            "- Fill in bids.csv, and send it back. Each row bids one premium for a whole number of lots.",
            "- Add a row for each further premium. A row with no premium is no bid.",
            $"- The premium is what you ask to be paid for each lot{(head.Waterfall.Currency is string c ? $", in {c}" : "")}. "
                + "To offer to pay, make it negative.",
            "- Bids are accepted from the lowest premium up, and may be filled in part.",
            "- Equal bids share the last lots in proportion. The clearing house may refuse a bid as too high.",
            head.Model.Auction.Pricing == AuctionPricing.Uniform
                ? $"- Every lot {(head.HasPackages ? "of a package " : "")}is paid one price: the highest accepted bid."
                : "- Every lot that you win is paid your own bid for it.",
        ];

    private static List<string> Ranking(Letterhead head, AuctionMember bidder)
    {
        if (bidder.Minimum == 0)
        {
            return ["You have no minimum, so how you bid puts no default fund contribution at greater risk."];
        }

        AuctionSettings rules = head.Model.Auction;
        List<string> sentences =
        [
            "How your bids rank your default fund contribution",
            "- If the loss reaches the survivors' fund, absent parts pay first, then junior, and then senior.",
            "- Each lot of your minimum stands for an equal part. One for which you make no bid is absent.",
            "- Your cheapest bids count for the others, by how far they are above the highest accepted bid.",
            $"- Up to {Words.Number(rules.SeniorWithin)} lot margins above is senior, and {Words.Number(rules.JuniorBeyond)} or "
                + "more is junior. Between, it is in proportion.",
            "- If no bid is accepted, the clearing house's own estimate takes the place of that bid.",
        ];
        if (head.Auction.Packages.Length > 1)
        {
            sentences.Add("- Each package ranks its own share of your contribution, by your bids for it alone.");
        }

        return sentences;
    }
}
