using Closeout.Auctions;
using Closeout.Cli.Terminal;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Stress;
using OfBid = Closeout.Files.Output.Columns<Closeout.Resolutions.ClearedBid>;
using OfPart = Closeout.Files.Output.Columns<Closeout.Cli.Notices.Notice.Part>;

namespace Closeout.Cli.Notices;

/// <summary>
/// What a survivor, or an outsider that may bid, is told after an auction. It has no total over the members, from which one of
/// few could work out another's figures.
/// </summary>
/// <param name="head">The auction.</param>
/// <param name="own">The firm's sums over the packages.</param>
/// <param name="parts">Its figures in each.</param>
/// <param name="payment">Null for an outsider.</param>
internal sealed class Notice(Letterhead head, AuctionMember own, Notice.Part[] parts, SurvivorPayment? payment)
{
    /// <summary>A tier that is no more than this share of a contribution is what rounding leaves of the others.</summary>
    private const double Rounding = 1e-12;

    private bool IsUniform => head.Auction.Rules.Pricing == AuctionPricing.Uniform;

    public static IEnumerable<Letter> All(Letterhead head, LotTable table)
    {
        var payments = head.Waterfall.Survivors.ToDictionary(survivor => survivor.Name);
        ILookup<string, ClearedBid>[] bids = [.. head.Auction.Packages.Select(each => each.Bids.ToLookup(bid => bid.Bidder))];
        foreach ((int i, AuctionMember own) in head.Auction.Members.Index())
        {
            Part[] parts = [.. head.Auction.Packages.Zip(bids, (p, made) => new Part(p, p.Members[i], [.. made[own.Name]]))];
            yield return new Notice(head, own, parts, payments.GetValueOrDefault(own.Name)).Write(table);
        }
    }

    /// <summary>The survivors' notices where the book was traded flat.</summary>
    public static IEnumerable<Letter> WithoutAuction(Letterhead head)
    {
        const string Opening = "There was no auction, so the survivors pay in proportion to their contributions.";
        foreach (SurvivorPayment payment in head.Waterfall.Survivors)
        {
            Page page = head.Open("Notice of the result of a default", payment.Name)
                .Sentences([Opening, .. Payments(head, payment)])
                .Sentences(head.Status());
            yield return new Letter(payment.Name, "notice", page, Letter.Csv(Summary(head, payment.Name, null, payment)));
        }
    }

    private static Sheet Summary(Letterhead head, string name, AuctionMember? own, SurvivorPayment? payment) =>
        new(
            "summary",
            ["name", "date", "currency", "final", "lots", "paid", "contribution", "fromFund", "assessed"],
            [
                [
                    name,
                    head.Date,
                    head.Waterfall.Currency,
                    head.Waterfall.IsFinal,
                    (double)(own?.Lots ?? 0),
                    own?.Paid ?? 0,
                    payment?.Contribution ?? 0,
                    payment?.FromFund ?? 0,
                    payment?.Assessed ?? 0,
                ],
            ]
        );

    private static List<string> Payments(Letterhead head, SurvivorPayment? payment)
    {
        if (payment is null)
        {
            return ["You are not a clearing member, and bear none of the loss."];
        }

        (string pay, string are) = head.Waterfall.IsFinal ? ("pay", "are") : ("would pay", "would be");
        List<string> sentences =
        [
            $"You {pay} {(payment.FromFund > 0 ? head.Spell(payment.FromFund) : "nothing")} "
                + $"from your default fund contribution of {head.Spell(payment.Contribution)}.",
            payment.Assessed > 0 ? $"You {are} assessed a further {head.Spell(payment.Assessed)}." : "No assessment is due.",
        ];
        if (head.HasModelledContribution(payment.Name))
        {
            sentences.Add("The size of your contribution is a model's estimate, and not the amount on record.");
        }

        return sentences;
    }

    private Letter Write(LotTable table)
    {
        Column<Part>[] package = head.Package<Part>(part => part.Package.Name);
        Column<Part>[] winnings =
        [
            OfPart.Number("minimum", "Your minimum", CellKind.Count, part => part.Own.Minimum),
            OfPart.Number("lotsBid", "Lots bid for", CellKind.Count, part => part.LotsBid),
            OfPart.Number("lots", "Lots won", CellKind.Count, part => part.Own.Lots),
            OfPart.Money("pricePerLot", "For each lot", OwnPrice) with { Optional = true },
            OfPart.Money("paid", "You are paid", part => part.Own.Paid),
        ];
        Column<Part>[] tiers =
        [
            OfPart.Money("lotMargin", "Lot margin", part => part.Package.LotMargin),
            OfPart.Money("absent", "Absent", part => part.Own.Absent),
            OfPart.Money("junior", "Junior", part => part.Own.Junior),
            OfPart.Money("senior", "Senior", part => part.Own.Senior),
        ];
        Column<ClearedBid>[] bidColumns =
        [
            .. head.Package<ClearedBid>(bid => bid.Package),
            OfBid.Number("lots", "Lots", CellKind.Count, bid => bid.Lots),
            OfBid.Money("premium", "Premium", bid => bid.Premium),
            OfBid.Number("accepted", "Accepted", CellKind.Count, bid => bid.Accepted),
        ];
        ClearedBid[] bids = [.. parts.SelectMany(part => part.Bids)];
        LotTable.Line[] won = table.In(p => parts[p].Own.Lots);
        Page page = head.Open("Notice of the result of a default auction", own.Name)
            .Sentences([Winnings(), .. Payments(head, payment)])
            .Sentences(head.Status())
            .Table(Letterhead.Table("Your result", "packages.csv", [.. package, .. winnings], own.Invited ? parts : []))
            .Table(Letterhead.Table("Your bids", "bids.csv", bidColumns, bids));
        table.Show(page, "The positions that you take", won);
        if (payment is { Contribution: > 0 })
        {
            page.Table(Letterhead.Table("The tiers of your contribution", "packages.csv", [.. package, .. tiers], parts))
                .Sentences(Reasons(payment));
        }

        Column<Part>[] all = [.. package, .. winnings, .. tiers];
        return new Letter(
            own.Name,
            "notice",
            page,
            Letter.Csv(Summary(head, own.Name, own, payment)),
            Letter.Csv(all.Sheet("packages", parts)),
            Letter.Csv(bidColumns.Sheet("bids", bids)),
            table.Csv(won)
        );
    }

    /// <summary>Unless it is what the firm is paid, the highest accepted bid is only another's bid.</summary>
    private double? OwnPrice(Part part) => IsUniform && part.Own.Lots > 0 ? part.Package.PricePerLot : null;

    private string Winnings()
    {
        if (own.Lots == 0)
        {
            return !own.Invited ? "You were not asked to bid."
                : Array.Exists(parts, part => part.LotsBid > 0) ? "None of your bids was accepted."
                : "No bid was received from you.";
        }

        return $"You win {Words.Count(own.Lots, "lot")}, for which you {(own.Paid < 0 ? "pay" : "are paid")} "
            + $"{head.Spell(Math.Abs(own.Paid))}, at {(IsUniform ? "the price that every winner gets" : "your own bids")}.";
    }

    /// <summary>Why each tier is what it is. One is used up before the next, so the firm's payment is too.</summary>
    private List<string> Reasons(SurvivorPayment paid)
    {
        string Where(Predicate<Part> holds) =>
            parts.Length > 1 ? $"for {Words.List(Array.FindAll(parts, holds).Select(part => part.Package.Name!))}, " : "";
        List<string> sentences = ["The survivors' fund uses all absent parts first, then the junior, and then the senior."];
        double left = paid.FromFund;
        void Tier(string name, double amount, string reason)
        {
            double used = Math.Min(left, amount);
            left -= used;
            if (amount > Rounding * paid.Contribution)
            {
                sentences.Add($"- {name}: {Letterhead.Exact(amount)}, because {reason}. Used: {Letterhead.Exact(used)}.");
            }
        }

        string near = $"{Words.Number(head.Auction.Rules.SeniorWithin)} lot margins above";
        bool estimated = Array.Exists(parts, part => part.Package.Sold == 0 && part.LotsBid > 0);
        string price = "the highest accepted bid" + (estimated ? " (with none, the clearing house's estimate)" : "");
        Tier("Absent", own.Absent, $"{Where(part => part.Own.Absent > 0)}you bid for fewer lots than your minimum");
        Tier("Junior", own.Junior, $"{Where(part => part.Own.Junior > 0)}bids within your minimum were over {near} {price}");
        Tier(
            "Senior",
            own.Senior,
            own.Minimum == 0 ? "you had no minimum"
            : own.Absent + own.Junior > 0 ? "that much of your minimum was bid near enough to the price"
            : $"you bid for all of your minimum at no more than {near} {price}"
        );
        return sentences;
    }

    /// <summary>One firm's figures and bids in one package.</summary>
    internal sealed record Part(AuctionPackage Package, AuctionMember Own, ClearedBid[] Bids)
    {
        public long LotsBid => Bids.Sum(bid => (long)bid.Lots);
    }
}
