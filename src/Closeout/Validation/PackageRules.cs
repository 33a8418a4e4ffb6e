using Closeout.Models;

namespace Closeout.Validation;

/// <summary>Checks the packages that an auction sells apart, their reserves, and the package that each bid names.</summary>
internal static class PackageRules
{
    private const string SetTheKey = "Set 'auction.packages' to true";

    public static void Check(Model model, ProblemList problems)
    {
        if (!model.Auction.Packages)
        {
            if (!model.Auction.Reserves.IsEmpty)
            {
                const string Text = $"this is by package, and the book is sold as one. {SetTheKey}, or give one number.";
                problems.Add("auction.reserve", Text);
            }

            return;
        }

        if (Names(model.Market, problems) is not { } names)
        {
            return;
        }

        var seen = new HashSet<string>();
        foreach (PackageReserve reserve in model.Auction.Reserves)
        {
            string path = $"auction.reserve.{reserve.Package}";
            _ = problems.Known(path, reserve.Package, names, "package")
                && problems.NewName(path, reserve.Package, seen, "the reserves")
                && problems.Within(path, reserve.Reserve, Bounds.Any);
        }
    }

    /// <summary>That each bid is for one of the packages on sale. Without packages there is one, whose name is null.</summary>
    public static void Require(Model model, string?[] onSale, IReadOnlyList<Bid> bids)
    {
        var problems = new ProblemList();
        string[] names = [.. onSale.OfType<string>()];
        HashSet<string?> known = [.. model.Market.Contracts.Select(contract => contract.Package)];

        // A bidder's later bids for the same package have the same fault.
        foreach ((int i, Bid bid) in bids.Index().DistinctBy(each => (each.Item.Bidder, each.Item.Package)))
        {
            string path = $"bids[{i}].package";
            if (bid.Package is null ? onSale.Length == 1 : names.Contains(bid.Package))
            {
                continue;
            }

            if (bid.Package is null)
            {
                problems.Add(path, $"this bid names no package. Give one of {Words.List(names, "or")}, in the column 'package'.");
            }
            else if (names.Length == 0)
            {
                string text = $"this bid is for the package {Words.Quote(bid.Package)}, and the book is sold as one.";
                problems.Add(path, $"{text} {SetTheKey}, or remove the column.");
            }
            else if (known.Contains(bid.Package))
            {
                string text = $"nothing of {Words.Quote(bid.Package)} is left to sell.";
                problems.Add(path, $"{text} Remove this bid, or make it for {Words.List(names, "or")}.");
            }
            else
            {
                problems.Known(path, bid.Package, names, "package");
            }
        }

        problems.ThrowIfAny();
    }

    /// <summary>The packages' names. Null if they have a fault.</summary>
    private static HashSet<string>? Names(Market market, ProblemList problems)
    {
        int[] unnamed =
        [
            .. market.Contracts.Index().Where(each => string.IsNullOrWhiteSpace(each.Item.Package)).Select(each => each.Index),
        ];
        if (unnamed.Length == market.Contracts.Length)
        {
            const string Cure = "Give the contracts table a column 'package' that names each one's group, or remove this key.";
            problems.Add("auction.packages", $"no contract names its package. {Cure}");
            return null;
        }

        if (unnamed is [int first, ..])
        {
            string others = unnamed.Length > 1 ? $", like {Words.Count(unnamed.Length - 1, "other contract")}" : "";
            problems.Add(
                $"market.contracts[{first}].package",
                $"{Words.Quote(market.Assets.ElementAtOrDefault(first))} has no package{others}. "
                    + "With 'auction.packages', every contract needs one: name its group."
            );
            return null;
        }

        HashSet<string> names = [.. market.Contracts.Select(contract => contract.Package!)];
        return problems.AtMost("auction.packages", names.Count, Limits.Packages, "package", "Merge some.") ? names : null;
    }
}
