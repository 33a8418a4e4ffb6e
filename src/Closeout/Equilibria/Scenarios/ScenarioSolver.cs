using System.Collections.Concurrent;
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
    /// No block starts smaller than this share of a typical one, or its smoothing would vanish in their rounding.
    /// </summary>
    private const double LeastScale = 1e-4;

    private readonly ScenarioLaw law;
    private readonly ScenarioBasis basis;

    /// <summary>Null for a price that allows an arbitrage.</summary>
    private readonly ConcurrentDictionary<double[], ObservedPrice?> prices = new(
        EqualityComparer<double[]>.Create((a, b) => a.AsSpan().SequenceEqual(b), price => Vectors.Sum(price).GetHashCode())
    );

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

    /// <summary>False solves one dense block for each hedger, by Newton's method. The tests hold the shortcuts to that.</summary>
    public bool TakesShortcuts { get; init; } = true;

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

        double[] held = basis.Loadings(observed.Position.AsSpan());
        double noise = stretch * law.ResidualVolatility(observed, Vectors.Norm(held));
        if (At(price)?.OptimumOf(new ScenarioHedger(basis, measure, held) { Noise = noise }) is not Optimum optimum)
        {
            return null;
        }

        // The receivable is whatever leaves the hedger, at its observed position, with the net exposure that it would choose.
        return new ScenarioHedger(basis, measure, Vectors.Subtract(optimum.NetExposure, held))
        {
            Noise = noise,
            Anchor = [.. observed.Position],
            AnchoredExposure = optimum.NetExposure,
        };
    }

    public Hedger FitClearingHouse(RiskMeasure risk, double[] book) =>
        new ScenarioHedger(basis, risk, basis.Loadings(book))
        {
            Anchor = Vectors.Scale(-1, book),
            AnchoredExposure = new double[basis.Rank],
            IsClearingHouse = true,
        };

    public Equilibrium Solve(IReadOnlyList<Hedger> hedgers, double[] total, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        ScenarioHedger[] members = [.. hedgers.Cast<ScenarioHedger>()];
        double[] net = basis.Loadings(total);
        foreach (ScenarioHedger member in members)
        {
            Vectors.AddScaled(net, 1, member.Beta);
        }

        HedgerGroup[] groups = TakesShortcuts
            ? HedgerGroup.Of(members)
            : [.. members.Select((_, i) => HedgerGroup.Alone(members, i))];
        NewtonBlock[] blocks = Start(groups, net);

        // A lone block must hold everything, so if its risk is smooth the premia are its marginal values there.
        bool needsSteps = basis.Rank > 0 && !(TakesShortcuts && blocks is [{ IsSmooth: true }]);
        var premia = new double[basis.Rank];
        SolveStatus ending = SolveStatus.Converged;
        if (needsSteps)
        {
            var newton = new CoupledNewton(blocks, premia, net, cancellation)
            {
                StepsPerStage = StepsPerStage,
                MayUseScenarioSpace = TakesShortcuts,
            };
            ending = newton.Run();
        }

        (bool positionsUnique, bool priceUnique) = Uniqueness(groups, blocks);
        Optimum[] optima = Share(groups, blocks, net);
        premia = needsSteps ? premia : optima[0].Marginals;
        double[] price = Vectors.Subtract(law.Mean, basis.AssetPremia(premia));
        var certificate = new Certificate(basis, members, optima, Positions(members, optima, total), premia);
        return certificate.Equilibrium(price, total, ending, positionsUnique, priceUnique);
    }

    public Equilibrium Observed(IReadOnlyList<Hedger> hedgers, double[][] positions, double[] price)
    {
        ObservedPrice observed = At(price)!;
        ScenarioHedger[] members = [.. hedgers.Cast<ScenarioHedger>()];
        Optimum[] optima = Array.ConvertAll(members, member => observed.OptimumOf(member)!);
        var certificate = new Certificate(basis, members, optima, positions, observed.Premia);
        return certificate.Equilibrium(
            price,
            new double[price.Length],
            SolveStatus.Converged,
            positionsUnique: true,
            priceUnique: true
        );
    }

    /// <summary>Shares the net risk by residual volatility, as a normal market with one risk measure would.</summary>
    private static NewtonBlock[] Start(HedgerGroup[] groups, double[] net)
    {
        double sum = groups.Sum(group => group.ResidualVolatility);
        double length = Vectors.Norm(net);
        double typical = sum + length > 0 ? (sum + length) / groups.Length : 1;
        return Array.ConvertAll(
            groups,
            group =>
            {
                double residual = group.ResidualVolatility;
                double share = sum > 0 ? residual / sum : 1.0 / groups.Length;
                double scale = residual > 0 ? Math.Max(double.Hypot(residual, share * length), LeastScale * typical) : typical;
                return group.Joint.Block(Vectors.Scale(share, net), scale);
            }
        );
    }

    /// <summary>
    /// Positions can shift only along directions in which risks are straight, and only if the shifts cancel.
    /// The price is pinned by a curved risk (paper, Theorem 2.3), or by straight directions that span every factor.
    /// </summary>
    private (bool Positions, bool Price) Uniqueness(HedgerGroup[] groups, NewtonBlock[] blocks)
    {
        var span = new OrthonormalBasis();
        int count = 0;
        bool curved = false;
        for (int g = 0; g < groups.Length; g++)
        {
            IReadOnlyList<double[]>? directions = blocks[g].StraightDirections();
            curved |= directions is null;
            foreach (double[] direction in directions ?? [])
            {
                span.Extend(direction, NewtonBlock.DirectionTolerance);
                count += groups[g].Members.Length;
            }
        }

        return (count == span.Rank && basis.Redundant.Length == 0, curved || span.Rank == basis.Rank);
    }

    /// <summary>
    /// Each hedger's share of its group's optimum. Flat blocks become exactly flat, and the largest makes up for it.
    /// </summary>
    private Optimum[] Share(HedgerGroup[] groups, NewtonBlock[] blocks, double[] net)
    {
        double[][] exposures = Array.ConvertAll(blocks, block => block.IsFlat ? new double[basis.Rank] : [.. block.NetExposure]);
        double[] shortage = exposures.Aggregate(net, (rest, own) => Vectors.Subtract(rest, own));
        Vectors.AddScaled(exposures.MaxBy(own => Vectors.Norm(own))!, 1, shortage);
        var optima = new Optimum[groups.Sum(group => group.Members.Length)];
        for (int g = 0; g < groups.Length; g++)
        {
            var joint = Optimum.Of(blocks[g], exposures[g]);
            foreach ((int member, double share) in groups[g].Members.Zip(groups[g].Shares))
            {
                optima[member] = joint.Times(share);
            }
        }

        return optima;
    }

    /// <summary>Positions that give each hedger its net exposure. What is left in redundant assets is shared equally.</summary>
    private double[][] Positions(ScenarioHedger[] members, Optimum[] optima, double[] total)
    {
        var positions = new double[members.Length][];
        for (int i = 0; i < members.Length; i++)
        {
            positions[i] = basis.Position(Vectors.Subtract(optima[i].NetExposure, members[i].AnchoredExposure));
            if (members[i].Anchor is double[] anchor)
            {
                Vectors.AddScaled(positions[i], 1, anchor);
            }
        }

        if (basis.Redundant.Length > 0)
        {
            double[] leftover = positions.Aggregate(total, (rest, position) => Vectors.Subtract(rest, position));
            double[][] takers = [.. positions.Where((_, i) => !members[i].IsClearingHouse)];
            foreach (double[] position in takers)
            {
                Vectors.AddScaled(position, 1.0 / takers.Length, leftover);
            }
        }

        return positions;
    }

    private ObservedPrice? At(double[] price) =>
        prices.GetOrAdd(
            [.. price],
            key => basis.FactorPremia(Vectors.Subtract(law.Mean, key), law.Mean) is { } premia ? new(basis, premia) : null
        );
}
