using System.Numerics.Tensors;
using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>
/// Closeout's own (docs/scenarios.md): the equilibrium in closed form, where every hedger starts hedged and those with any
/// appetite are of one kind. Each takes its share of the book itself, and prices are means under their marginal weights on the
/// scenarios. It needs only the book's loss in each scenario, however many contracts there are.
/// </summary>
internal static class ProRata
{
    /// <summary>A weight this little above its cap is at it, but for rounding.</summary>
    private const double CapRounding = 1e-12;

    /// <summary>Null if the closed form does not hold.</summary>
    /// <param name="members">The hedgers.</param>
    /// <param name="held">The sum of their anchors, the clearing house's aside.</param>
    /// <param name="added">What they must take on.</param>
    /// <param name="unique">False if other positions would give the same losses.</param>
    public static Equilibrium? Solve(ScenarioHedger[] members, Book held, Book added, bool unique)
    {
        ScenarioHedger? first = Array.Find(members, member => member.Size > 0);
        RiskMeasure? kind = first?.Kind;
        if (first is null || !Array.TrueForAll(members, member => member.IsHedged && (member.Size == 0 || member.Kind == kind)))
        {
            return null;
        }

        // A clearing house is hedged when it holds minus its book, so the others take that book too.
        Book shared = Array.Find(members, member => member.IsClearingHouse) is { } ccp ? added.Minus(ccp.Anchor) : added;
        ScenarioLaw law = first.Law;
        ScenarioLoss loss = law.Loss(shared);
        double appetite = members.Sum(member => member.Size);
        (double risk, double[] weights) = Marginal(first.OfKind(appetite), loss);

        // Weights bound the risk from below only if they add up to 1.
        double gap = Math.Abs(Vectors.Sum(weights) - 1) * Vectors.MaxAbs(loss.Values);
        double size = double.Hypot(members.Sum(member => member.ResidualVolatility), loss.Volatility) + Math.Abs(risk);
        IEnumerable<RiskMeasure> withoutAppetite = members.Where(member => member.Size == 0).Select(member => member.Measure);
        if (!(gap <= Certificate.Tolerance * size) || !withoutAppetite.Distinct().All(each => StaysOut(each, weights, law)))
        {
            return null;
        }

        double[] shares = Array.ConvertAll(members, member => member.Size / appetite);
        Book Position(int i) => members[i].Anchor.Plus(shared, shares[i]);
        IEnumerable<Book> parts = members.Select(member => member.Anchor).Append(shared.Times(shares.Sum()));
        double[] risks = [.. members.Select((member, i) => (shares[i] * risk) + member.FixedRisk)];
        return new Equilibrium
        {
            Price = loss.Volatility > 0 ? Prices.Tilted(law, Vectors.Subtract(weights, law.Probabilities)) : law.AtMean,
            Risks = risks,
            Positions = new(() => [.. Enumerable.Range(0, members.Length).Select(Position)]),
            PositionAlone = Position,
            Residuals = new(() => new Residuals(Residuals.ClearingGap(parts, held.Plus(added)), 0, gap)),
            Status = SolveStatus.Converged,
            Accuracy = gap + (Certificate.RiskRounding * (size + risks.Sum())),
            PositionsUnique = unique,
        };
    }

    /// <summary>A hedger's risk from a loss, less its fixed risk, and the slope of that in each scenario's loss.</summary>
    private static (double Risk, double[] Weights) Marginal(ScenarioHedger hedger, ScenarioLoss loss)
    {
        double[] probabilities = hedger.Law.Probabilities;
        if (hedger.Measure is ExpectedShortfall shortfall)
        {
            var tail = new NoisyTail(loss.Values, probabilities, shortfall.Level, hedger.Noise);
            return (tail.Shortfall, tail.Weights);
        }

        double risk = hedger.VariableRiskOf(loss.Values);
        var density = new double[probabilities.Length];
        if (hedger.Measure is Entropic entropic)
        {
            // exp(ϱ·loss)/E[exp(ϱ·loss)]
            Vectors.Rescale(loss.Values, risk, entropic.Aversion, density);
            TensorPrimitives.Exp(density, density);
        }
        else
        {
            // 1 + k·loss/√(s² + variance)
            double multiplier = ((StandardDeviation)hedger.Measure).Multiplier;
            density.AsSpan().Fill(1);
            Vectors.AddScaled(density, multiplier * multiplier / risk, loss.Values);
        }

        return (risk, Vectors.Multiply(probabilities, density));
    }

    /// <summary>
    /// A hedger with no risk of its own trades nothing if the weights are among those that its measure is the worst mean over.
    /// </summary>
    private static bool StaysOut(RiskMeasure measure, double[] weights, ScenarioLaw law)
    {
        var density = new double[weights.Length];
        TensorPrimitives.Divide(weights, law.Probabilities, density);
        return measure is ExpectedShortfall shortfall
            ? TensorPrimitives.Min(density) >= 0 && TensorPrimitives.Max(density) * (1 - shortfall.Level) <= 1 + CapRounding
            : TailStatistics.Volatility(density, law.Probabilities) <= ((StandardDeviation)measure).Multiplier;
    }
}
