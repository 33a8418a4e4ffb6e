using Closeout.Pricing;
using Closeout.Resolutions;
using Closeout.Strategies;

namespace Closeout.Stress;

/// <summary>Runs a close-out loss through the clearing house's resources.</summary>
internal static class WaterfallAnalysis
{
    public static WaterfallResult Run(PreparedModel prepared, Resources resources, Resolution resolution, string? strategy)
    {
        StrategyResult chosen = resolution.Strategies.First(each => strategy is null || each.Name == strategy);
        DefaultedBook book = prepared.Book;
        FittedParticipant[] survivors = book.SurvivingMembers;
        double stress = Resources.StressLoss(prepared.Market, book);
        double cost = Math.Max(0, chosen.Costs.By(resolution.RankBy));
        double loss = Math.Max(0, stress + cost);

        // Every payment is a whole number of the loss's last binary digit, so that sums of payments are exact in any order.
        double grain = Math.BitIncrement(loss) - loss;
        double left = loss;
        var layers = new List<WaterfallLayer>();
        double Pay(WaterfallResource resource, double available)
        {
            double paid = available >= left ? left : Math.Floor(available / grain) * grain;
            layers.Add(
                new WaterfallLayer
                {
                    Resource = resource,
                    Available = available,
                    Paid = paid,
                }
            );
            left -= paid;
            return paid;
        }

        Pay(WaterfallResource.DefaulterMargin, resources.Margin(book));
        Pay(WaterfallResource.DefaulterFund, book.Defaulters.Sum(member => resources[member].Contribution));
        Pay(WaterfallResource.CcpCapital, resources.Capital);
        double[] contributions = Array.ConvertAll(survivors, member => resources[member].Contribution);
        double[] caps = Array.ConvertAll(survivors, member => resources[member].AssessmentCap);
        double[] fromFund = Share(Pay(WaterfallResource.SurvivorFund, contributions.Sum()), contributions, grain);
        double[] assessed = Share(Pay(WaterfallResource.Assessments, caps.Sum()), caps, grain);
        return new WaterfallResult(resolution)
        {
            Strategy = chosen.Name,
            StressLevel = Resources.StressLevel(prepared.Market.Model),
            StressLoss = stress,
            StrategyCost = cost,
            StandardError = cost > 0 ? chosen.StandardError : 0,
            Loss = loss,
            Layers = [.. layers],
            Survivors =
            [
                .. survivors.Select(
                    (member, i) =>
                        new SurvivorPayment
                        {
                            Name = member.Name,
                            Contribution = contributions[i],
                            FromFund = fromFund[i],
                            Assessed = assessed[i],
                        }
                ),
            ],
            Uncovered = left,
        };
    }

    /// <summary>In proportion, with the few grains that rounding leaves going to the largest.</summary>
    private static double[] Share(double amount, double[] weights, double grain)
    {
        double total = weights.Sum();
        double[] shares = Array.ConvertAll(
            weights,
            weight => amount > 0 ? Math.Floor(amount * (weight / total) / grain) * grain : 0
        );
        shares[Array.IndexOf(weights, weights.Max())] += shares.Aggregate(amount, (left, share) => left - share);
        return shares;
    }
}
