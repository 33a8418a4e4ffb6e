using Closeout.Credit;
using Closeout.Equilibria;
using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Steps;
using Closeout.Strategies;
using Closeout.Waterfalls;

namespace Closeout.Pricing;

/// <summary>Everything about a result that must not pass in silence.</summary>
internal static class ResultWarnings
{
    /// <summary>A hedge whose spreads are this many times those of the book that it covers gets a warning.</summary>
    private const double WildHedge = 3;

    private static readonly (Func<Equilibrium, bool> Applies, WarningCode Code, string Text)[] OfEquilibrium =
    [
        (equilibrium => !equilibrium.Converged, WarningCode.NotConverged, "did not converge: do not rely on its costs"),
        (
            equilibrium => !equilibrium.PositionsUnique,
            WarningCode.NotUnique,
            "has positions that may not be unique: the market cost holds, but who pays it, and any credit cost, "
                + "is one case among many"
        ),
        (
            equilibrium => !equilibrium.PriceUnique,
            WarningCode.NotUnique,
            "has a price that may not be unique: the one shown lies inside a range that all clear the market"
        ),
    ];

    private static Warning TooManyAccounts =>
        new(
            WarningCode.SearchIncomplete,
            $"With more than {AccountSets.MaxExhaustive} accounts, not every set of them is tried: "
                + "the stress is the worst that a search found, and a worse one may exist."
        );

    /// <summary>Each warning once, in order.</summary>
    public static ImmutableArray<Warning> Distinct(IEnumerable<Warning> warnings) =>
        [.. warnings.DistinctBy(warning => warning.Text)];

    /// <summary>What is known once the market is fitted.</summary>
    public static List<Warning> OfMarket(PreparedModel prepared)
    {
        List<Warning> warnings = [.. prepared.Warnings];
        foreach (FittedExchange exchange in prepared.Market.Exchanges)
        {
            foreach ((Func<Equilibrium, bool> applies, WarningCode code, string text) in OfEquilibrium)
            {
                if (applies(exchange.Before))
                {
                    warnings.Add(new(code, $"The equilibrium on {Words.Quote(exchange.Name)} before the default {text}."));
                }
            }
        }

        return warnings;
    }

    /// <summary>What holds whoever defaults.</summary>
    public static List<Warning> OfModel(PreparedModel prepared, Worker worker)
    {
        List<Warning> warnings = OfMarket(prepared);
        if (prepared.Clearing(worker) is not { } clearing)
        {
            string[] choosers =
            [
                .. prepared
                    .Market.Model.Exchanges.SelectMany(exchange => exchange.Participants)
                    .Where(participant => participant.ClearsThrough is BestClearing)
                    .Select(participant => participant.Name),
            ];
            if (choosers.Length > 0)
            {
                string text =
                    $"No clearing member is chosen for {Words.List(choosers)}: the choice rests on credit cost, "
                    + "which this run does not include.";
                warnings.Add(new(WarningCode.NeedsCredit, text));
            }

            return warnings;
        }

        if (!clearing.Settled)
        {
            const string Text =
                "Clients that clear through the best member were still changing members when the search stopped: "
                + "their choices are the last ones made.";
            warnings.Add(new(WarningCode.SearchIncomplete, Text));
        }

        AddImprecise(warnings, "The choice of clearing members", clearing.WorstRelativeError, prepared.Engine!.Network.Settings);
        return warnings;
    }

    public static IEnumerable<Warning> OfStress(DefaultStress stress)
    {
        if (stress.Default.AssumesPorting)
        {
            const string Text =
                "The defaulters' clients are taken to be ported, so their positions are in no loss. To close them out too, add "
                + "--porting none. To confirm the assumption, write \"porting\": \"all\" under \"default\".";
            yield return new(WarningCode.PortingAssumed, Text);
        }

        if (stress.Default.FailedClients is [_, ..] clients)
        {
            string text =
                $"As a client, {Words.List(clients)} trades no more. What it holds through a surviving member stays there, "
                + "and that member's loss on it is in no waterfall.";
            yield return new(WarningCode.FailedClient, text);
        }

        bool pooled = stress.Default.IsPooled || stress.Path is [{ Pooled: not null }, ..];
        if (stress.Default.Accounts.Length > 1 && pooled && stress.Default.UnderWay is not { BorneApart: true })
        {
            const string Pooled =
                "the accounts are pooled before any has borne its own move, so one's gain can meet another's loss.";
            string text = stress.Default.UnderWay is null
                ? $"With no delay, {Pooled} Give the plan a 'delay' to keep them apart at first."
                : $"With no marks before the first fill, {Pooled} Give any earlier day's marks to keep them apart at first.";
            yield return new(WarningCode.AccountsPooled, text);
        }

        if (!stress.Moves.Exhaustive)
        {
            yield return TooManyAccounts;
        }
    }

    /// <summary>What the waterfalls of several clearing houses under one move rest on.</summary>
    public static IEnumerable<Warning> OfGroup(DefaultStress stress)
    {
        DefaultCase[] elsewhere = stress.Default.Elsewhere;
        if (elsewhere.Length > 0 && stress.Default.UnderWay is not null)
        {
            string text =
                $"The fills are those on {Words.Quote(stress.Default.Home.Name)} alone. The books on "
                + $"{Words.List(elsewhere.Select(other => other.Home.Name))} are taken to be held up to the last marks, and sold "
                + "then. A price with no mark stays.";
            yield return new(WarningCode.TradesElsewhere, text);
        }

        int accounts = stress.Default.Accounts.Length + elsewhere.Sum(other => other.Accounts.Length);
        if (elsewhere.Length > 0 && !StressMoves.TriesEverySet(stress.Test, stress.Path, accounts))
        {
            yield return TooManyAccounts;
        }
    }

    public static IEnumerable<Warning> OfUnconverged(IEnumerable<House> others) =>
        from other in others
        where !other.Converged
        let name = Words.Quote(other.Stress.Default.Home.Name)
        select new Warning(WarningCode.NotConverged, $"The liquidation on {name} did not converge: do not rely on its cash.");

    public static List<Warning> OfEquilibria(PricedDefault priced)
    {
        var warnings = new List<Warning>();
        foreach ((Func<Equilibrium, bool> applies, WarningCode code, string text) in OfEquilibrium)
        {
            PricedStrategy[] affected = Array.FindAll(
                [.. priced.Elsewhere, .. priced.Strategies],
                strategy => Array.Exists(strategy.Trades, trade => applies(trade.After))
            );
            if (affected.Length > 0)
            {
                warnings.Add(
                    new(code, $"The equilibrium after {Words.List(affected.Select(strategy => strategy.Name))} {text}.")
                );
            }
        }

        return warnings;
    }

    public static List<Warning> OfDefault(PricedDefault priced)
    {
        List<Warning> warnings = OfEquilibria(priced);
        FittedMarket market = priced.Start.Market;
        string[] fine = [.. priced.Strategies.Where(each => HedgesTooFinely(each, market)).Select(each => each.Name)];
        if (fine.Length > 0)
        {
            string text =
                $"The hedge of {Words.List(fine)} shapes the loss in each scenario with large positions that nearly cancel. "
                + "Market cost takes no account of their spreads, but cash does. Use 'replicate', or the plan.";
            warnings.Add(new(WarningCode.NotUnique, text));
        }

        foreach (PricedStrategy strategy in priced.Strategies)
        {
            if (LacksBidders(strategy, priced.Default))
            {
                string text =
                    $"Defaults leave {Words.Quote(strategy.Name)} fewer than two of its bidders. "
                    + "One alone is paid its highest bid, "
                    + "and with none, every surviving member bids.";
                warnings.Add(new(WarningCode.FewBidders, text));
            }
        }

        if (priced.Batch is not { } batch)
        {
            return warnings;
        }

        AddImprecise(warnings, "The simulation", batch.Sampling.WorstRelativeError, batch.Network.Settings);
        if (FundedByCapital(batch) is { Length: > 0 } funded)
        {
            string text =
                $"For {Words.List(funded)}, more tail risk lowers total XVA: "
                + "FVA is positive and the default probability is above "
                + "the hurdle rate, so capital saves more funding than it costs. That is the paper's formula.";
            warnings.Add(new(WarningCode.FundedByCapital, text));
        }

        foreach (PricedStrategy strategy in priced.Strategies)
        {
            int rough = strategy.Takers.Count(taker => taker.Trial.IsRough);
            if (rough > 0)
            {
                string text =
                    $"For {Words.Quote(strategy.Name)}, {rough} of {strategy.Takers.Length} takers were ruled out by a "
                    + "short simulation. "
                    + "Each shows its own standard error; only the leaders were simulated to the precision asked.";
                warnings.Add(new(WarningCode.TakersScreened, text));
            }
        }

        return warnings;
    }

    /// <summary>
    /// A chain of options can replicate almost any payoff, so a hedge that is not the book's opposite may be wild.
    /// </summary>
    private static bool HedgesTooFinely(PricedStrategy priced, FittedMarket market) =>
        market.Law is ScenarioLaw { IsChain: true }
        && Array.Exists(
            priced.Trades,
            each => each.Plan.CcpOptimises && market.HalfSpread(each.CcpPosition) > WildHedge * market.HalfSpread(each.Covered)
        );

    /// <summary>Validation rules this out for the model's own default, but not for those of a sweep or a search.</summary>
    private static bool LacksBidders(PricedStrategy priced, DefaultCase @default) =>
        priced.Strategy.Bidders.IsEmpty
            ? priced.Step<LotAuction>()?.Bidders.Length == 1
            : priced.Ledger.Auctions && priced.Strategy.Bidders.Except(@default.Names).Count() < 2;

    /// <summary>A unit of capital costs h/(1 + h) in KVA and saves γ/(1 + γ) in FVA. Paper, equations (D.5) and (D.7).</summary>
    private static string[] FundedByCapital(XvaBatch batch)
    {
        Network network = batch.Network;
        return
        [
            .. network
                .Firms.Where(firm => network[firm].DefaultProbability > network.Settings.HurdleRate)
                .Where(firm => batch.Handles.Any(handle => handle.Sheet[firm]?.Fva > 0))
                .Select(firm => network[firm].Name),
        ];
    }

    private static void AddImprecise(List<Warning> warnings, string subject, double error, CreditSettings settings)
    {
        if (error > settings.Precision)
        {
            string text =
                $"{subject} stopped at the cap of {Words.Count(settings.MaxPaths)} paths with a relative standard error of "
                + $"{Words.Percent(error)}, "
                + $"above the precision of {Words.Percent(settings.Precision)}. Raise credit.maxPaths, "
                + "or accept the errors shown.";
            warnings.Add(new(WarningCode.Imprecise, text));
        }
    }
}
