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

    /// <summary>It takes a pass over the contracts, which the closed form does without.</summary>
    private readonly Lazy<ScenarioBasis> basis;

    /// <summary>Null for a price that allows an arbitrage.</summary>
    private readonly ConcurrentDictionary<double[], ObservedPrice?> prices = new(
        EqualityComparer<double[]>.Create((a, b) => a.AsSpan().SequenceEqual(b), price => Vectors.Sum(price).GetHashCode())
    );

    private readonly ObservedPrice atMean = new(null);

    public ScenarioSolver(ScenarioLaw law)
    {
        this.law = law;
        basis = new(() => new ScenarioBasis(law));
        int[] redundant = law.IsChain ? [] : Basis.Redundant;
        Warnings =
            redundant.Length == 0
                ? []
                :
                [
                    new(
                        WarningCode.RedundantAssets,
                        $"Redundant assets: {Words.List(redundant.Select(j => law.Assets[j]))}. "
                            + "In every scenario each is constant, or a portfolio of the assets before it. "
                            + "Prices and costs are unaffected, but positions in these assets are one choice among many."
                    ),
                ];
    }

    public MarketLaw Law => law;

    public IReadOnlyList<Warning> Warnings { get; }

    public int StepsPerStage { get; init; } = CoupledNewton.DefaultStepsPerStage;

    /// <summary>False solves one dense block for each hedger, by Newton's method. The tests hold the shortcuts to that.</summary>
    public bool TakesShortcuts { get; init; } = true;

    private ScenarioBasis Basis => basis.Value;

    public Hedger? Fit(Participant participant, Book? observed, Prices price, double depth, double? volatility = null)
    {
        RiskMeasure measure = participant.Risk is Entropic entropic ? new Entropic(entropic.Aversion / depth) : participant.Risk;
        double stretch = measure is Entropic ? 1 : depth;
        if (observed is null)
        {
            var sum = new double[law.Probabilities.Length];
            foreach (Receivable receivable in MarketLaw.Receivables(participant.Exposure))
            {
                Vectors.AddScaled(sum, 1, law.Centre(((ScenarioReceivable)receivable).Values));
            }

            (double[] loadings, double[]? unhedged) = Basis.Regress(sum);
            return new ScenarioHedger(law, basis, measure)
            {
                AnchoredExposure = loadings,
                Unhedged = unhedged is null ? null : Vectors.Scale(stretch, unhedged),
            };
        }

        volatility ??= law.Loss(observed).Volatility;
        double noise = stretch * law.ResidualVolatility((ObservedPosition)participant.Exposure, volatility.Value);
        var hedged = new ScenarioHedger(law, basis, measure) { Noise = noise, Anchor = observed };
        if (price.AreMean)
        {
            return hedged;
        }

        // The receivable is whatever leaves the hedger, at its observed position, with the net exposure that it would choose.
        return At(price)?.OptimumOf(hedged) is { } optimum
            ? new ScenarioHedger(law, basis, measure) { Noise = noise, Anchor = observed, AnchoredExposure = optimum.NetExposure }
            : null;
    }

    public Hedger FitClearingHouse(RiskMeasure risk, Book book) =>
        new ScenarioHedger(law, basis, risk) { Anchor = book.Times(-1), IsClearingHouse = true };

    public Equilibrium Solve(IReadOnlyList<Hedger> hedgers, Book held, Book added, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        ScenarioHedger[] members = [.. hedgers.Cast<ScenarioHedger>()];
        Equilibrium? closedForm = TakesShortcuts ? ProRata.Solve(members, held, added, unique: Warnings.Count == 0) : null;
        return closedForm ?? Minimise(members, held.Plus(added), cancellation);
    }

    public Equilibrium Observed(IReadOnlyList<Hedger> hedgers, Book[] positions, Prices price)
    {
        ObservedPrice observed = At(price)!;
        ScenarioHedger[] members = [.. hedgers.Cast<ScenarioHedger>()];
        Optimum[] optima = Array.ConvertAll(members, member => observed.OptimumOf(member)!);
        var nothing = Book.Nothing(law.Mean.Length);
        if (!price.AreMean)
        {
            var certificate = new Certificate(Basis, members, optima, positions, observed.Premia);
            return certificate.Equilibrium(price, nothing, SolveStatus.Converged, positionsUnique: true, priceUnique: true);
        }

        // Everyone is hedged, and no premium is on offer.
        double[] risks = [.. members.Select((member, i) => optima[i].Risk + member.FixedRisk)];
        return new Equilibrium
        {
            Price = price,
            Risks = risks,
            Positions = new(positions),
            Residuals = new(() => new Residuals(Residuals.ClearingGap(positions, nothing), 0, 0)),
            Status = SolveStatus.Converged,
            Accuracy = Certificate.RiskRounding * (optima.Sum(optimum => optimum.Size) + risks.Sum()),
        };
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

    private Equilibrium Minimise(ScenarioHedger[] members, Book total, CancellationToken cancellation)
    {
        double[] net = Basis.Loadings(total.Minus(Book.Sum(total.Length, members.Select(member => member.Anchor))));
        foreach (double[] exposure in members.Select(member => member.AnchoredExposure).OfType<double[]>())
        {
            Vectors.AddScaled(net, 1, exposure);
        }

        HedgerGroup[] groups = TakesShortcuts
            ? HedgerGroup.Of(members)
            : [.. members.Select((_, i) => HedgerGroup.Alone(members, i))];
        NewtonBlock[] blocks = Start(groups, net);

        // A lone block must hold everything, so if its risk is smooth the premia are its marginal values there.
        bool needsSteps = Basis.Rank > 0 && !(TakesShortcuts && blocks is [{ IsSmooth: true }]);
        var premia = new double[Basis.Rank];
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
        var certificate = new Certificate(Basis, members, optima, Positions(members, optima, total), premia);
        return certificate.Equilibrium(Basis.Price(premia), total, ending, positionsUnique, priceUnique);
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

        return (count == span.Rank && Warnings.Count == 0, curved || span.Rank == Basis.Rank);
    }

    /// <summary>
    /// Each hedger's share of its group's optimum. Flat blocks become exactly flat, and the largest makes up for it.
    /// </summary>
    private Optimum[] Share(HedgerGroup[] groups, NewtonBlock[] blocks, double[] net)
    {
        double[][] exposures = Array.ConvertAll(blocks, block => block.IsFlat ? new double[Basis.Rank] : [.. block.NetExposure]);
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
    private Book[] Positions(ScenarioHedger[] members, Optimum[] optima, Book total)
    {
        Book[] positions =
        [
            .. from each in members.Zip(optima)
            let start = each.First.AnchoredExposure ?? new double[Basis.Rank]
            select each.First.Anchor.Plus(Basis.Position(Vectors.Subtract(each.Second.NetExposure, start))),
        ];
        if (Basis.Redundant.Length == 0)
        {
            return positions;
        }

        Book leftover = total.Minus(Book.Sum(total.Length, positions));
        double share = 1.0 / members.Count(member => !member.IsClearingHouse);
        return [.. positions.Select((position, i) => members[i].IsClearingHouse ? position : position.Plus(leftover, share))];
    }

    private ObservedPrice? At(Prices price) =>
        price.AreMean
            ? atMean
            : prices.GetOrAdd(
                price.Values,
                key => Basis.FactorPremia(Vectors.Subtract(law.Mean, key)) is { } premia ? new(premia) : null
            );
}
