using Closeout.Models;

namespace Closeout.Validation;

/// <summary>Checks who may bid in an auction, and the bids that were received.</summary>
internal static class BidRules
{
    private const int FewestBidders = 2;

    /// <summary>An auction's bidders, whoever defaults. The model's home exchange must exist.</summary>
    public static void CheckBidders(string path, ImmutableArray<string> bidders, Model model, ProblemList problems)
    {
        if (bidders.IsDefaultOrEmpty)
        {
            return;
        }

        if (bidders.Length < FewestBidders)
        {
            problems.Add(
                $"{path}.bidders",
                "a single bidder has no rival to set its price. Name at least two, or leave 'bidders' out."
            );
        }

        var seen = new HashSet<string>();
        Dictionary<string, Participant> known = Known(model);
        for (int i = 0; i < bidders.Length; i++)
        {
            if (problems.NewName($"{path}.bidders[{i}]", bidders[i], seen, "the bidders"))
            {
                CheckEligible($"{path}.bidders[{i}]", bidders[i], known, model, problems);
            }
        }
    }

    /// <summary>That an auction's bidders survive the model's default, and that enough do.</summary>
    public static void CheckSurvive(string path, int? lots, ImmutableArray<string> bidders, Model model, ProblemList problems)
    {
        if (!bidders.IsDefaultOrEmpty)
        {
            for (int i = 0; i < bidders.Length; i++)
            {
                CheckSurvives($"{path}.bidders[{i}]", bidders[i], model, problems);
            }
        }
        else if (lots is not null && Survivors(model) is [string only])
        {
            problems.Add(
                $"{path}.lots",
                $"only {Words.Quote(only)} survives, and a single bidder has no rival to set its price. "
                    + "Name it and an outsider in 'bidders', or do without the auction in lots."
            );
        }
    }

    /// <summary>Bids received for a valid strategy. Their paths are <c>bids[0].bidder</c> and so on.</summary>
    public static void Require(Model model, Strategy strategy, IReadOnlyList<Bid> bids)
    {
        var problems = new ProblemList();
        Dictionary<string, Participant> known = Known(model);
        HashSet<string> invited = [.. strategy.Bidders.IsDefaultOrEmpty ? Survivors(model) : [.. strategy.Bidders]];
        for (int i = 0; i < bids.Count; i++)
        {
            string path = $"bids[{i}].bidder";
            string name = bids[i].Bidder ?? "";
            if (
                !invited.Contains(name)
                && CheckEligible(path, name, known, model, problems)
                && CheckSurvives(path, name, model, problems)
            )
            {
                problems.Add(
                    path,
                    $"{Words.Quote(name)} is not invited to bid in {Words.Quote(strategy.Name)}. "
                        + "Add it to that strategy's 'bidders', or remove its bid."
                );
            }

            problems.Check(bids[i].Lots >= 1, $"bids[{i}].lots", bids[i].Lots, "a whole number of lots, 1 or more");
            problems.Within($"bids[{i}].premium", bids[i].Premium, Bounds.Any);
        }

        problems.ThrowIfAny();
    }

    private static string[] Survivors(Model model) =>
        [
            .. model
                .Home.Participants.Where(each => each.ClearsThrough is null)
                .Select(each => each.Name)
                .Except(model.Default.Members),
        ];

    private static Dictionary<string, Participant> Known(Model model) =>
        model.Home.Participants.Concat(model.Outsiders).DistinctBy(each => each.Name ?? "").ToDictionary(each => each.Name ?? "");

    private static bool CheckEligible(
        string path,
        string name,
        Dictionary<string, Participant> known,
        Model model,
        ProblemList problems
    )
    {
        if (!known.TryGetValue(name, out Participant? bidder))
        {
            return problems.Known(path, name, known.Keys, $"member of {Words.Quote(model.Default.Exchange)} or outsider");
        }

        if (bidder.ClearsThrough is not null)
        {
            return problems.Add(
                path,
                $"{Words.Quote(name)} is a client, and only clearing members and outsiders bid. Name its member."
            );
        }

        return true;
    }

    private static bool CheckSurvives(string path, string name, Model model, ProblemList problems)
    {
        if (model.Default.Members.Contains(name))
        {
            return problems.Add(path, $"{Words.Quote(name)} has defaulted, and cannot bid. Remove it.");
        }

        return true;
    }
}
