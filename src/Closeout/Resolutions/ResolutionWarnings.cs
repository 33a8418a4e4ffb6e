using Closeout.Credit;
using Closeout.Equilibria;
using Closeout.Models;
using Closeout.Strategies;

namespace Closeout.Resolutions;

/// <summary>Everything about a result that must not pass in silence.</summary>
internal static class ResolutionWarnings
{
    private static readonly (Func<Equilibrium, bool> Applies, string Text)[] Doubts =
    [
        (equilibrium => !equilibrium.Converged, "did not converge: read its residuals before relying on any cost"),
        (
            equilibrium => !equilibrium.PositionsUnique,
            "has positions that may not be unique: the market cost holds, but who pays it, and any credit cost, is one case among many"
        ),
        (
            equilibrium => !equilibrium.PriceUnique,
            "has a price that may not be unique: the one shown lies inside a range that all clear the market"
        ),
    ];

    /// <summary>What holds whoever defaults.</summary>
    public static IEnumerable<string> OfModel(PreparedModel prepared)
    {
        List<string> warnings = [.. prepared.Warnings];
        foreach (FittedExchange exchange in prepared.Market.Exchanges)
        {
            warnings.AddRange(
                Doubts
                    .Where(doubt => doubt.Applies(exchange.Before))
                    .Select(doubt => $"The equilibrium on {Words.Quote(exchange.Name)} before the default {doubt.Text}.")
            );
        }

        if (prepared.Clearing is not { } clearing)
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
                warnings.Add(
                    $"No clearing member is chosen for {Words.List(choosers)}: the choice rests on credit cost, which this run does not include."
                );
            }

            return warnings;
        }

        if (!clearing.Settled)
        {
            warnings.Add(
                "Clients that clear through the best member were still changing members when the search stopped: their choices are the last ones made."
            );
        }

        warnings.AddRange(
            Imprecise("The choice of clearing members", clearing.WorstRelativeError, prepared.Engine!.Network.Settings)
        );
        return warnings;
    }

    public static IEnumerable<string> OfDefault(PricedDefault priced)
    {
        var warnings = new List<string>();
        foreach ((Func<Equilibrium, bool> applies, string text) in Doubts)
        {
            string[] names =
            [
                .. priced
                    .Strategies.Where(strategy => strategy.Market.Trades.Any(trade => applies(trade.After)))
                    .Select(strategy => strategy.Name),
            ];
            if (names.Length > 0)
            {
                warnings.Add($"The equilibrium after {Words.List(names)} {text}.");
            }
        }

        if (priced.Credit is not { } credit)
        {
            return warnings;
        }

        Network network = credit.Network;
        warnings.AddRange(Imprecise("The simulation", credit.WorstRelativeError, network.Settings));
        string[] funded = FundedByCapital(credit);
        if (funded.Length > 0)
        {
            warnings.Add(
                $"For {Words.List(funded)}, more tail risk lowers total XVA: FVA is positive and the default probability is above "
                    + "the hurdle rate, so capital saves more funding than it costs. That is the paper's formula."
            );
        }

        foreach (PricedStrategy strategy in priced.Strategies)
        {
            int screened = strategy.Credit.Takers.Count(taker => taker.Trial.Screened);
            if (screened > 0)
            {
                warnings.Add(
                    $"For {Words.Quote(strategy.Name)}, {screened} of {strategy.Credit.Takers.Length} takers were ruled out by a short simulation. "
                        + "Each shows its own standard error; only the leaders were simulated to the precision asked."
                );
            }
        }

        return warnings;
    }

    /// <summary>The firms whose total XVA falls as their tail risk rises.</summary>
    public static string[] FundedByCapital(CreditResolution credit) =>
        [
            .. credit
                .Network.Obligors.Take(credit.Network.FirmCount)
                .Where(
                    (obligor, firm) =>
                        obligor.DefaultProbability > credit.Network.Settings.HurdleRate
                        && credit.Sheets.Any(sheet => sheet.Firms[firm]?.Fva > 0)
                )
                .Select(obligor => obligor.Name),
        ];

    private static string[] Imprecise(string subject, double error, CreditSettings settings) =>
        error <= settings.Precision
            ? []
            :
            [
                $"{subject} stopped at the cap of {Words.Count(settings.MaxPaths)} paths with a relative standard error of {Words.Percent(error)}, "
                    + $"above the precision of {Words.Percent(settings.Precision)}. Raise credit.maxPaths, or accept the errors shown.",
            ];
}
