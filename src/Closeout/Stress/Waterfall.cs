using Closeout.Models;
using Closeout.Numerics;
using Closeout.Resolutions;
using Closeout.Strategies;
using Closeout.Validation;

namespace Closeout.Stress;

/// <summary>Runs a close-out loss through the clearing house's resources.</summary>
public static class Waterfall
{
    /// <summary>The book's loss in the model's stress, plus a strategy's cost where that is positive, layer by layer.</summary>
    /// <param name="model">The market, the defaulters, and the stress in <see cref="Model.Waterfall"/>.</param>
    /// <param name="strategy">A strategy's name. Null is the cheapest.</param>
    /// <param name="options">Its ranking chooses the cost that counts.</param>
    /// <param name="cancellation">Stops the work promptly.</param>
    /// <exception cref="InvalidModelException">The model has faults, or no such strategy.</exception>
    public static WaterfallResult Run(
        Model model,
        string? strategy = null,
        ResolutionOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new();
        Worker worker = options.ToWorker(cancellation);
        var prepared = new PreparedModel(ModelValidator.Require(model, needsDefaulters: true), options, worker);
        var problems = new ProblemList();
        if (
            strategy is not null
            && !problems.Known("strategies", strategy, prepared.Plans.Select(plan => plan.Strategy.Name), "strategy on offer")
        )
        {
            throw new InvalidModelException(problems.All);
        }

        return Run(prepared, ResolutionBuilder.Resolve(prepared, worker), strategy);
    }

    internal static WaterfallResult Run(PreparedModel prepared, Resolution resolution, string? strategy)
    {
        StrategyResult chosen = resolution.Strategies.First(each => strategy is null || each.Name == strategy);
        var resources = new Resources(prepared);
        DefaultedBook book = prepared.Book;
        int[] survivors = Array.FindAll(resources.Members, place => !book.Contains(place));
        double stress = Resources.StressLoss(prepared.Market, book);
        double cost = Math.Max(0, chosen.Cost(resolution.RankBy));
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
        Pay(WaterfallResource.DefaulterFund, book.Places.Sum(place => resources.Contributions[place]));
        Pay(WaterfallResource.CcpCapital, resources.Capital);
        double[] contributions = Array.ConvertAll(survivors, place => resources.Contributions[place]);
        double[] caps = Array.ConvertAll(survivors, place => resources.AssessmentCaps[place]);
        double[] fromFund = Share(Pay(WaterfallResource.SurvivorFund, contributions.Sum()), contributions, grain);
        double[] assessed = Share(Pay(WaterfallResource.Assessments, caps.Sum()), caps, grain);
        return new WaterfallResult
        {
            Resolution = resolution,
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
                    (place, i) =>
                        new SurvivorPayment
                        {
                            Name = prepared.Market.Home.Names[place],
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
