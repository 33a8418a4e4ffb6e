using Closeout.Models;

namespace Closeout.Validation;

/// <summary>
/// Finds the parts that a program has left null or default, so that no other rule meets one. An optional list cannot be unset,
/// since its record takes that for empty. Exposures and lists of numbers have rules of their own.
/// </summary>
internal sealed class UnsetRules(ProblemList problems)
{
    public bool Check(Model model)
    {
        int known = problems.Count;
        if (IsSet("market", model.Market))
        {
            Each("market.assets", model.Market.Assets);
            Each("market.contracts", model.Market.Contracts);
            Each("market.underlyings", model.Market.OwnUnderlyings);
        }

        Each("exchanges", model.Exchanges, Check);
        Each("outsiders", model.Outsiders, Check);
        Each("strategies", model.Strategies, Check);
        IsSet("ccp.risk", model.CcpRisk);
        if (IsSet("auction", model.Auction))
        {
            Each("auction.reserves", model.Auction.Reserves);
        }

        if (IsSet("default", model.Default))
        {
            IsSet("default.exchange", model.Default.Exchange);
            Each("default.members", model.Default.Members.OrEmpty());
            Each("default.fills", model.Default.Fills);
        }

        if (IsSet("waterfall", model.Waterfall))
        {
            Each("waterfall.scenarios", model.Waterfall.Scenarios, Check);
            Each("waterfall.ownMoves", model.Waterfall.OwnMoves);
        }

        if (IsSet("plan", model.Plan))
        {
            Each("plan.bidders", model.Plan.Bidders);
            Each("plan.trade", model.Plan.Trade);
        }

        return problems.Count == known;
    }

    private void Check(string path, Exchange exchange)
    {
        IsSet($"{path}.name", exchange.Name);
        Each($"{path}.participants", exchange.Participants, Check);
        if (exchange.PriceImpact is { } impact)
        {
            IsSet($"{path}.priceImpact.asset", impact.Asset);
        }
    }

    private void Check(string path, Participant participant)
    {
        IsSet($"{path}.name", participant.Name);
        IsSet($"{path}.risk", participant.Risk);
        if (participant.Exposure is OtcBook book)
        {
            Each($"{path}.otc", book.Counterparties, Check);
        }

        if (participant.ClearsThrough is FixedClearing clearing)
        {
            Each($"{path}.clearsThrough", clearing.Shares, (at, share) => IsSet($"{at}.member", share.Member));
        }
    }

    private void Check(string path, OtcCounterparty counterparty) => IsSet($"{path}.name", counterparty.Name);

    private void Check(string path, StressScenario stress)
    {
        IsSet($"{path}.name", stress.Name);
        Each($"{path}.ownMoves", stress.OwnMoves);
    }

    private void Check(string path, Strategy strategy)
    {
        IsSet($"{path}.name", strategy.Name);
        Each($"{path}.invite", strategy.Invite);
        Each($"{path}.bidders", strategy.Bidders);
        Each($"{path}.slices", strategy.Slices, (at, slice) => Each($"{at}.invite", slice.Invite));
    }

    private void Each<T>(string path, ImmutableArray<T> items, Action<string, T>? check = null)
        where T : class
    {
        if (items.IsDefault)
        {
            Unset(path);
            return;
        }

        for (int i = 0; i < items.Length; i++)
        {
            if (items[i] is null)
            {
                Unset($"{path}[{i}]");
            }
            else
            {
                check?.Invoke($"{path}[{i}]", items[i]);
            }
        }
    }

    private bool IsSet(string path, object? part) => part is not null || Unset(path);

    private bool Unset(string path) => problems.Add(path, "this is not set. Give it a value.");
}
