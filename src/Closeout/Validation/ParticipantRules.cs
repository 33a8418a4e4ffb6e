using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Validation;

/// <summary>Checks participants one at a time, against their market.</summary>
/// <param name="market">The market.</param>
/// <param name="factor">Its covariance's factor, if it has a sound one.</param>
/// <param name="problems">Receives what is wrong.</param>
internal sealed class ParticipantRules(Market market, CovarianceFactor? factor, ProblemList problems)
{
    /// <summary>
    /// The explained variance may pass the variance by this share, as a perfect hedge written to ten digits does.
    /// </summary>
    private const double ReceivableTolerance = 1e-9;

    public void Check(string path, Participant participant, HashSet<string> seen, string among)
    {
        if (participant.Name == Model.CcpName)
        {
            problems.Add($"{path}.name", $"'{Model.CcpName}' is the name that results give the clearing house. Choose another.");
        }

        problems.NewName($"{path}.name", participant.Name, seen, among);
        Check($"{path}.risk", participant.Risk);
        problems.Numbers(path, participant, ModelNumbers.Participant);
        switch (participant.Exposure)
        {
            case Receivable receivable:
                Check($"{path}.receivable", receivable, participant.Name);
                break;
            case ObservedPosition observed:
                problems.Vector($"{path}.position", observed.Units, market.Assets.Length);
                problems.Numbers(path, observed, ModelNumbers.Position);
                break;
            case OtcBook { Counterparties.IsDefaultOrEmpty: false } book:
                Check($"{path}.otc", book);
                break;
            case OtcBook:
                problems.Add($"{path}.otc", "expected at least one counterparty.");
                break;
            default:
                problems.Add(path, $"{Words.Quote(participant.Name)} needs one of 'receivable', 'position' and 'otc'.");
                break;
        }
    }

    public void Check(string path, RiskMeasure risk)
    {
        switch (risk)
        {
            case ExpectedShortfall shortfall:
                problems.Numbers(path, shortfall, ModelNumbers.Shortfall);
                break;
            case StandardDeviation deviation:
                problems.Numbers(path, deviation, ModelNumbers.Deviation);
                break;
            case Entropic when market is EllipticalMarket { DegreesOfFreedom: not null }:
                problems.Add(
                    path,
                    "entropic risk is infinite on a Student market. Use 'es' or 'stdev', or a normal distribution."
                );
                break;
            case Entropic entropic:
                problems.Numbers(path, entropic, ModelNumbers.Entropic);
                break;
            default:
                problems.Add(path, "a risk measure is missing.");
                break;
        }
    }

    private void Check(string path, OtcBook book)
    {
        problems.AtMost(path, book.Counterparties.Length, Limits.Participants, "OTC name", "Merge the smallest.");
        var seen = new HashSet<string>();
        for (int i = 0; i < book.Counterparties.Length; i++)
        {
            OtcCounterparty counterparty = book.Counterparties[i];
            problems.NewName($"{path}[{i}].name", counterparty.Name, seen, "this participant's counterparties");
            problems.Numbers($"{path}[{i}]", counterparty, ModelNumbers.Counterparty);
            Check($"{path}[{i}].receivable", counterparty.Receivable, counterparty.Name);
        }
    }

    private void Check(string path, Receivable receivable, string owner)
    {
        if (market is ScenarioMarket scenarios)
        {
            if (receivable is ScenarioReceivable column)
            {
                problems.Vector($"{path}.column", column.Values, MarketRules.ScenarioCount(scenarios), "scenario");
            }
            else
            {
                problems.Add(path, "on a scenario market a receivable is a column of the table. Write {\"column\": \"...\"}.");
            }

            return;
        }

        if (receivable is not MomentReceivable moments)
        {
            problems.Add(
                path,
                "on a normal or Student market a receivable has a 'variance' and a 'covariance'. "
                    + "A column needs a scenario market."
            );
            return;
        }

        bool numbersSound = problems.Numbers(path, moments, ModelNumbers.Receivable);
        bool covarianceSound = problems.Vector($"{path}.covariance", moments.Covariance, market.Assets.Length);
        if (!numbersSound || !covarianceSound || factor is null)
        {
            return;
        }

        double[] loadings = factor.Solve(moments.Covariance.AsSpan());
        double explained = Vectors.Dot(loadings, loadings);
        if (double.IsNaN(explained) || explained > moments.Variance * (1 + ReceivableTolerance))
        {
            problems.Add(
                path,
                $"the receivable of {Words.Quote(owner)} is impossible: "
                    + $"its covariances explain a variance of {Words.Number(explained)}, "
                    + $"more than its own {Words.Number(moments.Variance)}. Raise the variance to at least that, "
                    + "or lower the covariances."
            );
        }
    }
}
