using System.Globalization;
using Closeout.Models;

namespace Closeout.Validation;

/// <summary>Checks what must hold among the participants of one exchange.</summary>
internal static class ExchangeRules
{
    /// <summary>Positions may miss zero by this share of their gross size, and clearing shares 1 by this much.</summary>
    private const double NettingTolerance = 1e-9;

    public static void Check(string path, Exchange exchange, Market market, ParticipantRules rules, ProblemList problems)
    {
        problems.Numbers(path, exchange, ModelNumbers.Exchange);
        problems.Numbers($"{path}.waterfall", exchange.Waterfall ?? new(), SettingsNumbers.ExchangeWaterfall);
        if (exchange.PriceImpact is { } impact)
        {
            problems.Known($"{path}.priceImpact.asset", impact.Asset, market.Assets, "asset");
            problems.Numbers($"{path}.priceImpact", impact, ModelNumbers.Impact);
        }

        if (exchange.Participants.IsEmpty)
        {
            problems.Add(path, $"{Words.Quote(exchange.Name)} has no participants. Give it 'participants' or 'positions'.");
            return;
        }

        var seen = new HashSet<string>();
        HashSet<string> members =
        [
            .. exchange
                .Participants.Where(participant => participant.ClearsThrough is null)
                .Select(participant => participant.Name),
        ];
        string among = $"the participants of {Words.Quote(exchange.Name)}";
        for (int i = 0; i < exchange.Participants.Length; i++)
        {
            string participantPath = $"{path}.participants[{i}]";
            rules.Check(participantPath, exchange.Participants[i], seen, among);
            CheckClient(participantPath, exchange.Participants[i], exchange, members, problems);
        }

        CheckObserved(path, exchange, market, problems);
    }

    private static void CheckClient(
        string path,
        Participant client,
        Exchange exchange,
        HashSet<string> members,
        ProblemList problems
    )
    {
        if (client.ClearsThrough is not null && client.PostedContribution is not null)
        {
            problems.Add(
                $"{path}.fundContribution",
                $"{Words.Quote(client.Name)} is a client, and only members contribute to the fund. Remove this."
            );
        }

        path += ".clearsThrough";
        if (client.ClearsThrough is BestClearing && members.Count == 0)
        {
            problems.Add(path, $"{Words.Quote(exchange.Name)} has no clearing member to choose. Add one.");
        }

        if (client.ClearsThrough is not FixedClearing clearing)
        {
            return;
        }

        var seen = new HashSet<string>();
        bool sound = true;
        foreach (ClearingShare share in clearing.Shares)
        {
            string sharePath = $"{path}.{share.Member}";
            if (!problems.Within(sharePath, share.Share, Bounds.Fraction))
            {
                sound = false;
            }

            bool named = problems.NewName(sharePath, share.Member, seen, "the members that it clears through");
            if (named && !members.Contains(share.Member))
            {
                string reason = exchange.Participants.Any(other => other.Name == share.Member)
                    ? "a client, not a clearing member,"
                    : "not a clearing member";
                problems.Add(
                    sharePath,
                    $"{Words.Quote(client.Name)} clears through {Words.Quote(share.Member)}, "
                        + $"which is {reason} of {Words.Quote(exchange.Name)}. "
                        + Words.Suggest(share.Member, members)
                );
            }
        }

        double sum = clearing.Shares.Sum(share => share.Share);
        if (sound && Math.Abs(sum - 1) > NettingTolerance)
        {
            problems.Add(
                path,
                $"the shares of {Words.Quote(client.Name)} add up to {sum.ToString("G12", CultureInfo.InvariantCulture)}. "
                    + "Make them add up to 1."
            );
        }
    }

    private static void CheckObserved(string path, Exchange exchange, Market market, ProblemList problems)
    {
        ObservedPosition[] observed =
        [
            .. exchange.Participants.Select(participant => participant.Exposure).OfType<ObservedPosition>(),
        ];
        string[] others =
        [
            .. exchange.Participants.Where(p => p.Exposure is Receivable or OtcBook).Select(participant => participant.Name),
        ];
        if (observed.Length > 0 && others.Length > 0)
        {
            problems.Add(
                path,
                $"{Words.Quote(exchange.Name)} mixes observed positions with the receivables of {Words.List(others)}, "
                    + "so the observed ones "
                    + "would not be its equilibrium. Give every participant a position, or none."
            );
        }
        else if (!exchange.Price.IsEmpty && others.Length > 0)
        {
            problems.Add(
                $"{path}.price",
                "with receivables, the price comes from the equilibrium. Remove it, or give observed positions."
            );
        }
        else if (!exchange.Price.IsEmpty)
        {
            problems.Vector($"{path}.price", exchange.Price, market.Assets.Length);
        }

        if (
            observed.Length < exchange.Participants.Length
            || observed.Any(each => each.Units?.Length != market.Assets.Length)
        )
        {
            return;
        }

        var net = new double[market.Assets.Length];
        var gross = new double[net.Length];
        Array.ForEach(observed, each => each.Units!.AddTo(net, gross));
        List<int> off = [.. Enumerable.Range(0, net.Length).Where(j => Math.Abs(net[j]) > NettingTolerance * gross[j])];
        if (off.Count > 0)
        {
            IEnumerable<string> gaps = off.Select(j => $"{Words.Quote(market.Assets[j])} adds up to {Words.Number(net[j])}");
            problems.Add(
                $"{path}.positions",
                $"positions on {Words.Quote(exchange.Name)} must net to zero, but {string.Join(", ", gaps.Take(8))}"
                    + $"{(off.Count > 8 ? $", and {Words.Count(off.Count - 8)} more assets are off" : "")}. Correct them, "
                    + "or if they cover only part of the market, "
                    + "name a \"restOfMarket\" participant to take the other side."
            );
        }
    }
}
