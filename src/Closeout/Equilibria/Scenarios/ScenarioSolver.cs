using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>
/// Equilibria on any table of scenarios: the least total risk that clears, whose multiplier is the price. Paper, Lemma 2.1.
/// </summary>
internal sealed class ScenarioSolver : IEquilibriumSolver
{
    /// <summary>
    /// The largest duality gap, relative to the hedgers' sizes, and price error, relative to volatility, that is converged.
    /// </summary>
    private const double Tolerance = 1e-7;

    /// <summary>
    /// A hedger with nothing unhedged whose net exposure is this small, relative to its scale, is flat but for smoothing.
    /// </summary>
    private const double FlatTolerance = 1e3 * CoupledNewton.FinalSmoothing;

    private readonly ScenarioLaw law;
    private readonly ScenarioBasis basis;

    public ScenarioSolver(ScenarioLaw law)
    {
        this.law = law;
        basis = new ScenarioBasis(law);
        Warnings =
            basis.Redundant.Length == 0
                ? []
                :
                [
                    new(
                        WarningCode.RedundantAssets,
                        $"Redundant assets: {Words.List(basis.Redundant.Select(j => law.Assets[j]))}. "
                            + "In every scenario each is constant, or a portfolio of the assets before it. "
                            + "Prices and costs are unaffected, but positions in these assets are one choice among many."
                    ),
                ];
    }

    public IReadOnlyList<Warning> Warnings { get; }

    public int StepsPerStage { get; init; } = CoupledNewton.DefaultStepsPerStage;

    public Hedger? Fit(Participant participant, double[] price, double depth)
    {
        RiskMeasure measure = participant.Risk is Entropic entropic ? new Entropic(entropic.Aversion / depth) : participant.Risk;
        double stretch = measure is Entropic ? 1 : depth;
        if (participant.Exposure is not ObservedPosition observed)
        {
            var sum = new double[law.Probabilities.Length];
            foreach (Receivable receivable in MarketLaw.Receivables(participant.Exposure))
            {
                Vectors.AddScaled(sum, 1, law.Centre(((ScenarioReceivable)receivable).Values));
            }

            (double[] loadings, double[]? unhedged) = basis.Regress(sum);
            return new ScenarioHedger(basis, measure, loadings)
            {
                Unhedged = unhedged is null ? null : Vectors.Scale(stretch, unhedged),
            };
        }

        double[] beta = Vectors.Scale(-1, basis.Loadings(observed.Position.AsSpan()));
        var hedger = new ScenarioHedger(basis, measure, beta)
        {
            Noise = stretch * MarketLaw.ResidualVolatility(observed, Vectors.Norm(beta)),
            Anchor = [.. observed.Position],
        };
        if (Premia(price) is not double[] premia || Alone(hedger, premia) is not NewtonBlock optimum)
        {
            return null;
        }

        // The receivable is whatever leaves the hedger, at its observed position, with the net exposure that it would choose.
        Vectors.AddScaled(beta, IsFlat(optimum) || Vectors.MaxAbs(premia) == 0 ? 0 : 1, optimum.NetExposure);
        return hedger;
    }

    public Hedger FitClearingHouse(RiskMeasure risk, double[] book) =>
        new ScenarioHedger(basis, risk, basis.Loadings(book)) { Anchor = Vectors.Scale(-1, book), IsClearingHouse = true };

    public Equilibrium Solve(IReadOnlyList<Hedger> hedgers, double[] total, CancellationToken cancellation)
    {
        ScenarioHedger[] members = [.. hedgers.Cast<ScenarioHedger>()];
        double[] net = basis.Loadings(total);
        foreach (ScenarioHedger member in members)
        {
            Vectors.AddScaled(net, 1, member.Beta);
        }

        NewtonBlock[] blocks = Start(members, net);
        var premia = new double[basis.Rank];
        SolveStatus ending = SolveStatus.Converged;
        if (basis.Rank > 0)
        {
            ending = new CoupledNewton(blocks, premia, net, cancellation) { StepsPerStage = StepsPerStage }.Run();
        }

        (bool positionsUnique, bool priceUnique) = Uniqueness(blocks);
        double[][] positions = Positions(blocks, net, total);
        double[] price = Vectors.Subtract(law.Mean, basis.AssetPremia(premia));
        return Certify(blocks, positions, total, price, premia, ending, positionsUnique, priceUnique);
    }

    public Equilibrium Observed(IReadOnlyList<Hedger> hedgers, double[][] positions, double[] price)
    {
        double[] premia = Premia(price)!;
        NewtonBlock[] blocks = [.. hedgers.Select(hedger => Alone((ScenarioHedger)hedger, premia)!)];
        double[] total = new double[price.Length];
        return Certify(blocks, positions, total, price, premia, SolveStatus.Converged, positionsUnique: true, priceUnique: true);
    }

    private static bool IsFlat(NewtonBlock block) =>
        block.Hedger.Measure is not Entropic
        && block.ExactBelow == 0
        && block.Hedger.Unhedged is null
        && Vectors.Norm(block.NetExposure) <= FlatTolerance * block.Scale;

    /// <summary>Shares the net risk by residual volatility, as a normal market with one risk measure would.</summary>
    private static NewtonBlock[] Start(ScenarioHedger[] members, double[] net)
    {
        double[] residuals = Array.ConvertAll(members, member => member.ResidualVolatility);
        double sum = residuals.Sum();
        double length = Vectors.Norm(net);
        double typical = sum + length > 0 ? (sum + length) / members.Length : 1;
        return
        [
            .. members.Select(
                (member, i) =>
                {
                    double share = sum > 0 ? residuals[i] / sum : 1.0 / members.Length;
                    double scale =
                        residuals[i] > 0 ? Math.Max(double.Hypot(residuals[i], share * length), 1e-4 * typical) : typical;
                    return member.Block(Vectors.Scale(share, net), scale);
                }
            ),
        ];
    }

    /// <summary>
    /// Positions can shift only along directions in which risks are straight, and only if the shifts cancel.
    /// The price is pinned by a curved risk, or by straight directions that span every factor.
    /// </summary>
    private (bool Positions, bool Price) Uniqueness(NewtonBlock[] blocks)
    {
        var span = new OrthonormalBasis();
        int count = 0;
        bool curved = false;
        foreach (IReadOnlyList<double[]>? directions in blocks.Select(block => block.StraightDirections()))
        {
            curved |= directions is null;
            foreach (double[] direction in directions ?? [])
            {
                span.Extend(direction, 1e-7);
                count++;
            }
        }

        return (count == span.Rank && basis.Redundant.Length == 0, curved || span.Rank == basis.Rank);
    }

    /// <summary>Makes flat hedgers exactly flat, and shares what is left in redundant assets equally.</summary>
    private double[][] Positions(NewtonBlock[] blocks, double[] net, double[] total)
    {
        double[][] exposure = Array.ConvertAll(blocks, block => IsFlat(block) ? new double[basis.Rank] : [.. block.NetExposure]);
        double[] shortage = exposure.Aggregate(net, (rest, own) => Vectors.Subtract(rest, own));
        Vectors.AddScaled(exposure.MaxBy(own => Vectors.Norm(own))!, 1, shortage);
        double[][] positions =
        [
            .. blocks.Select(
                (block, i) =>
                {
                    double[] anchor = block.Hedger.Anchor ?? new double[total.Length];
                    double[] held = Vectors.Add(block.Hedger.Beta, basis.Loadings(anchor));
                    return Vectors.Add(anchor, basis.Position(Vectors.Subtract(exposure[i], held)));
                }
            ),
        ];
        if (basis.Redundant.Length > 0)
        {
            double[] leftover = positions.Aggregate(total, (rest, position) => Vectors.Subtract(rest, position));
            double[][] takers = [.. positions.Where((_, i) => !blocks[i].Hedger.IsClearingHouse)];
            foreach (double[] position in takers)
            {
                Vectors.AddScaled(position, 1.0 / takers.Length, leftover);
            }
        }

        return positions;
    }

    /// <summary>Compares each exact risk, at the position that is returned, with the block's lower bound there.</summary>
    private Equilibrium Certify(
        NewtonBlock[] blocks,
        double[][] positions,
        double[] total,
        double[] price,
        double[] premia,
        SolveStatus ending,
        bool positionsUnique,
        bool priceUnique
    )
    {
        var risks = new double[blocks.Length];
        double gap = 0,
            optimality = 0,
            factorOptimality = 0,
            size = 0;
        for (int i = 0; i < blocks.Length; i++)
        {
            double[] exposure = Vectors.Add(basis.Loadings(positions[i]), blocks[i].Hedger.Beta);
            risks[i] = blocks[i].Hedger.RiskAt(exposure);
            size += blocks[i].Size + Math.Abs(risks[i]);
            if (basis.Rank > 0)
            {
                (double bound, double[] marginals) = blocks[i].LowerBound();
                double[] error = Vectors.Subtract(marginals, premia);
                gap +=
                    Math.Abs(risks[i] - bound - Vectors.Dot(marginals, Vectors.Subtract(exposure, blocks[i].NetExposure)))
                    + Math.Abs(Vectors.Dot(error, exposure));
                optimality = Math.Max(optimality, Vectors.MaxAbs(basis.AssetPremia(error)));
                factorOptimality = Math.Max(factorOptimality, Vectors.MaxAbs(error));
            }
        }

        // The residuals decide whether it converged. How the steps ended only says why it did not.
        SolveStatus failure = ending == SolveStatus.IterationLimit ? ending : SolveStatus.Stalled;
        return new Equilibrium
        {
            Price = price,
            Risks = risks,
            Positions = new(positions),
            Residuals = new(new Residuals(Residuals.ClearingGap(positions, total), optimality, gap)),
            Status = gap <= Tolerance * size && factorOptimality <= Tolerance ? SolveStatus.Converged : failure,
            Accuracy = gap + (1e-12 * size),
            PositionsUnique = positionsUnique,
            PriceUnique = priceUnique,
        };
    }

    private double[]? Premia(double[] price) => basis.FactorPremia(Vectors.Subtract(law.Mean, price), law.Mean);

    /// <summary>One hedger's optimum at given premia. Null if it would trade without bound.</summary>
    private NewtonBlock? Alone(ScenarioHedger hedger, double[] premia)
    {
        double scale =
            hedger.Measure is Entropic entropic ? 1 / entropic.Aversion
            : hedger.Noise > 0 ? hedger.Noise
            : 1;
        NewtonBlock block = hedger.Block(new double[basis.Rank], scale);
        if (basis.Rank == 0)
        {
            return block;
        }

        new CoupledNewton([block], premia, null, CancellationToken.None).Run();
        return Vectors.MaxAbs(Vectors.Subtract(block.LowerBound().Marginals, premia)) <= Tolerance ? block : null;
    }
}
