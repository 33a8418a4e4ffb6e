using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Closeout.Files.Json;
using Closeout.Files.Sources;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Files.ModelFiles;

/// <summary>
/// Turns a table of scenarios into what one unit of each asset pays. That waits for the multipliers, which positions may give,
/// so that a wide table's figures go once into the arrays that the market keeps.
/// </summary>
/// <param name="binding">The model file.</param>
/// <param name="node">The market's "scenarios".</param>
/// <param name="table">Its table.</param>
internal sealed class ScenarioBinder(Binding binding, Node node, ScenarioTable table)
{
    /// <summary>A mean change of more than this many standard deviations is no accident of sampling.</summary>
    private const double LargeDrift = 0.25;

    /// <summary>After so many faulty cells the rest are not read.</summary>
    private const int MostFaults = 10_000;

    private readonly string? figures = node["figures"].AsText();
    private readonly string? per = node["per"].AsText();

    /// <summary>How many assets have figures of both signs, no price, and a large mean change.</summary>
    private int aboutZero;
    private int unpriced;
    private int drifting;

    private bool AreChanges => figures is "changes" or "losses";

    /// <summary>Null if a fault has been logged.</summary>
    public ScenarioMarket? Bind(QuotedMarket market, ImmutableArray<double> multipliers)
    {
        var law = (ScenarioMarket)market.Law;
        bool ownPrices = market.Underlyings is null;
        if (per == "contract" && !ownPrices)
        {
            node["per"]!.Report("these are the scenarios of underlyings, which have no contract size. Remove it.", binding.Log);
            return null;
        }

        double[] weights = law.Weights.IsEmpty ? [] : Vectors.Scale(1 / law.Weights.Sum(), law.Weights.AsSpan());
        var payoffs = new ImmutableArray<double>[law.Assets.Length];
        int faults = binding.Log.ErrorCount;
        for (int j = 0; j < payoffs.Length && binding.Log.ErrorCount - faults < MostFaults; j++)
        {
            double size = per == "contract" ? multipliers[j] : 1;
            double? price =
                table.Number(j, ScenarioLabels.Price)
                ?? (table.Number(j, ScenarioLabels.Base) / size)
                ?? (AreChanges && ownPrices ? market.Rows[j]?.Price : null);
            payoffs[j] = ImmutableCollectionsMarshal.AsImmutableArray(ToPayoffs(table.Figures(j), size, price, weights));
        }

        if (unpriced > 0 && (market.OnFactors || binding.IsUnderWay))
        {
            string what = binding.IsUnderWay ? "marks and fills" : "options";
            node["figures"]!.Report($"{what} need their factors' levels. Give the table a 'price' for each.", binding.Log);
        }

        if (binding.Log.ErrorCount > faults)
        {
            return null;
        }

        Question(payoffs.Length, multiplied: ownPrices && multipliers.Any(multiplier => multiplier != 1));
        return law with { Payoffs = ImmutableCollectionsMarshal.AsImmutableArray(payoffs) };
    }

    /// <summary>In place: payoff = price + move − mean move, since a market's price is its mean payoff.</summary>
    private double[] ToPayoffs(double[] values, double size, double? price, double[] weights)
    {
        if (size != 1 || figures == "losses")
        {
            TensorPrimitives.Divide(values, figures == "losses" ? -size : size, values);
        }

        if (figures is null && values.Length > 0)
        {
            aboutZero += TensorPrimitives.Min<double>(values) < 0 && TensorPrimitives.Max<double>(values) > 0 ? 1 : 0;
        }

        if (price is null && !AreChanges)
        {
            return values;
        }

        double mean = weights.Length > 0 ? Vectors.Dot(values, weights) : Vectors.Sum(values) / values.Length;
        TensorPrimitives.Subtract(values, mean, values);
        double drift =
            AreChanges ? Math.Abs(mean)
            : figures is null ? Math.Min(Math.Abs(mean), Math.Abs(mean - price!.Value))
            : Math.Abs(mean - price!.Value);
        drifting += drift > LargeDrift * Vectors.Norm(values) / Math.Sqrt(values.Length) && Vectors.MaxAbs(values) > 0 ? 1 : 0;
        unpriced += price is null ? 1 : 0;
        TensorPrimitives.Add(values, price ?? 0, values);
        return values;
    }

    private void Question(int assets, bool multiplied)
    {
        void Doubt(string text) => binding.Log.Warn(WarningCode.ReadingAssumed, $"{table.Label}: {text}");

        bool likeChanges = 2 * aboutZero > assets;
        if (likeChanges)
        {
            Doubt(
                "the figures look like changes, and a positive one was taken for a gain. Set this table's \"figures\" to "
                    + "\"changes\", to \"losses\" if a positive one is a loss, or to \"values\"."
            );
        }

        if (per is null && multiplied && (likeChanges || !table.IsPlain))
        {
            Doubt(
                "the figures were taken to be for one unit, and were multiplied by each contract's multiplier. Set this table's "
                    + "\"per\" to \"unit\", or to \"contract\" if they include it."
            );
        }

        if (4 * drifting > assets)
        {
            Doubt(
                $"for {Words.Count(drifting, "contract")} the mean change is far from 0. Losses count from the mean of the "
                    + "scenarios, so that part is left out. To take scenarios whole, give them as the waterfall's stresses too."
            );
        }

        if (unpriced > 0 && binding.Root["waterfall"]?["scenarios"] is not null)
        {
            Doubt($"with no 'price', {Words.Count(unpriced, "contract")} stand at 0, which a stress in percent does not move.");
        }

        if (!table.IsPlain)
        {
            string what = figures ?? (likeChanges ? "changes" : "values");
            binding.Log.Understood.Add(("Scenarios", $"{what} for one {per ?? "unit"}, of {Words.Count(assets, "asset")}."));
        }
    }
}
