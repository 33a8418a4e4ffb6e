using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Resolutions;
using Closeout.Validation;

namespace Closeout.Stress;

/// <summary>Varies one assumption, and finds where the best strategy changes.</summary>
internal sealed class SensitivityAnalysis(PreparedModel prepared, Assumption assumption, Worker worker)
{
    /// <summary>How often the interval that holds a switch is halved. Simulation error soon makes halving idle.</summary>
    private const int ExactHalvings = 20;
    private const int SimulatedHalvings = 4;

    /// <summary>More switches than this for each value are noise, and are not followed further.</summary>
    private const int MaxSwitchesPerValue = 2;

    private readonly List<Warning> warnings = [];

    public SensitivityResult Run(IReadOnlyList<double> values, Func<Resolution> resolve)
    {
        if (prepared.Engine is null && assumption is Assumption.DefaultProbability or Assumption.Correlation)
        {
            throw new InvalidModelException(
                "credit",
                "this assumption affects credit cost only. Give the model 'credit' settings, and leave out --market-only."
            );
        }

        foreach (double value in values)
        {
            ModelValidator.Require(prepared.Given.With(assumption, value), needsDefaulters: true);
        }

        Resolution start = WaterfallAnalysis.FollowingFirst(resolve());
        warnings.AddRange(start.CodedWarnings);
        var points = new List<SensitivityPoint>();
        var switches = new List<StrategySwitch>();
        foreach (double value in values)
        {
            worker.Report?.Invoke("Varying the assumption", (double)points.Count / values.Count);
            SensitivityPoint? low = points.LastOrDefault();
            SensitivityPoint point = At(value, low?.Best);
            points.Add(point);

            // More than one switch may lie between two points, so the search goes on from each that it finds.
            while (low is not null && low.Best != point.Best)
            {
                (SensitivityPoint below, SensitivityPoint above) = Narrow(low, point);
                switches.Add(new StrategySwitch(below, above));
                low = switches.Count > MaxSwitchesPerValue * values.Count ? point : above;
            }
        }

        return new SensitivityResult(start)
        {
            Assumption = assumption,
            RankBy = prepared.RankBy,
            Strategies = [.. prepared.Strategies.Select(each => each.Strategy.Name)],
            Points = [.. points],
            Switches = [.. switches],
            Warnings = ResultWarnings.Distinct(warnings),
        };
    }

    private (SensitivityPoint Below, SensitivityPoint Above) Narrow(SensitivityPoint low, SensitivityPoint high)
    {
        for (int halving = 0; halving < (prepared.Engine is null ? ExactHalvings : SimulatedHalvings); halving++)
        {
            SensitivityPoint middle = At(0.5 * (low.Value + high.Value), low.Best);
            if (middle.Best == low.Best)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return (low, high);
    }

    private SensitivityPoint At(double value, string? leader)
    {
        Worker quiet = worker with { Report = null };
        PreparedModel varied = prepared.With(prepared.Given.With(assumption, value), quiet);
        PricedDefault priced = varied.Price(varied.Default(quiet), varied.Strategies, quiet);
        warnings.AddRange([.. ResultWarnings.OfModel(varied, quiet), .. ResultWarnings.OfDefault(priced)]);
        PricedStrategy best = priced.Best;
        PricedStrategy? stays = Array.Find(priced.Strategies, strategy => strategy.Name == leader && strategy.IsTiedWith(best));
        return new SensitivityPoint
        {
            Value = value,
            Best = (stays ?? best).Name,
            Costs = [.. priced.Strategies.Select(strategy => strategy.Costs)],
        };
    }
}
