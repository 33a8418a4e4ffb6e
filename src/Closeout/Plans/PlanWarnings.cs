using Closeout.Equilibria;
using Closeout.Markets;
using Closeout.Models;
using Closeout.Pricing;
using Closeout.Strategies;

namespace Closeout.Plans;

/// <summary>Everything about a plan that must not pass in silence.</summary>
internal static class PlanWarnings
{
    /// <summary>What holds whoever defaults.</summary>
    public static List<Warning> OfMarket(PreparedModel prepared)
    {
        List<Warning> warnings = ResultWarnings.OfMarket(prepared);

        // A plan uses none of the model's strategies.
        warnings.RemoveAll(warning => warning.Code == WarningCode.NeedsCredit);
        if (prepared.Market.Law is ScenarioLaw)
        {
            const string Text =
                "The plan takes the scenarios as a normal law with their covariance, for its risk, "
                + "its impact and its bidders' cost. "
                + "Only the stress and the bids use the scenarios themselves, so its hedges take no aim at a tail.";
            warnings.Add(new(WarningCode.NormalApproximation, Text));
        }

        return warnings;
    }

    public static IEnumerable<Warning> Unproven(IEnumerable<SolvedPlan> solved) =>
        from plan in solved.Distinct()
        where plan.Status != SolveStatus.Converged
        select new Warning(
            WarningCode.NotConverged,
            $"The plan over {Words.Count(plan.Schedule.Trades.Length, "day")} is not proven the best: "
                + $"its objective of {Words.Number(plan.Schedule.Objective)} may be up to {Words.Number(plan.Gap)} too high."
        );

    /// <summary>Another clearing house sells what it is long of, and buys what it is short of.</summary>
    public static IEnumerable<Warning> OfSameSide(PlanBook book, Schedule schedule, DefaultCase @default, Market market)
    {
        foreach (DefaultCase other in @default.Elsewhere)
        {
            double Alongside(int k) =>
                -Math.Sign(other.Book.Units[book.Contracts[k]]) * (schedule.Holdings[^1][k] - book.Positions[k]);

            // The dearest come first, since a long list is cut short.
            string[] names =
            [
                .. Enumerable
                    .Range(0, book.Contracts.Length)
                    .Where(k => Alongside(k) >= market.Contracts[book.Contracts[k]].Multiplier / 2)
                    .OrderByDescending(k => schedule.Trades.Sum(day => book.Costs[k].Of(day[k])))
                    .Select(k => market.Assets[book.Contracts[k]]),
            ];
            if (names.Length > 0)
            {
                string text =
                    $"The liquidation on {Words.Quote(other.Home.Name)} trades {Words.List(names)} on the same side as the plan. "
                    + "The plan takes no account of that, so those trades may cost more.";
                yield return new(WarningCode.TradesElsewhere, text);
            }
        }
    }

    public static IEnumerable<Warning> OfOrders(ChosenPlan plan, ImmutableArray<PackageItem> package, PlanSettings settings)
    {
        if (plan.IsRounded)
        {
            string text =
                $"Rounding to whole contracts moves the cash from {Words.Number(plan.Exact.Ledger.CashCost)} to "
                + $"{Words.Number(plan.Followed.Ledger.CashCost)}, so every figure is that of the orders.";
            yield return new(WarningCode.OrdersRounded, text);
        }

        if (!settings.Auction && !package.IsEmpty)
        {
            string text =
                $"In whole contracts, the orders leave part of {Words.List(package.Select(item => item.Asset))}: "
                + "a position or a cap is not a whole number. The package lists what is left.";
            yield return new(WarningCode.NotFlat, text);
        }
    }
}
