using Closeout.Models;

namespace Closeout.Validation;

/// <summary>Checks a model's strategies.</summary>
internal sealed class StrategyRules(Model model, ProblemList problems)
{
    private const double SliceTolerance = 1e-9;

    private int AssetCount => model.Market.Assets.Length;

    public void Check()
    {
        var seen = new HashSet<string>();
        for (int s = 0; s < model.Strategies.Length; s++)
        {
            string path = $"strategies[{s}]";
            Strategy strategy = model.Strategies[s];
            problems.NewName($"{path}.name", strategy.Name, seen, "the strategies");
            if (!Enum.IsDefined(strategy.Type))
            {
                problems.Add($"{path}.type", "this is not a type of strategy.");
                continue;
            }

            Only(
                path,
                "liquidated",
                !strategy.Liquidated.IsEmpty,
                strategy.Type == StrategyType.Partial,
                "only a 'partial' strategy sells a fraction"
            );
            Only(
                path,
                "slices",
                !strategy.Slices.IsEmpty,
                strategy.Type == StrategyType.Mixed,
                "only a 'mixed' strategy has slices"
            );
            problems.Numbers(path, strategy, ModelNumbers.Strategy);
            if (model.Exchanges.Any(exchange => exchange.Name == model.Default.Exchange))
            {
                BidRules.CheckBidders(path, strategy.Bidders, model, problems);
            }

            if (strategy.Type == StrategyType.Partial)
            {
                CheckFraction($"{path}.liquidated", strategy.Liquidated);
            }

            if (strategy.Type != StrategyType.Mixed)
            {
                CheckVenue(path, strategy.Type, strategy.On, strategy.Invite);
                continue;
            }

            Only(path, "on", strategy.On is not null, false, "a 'mixed' strategy names a venue in each slice");
            Only(path, "invite", !strategy.Invite.IsEmpty, false, "a 'mixed' strategy invites in each slice");
            CheckSlices($"{path}.slices", strategy.Slices, strategy.Lots is not null);
        }
    }

    private void Only(string path, string key, bool given, bool allowed, string reason)
    {
        if (given && !allowed)
        {
            problems.Add($"{path}.{key}", $"{reason}. Remove '{key}', or change the type.");
        }
    }

    private bool CheckFraction(string path, ImmutableArray<double> fraction)
    {
        int count = fraction.IsDefault ? 0 : fraction.Length;
        if (count != 1 && count != AssetCount)
        {
            problems.Add(
                path,
                $"expected one fraction, or one for each of the {Words.Count(AssetCount, "asset")}, but found {count}."
            );
            return false;
        }

        for (int j = 0; j < count; j++)
        {
            if (!problems.Within(count == 1 ? path : $"{path}[{j}]", fraction[j], Bounds.Fraction))
            {
                return false;
            }
        }

        return true;
    }

    private void CheckVenue(string path, StrategyType type, string? on, ImmutableArray<string> invite)
    {
        if (on is not null && problems.Known($"{path}.on", on, model.Exchanges.Select(exchange => exchange.Name), "exchange"))
        {
            bool away = on != model.Default.Exchange;
            Only(path, "on", away, type != StrategyType.Auction, "an auction is among the home exchange's members");
        }

        Only(
            path,
            "invite",
            !invite.IsEmpty,
            type != StrategyType.Auction,
            "an auction trades nothing, and names outsiders among its 'bidders'"
        );
        var seen = new HashSet<string>();
        for (int i = 0; i < invite.Length; i++)
        {
            if (problems.NewName($"{path}.invite[{i}]", invite[i], seen, "those invited"))
            {
                problems.Known($"{path}.invite[{i}]", invite[i], model.Outsiders.Select(outsider => outsider.Name), "outsider");
            }
        }
    }

    private void CheckSlices(string path, ImmutableArray<Slice> slices, bool inLots)
    {
        bool sound = problems.AtMost(path, slices.Length, Limits.Strategies, "slice", "Join those of one type and venue.");
        var venues = new Dictionary<string, string>();
        for (int i = 0; i < slices.Length; i++)
        {
            Slice slice = slices[i];
            if (
                slice.Type is not (StrategyType.Liquidate or StrategyType.Hedge or StrategyType.Replicate or StrategyType.Auction)
            )
            {
                problems.Add(
                    $"{path}[{i}].type",
                    "a slice is 'liquidate', 'hedge', 'replicate' or 'auction'. For a partial one, use two slices."
                );
            }

            if (!CheckFraction($"{path}[{i}].fraction", slice.Fraction))
            {
                sound = false;
            }

            CheckVenue($"{path}[{i}]", slice.Type, slice.On, slice.Invite);
            string venue = slice.On ?? model.Default.Exchange;
            foreach (string guest in slice.Invite)
            {
                if (!venues.TryAdd(guest ?? "", venue) && venues[guest ?? ""] != venue)
                {
                    problems.Add(
                        $"{path}[{i}].invite",
                        $"{Words.Quote(guest)} is invited to two exchanges, and has one receivable to hedge. Invite it to one."
                    );
                }
            }
        }

        if (sound)
        {
            CheckSlicesAddUp(path, slices);
        }

        if (
            model.Conventions == Conventions.Published
            && !inLots
            && slices.Any(slice => slice.Type == StrategyType.Auction)
            && slices.Any(slice => slice.Type is StrategyType.Hedge or StrategyType.Replicate)
        )
        {
            problems.Add(
                path,
                "under the published conventions a hedging clearing house auctions nothing. Remove the auction slice, "
                    + "or use the standard conventions."
            );
        }
    }

    private void CheckSlicesAddUp(string path, ImmutableArray<Slice> slices)
    {
        int fractions = slices.Any(slice => slice.Fraction.Length > 1) ? AssetCount : 1;
        for (int j = 0; j < fractions; j++)
        {
            double sum = slices.Sum(slice => slice.Fraction[slice.Fraction.Length == 1 ? 0 : j]);
            if (Math.Abs(sum - 1) > SliceTolerance)
            {
                problems.Add(
                    path,
                    $"the slices' fractions of {Words.Quote(model.Market.Assets[j])} add up to {Words.Number(sum)}. "
                        + "Make them add up to 1."
                );
                return;
            }
        }
    }
}
