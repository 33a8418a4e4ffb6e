using System.Collections.Concurrent;
using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Equilibria;

/// <summary>
/// Equilibria on a normal or Student market. Optimality makes every qᵢ + βᵢ parallel to N = Q + Σβᵢ,
/// which leaves one scalar equation for the market price of risk: see <see cref="RiskSharing"/>. It gives the closed form of the
/// paper's Proposition 2.4, and the equilibrium whose existence is its Proposition 2.5 and Remark 2.5.
/// </summary>
internal sealed class EllipticalSolver(EllipticalLaw law, ConventionRules rules) : IEquilibriumSolver
{
    /// <summary>An N this much smaller than its terms is rounding, and has no direction.</summary>
    private const double ZeroTolerance = 1e-13;

    /// <summary>The rounding in a sum of risks, as a share of it.</summary>
    private const double RelativeAccuracy = 1e-13;

    private readonly ConcurrentDictionary<double, double> multipliers = new();

    public MarketLaw Law => law;

    public IReadOnlyList<Warning> Warnings
    {
        get
        {
            if (!IsSingular)
            {
                return [];
            }

            string text =
                $"The covariance is singular: {Words.List(law.Factor.Redundant.Select(j => law.Assets[j]))} are each "
                + "constant, or a "
                + "portfolio of the other assets, so some spreads look riskless. "
                + "Positions after a default are one choice among many.";
            return [new(WarningCode.RedundantAssets, text)];
        }
    }

    private bool IsSingular => law.Factor.Redundant.Length > 0;

    public Hedger? Fit(Participant participant, Book? observed, Prices price, double depth, double? volatility = null)
    {
        if (observed is null)
        {
            var loadings = new double[law.Factor.Columns];
            double variance = 0;
            foreach (Receivable receivable in MarketLaw.Receivables(participant.Exposure))
            {
                (double[] part, double residual) = law.Split((MomentReceivable)receivable);
                Vectors.AddScaled(loadings, 1, part);
                variance += residual * residual;
            }

            return Create(
                participant.Risk,
                law.Factor.TransposeSolve(loadings),
                Vectors.Norm(loadings),
                Math.Sqrt(variance),
                depth
            );
        }

        // Closeout's own (docs/method.md): β = t(θ)·λ/θ − q, with λ = Γ⁻¹(μ − p) and θ = |λ|, makes the observed q optimal at p.
        double length = law.Factor.Volatility(observed.Units.Dense());
        double[] beta = Vectors.Scale(-1, observed.Units.Dense());
        double unhedged = law.ResidualVolatility((ObservedPosition)participant.Exposure, volatility ?? length);
        EllipticalHedger hedger = Create(participant.Risk, beta, length, unhedged, depth);
        if (price.AreMean)
        {
            return hedger;
        }

        double[] whitened = law.Factor.Solve(Vectors.Subtract(law.Mean, price.Values));
        double theta = Vectors.Norm(whitened);
        if (theta >= hedger.Multiplier)
        {
            return null;
        }

        Vectors.AddScaled(beta, hedger.Appetite(theta) / theta, law.Factor.TransposeSolve(whitened));
        return hedger;
    }

    /// <summary>Paper, equation (3.12): the receivable is the book itself, so nothing is left unhedgeable.</summary>
    public Hedger FitClearingHouse(RiskMeasure risk, Book book) => Create(risk, book.Units.Dense(), 0, 0, 1);

    /// <summary>A hedger with no market risk, and only its residual volatility.</summary>
    public EllipticalHedger Flat(RiskMeasure risk, double residual) => Create(risk, new double[law.Mean.Length], 0, residual, 1);

    public Equilibrium Solve(IReadOnlyList<Hedger> hedgers, Book held, Book added, CancellationToken cancellation)
    {
        Book total = held.Plus(added);
        var members = new EllipticalHedger[hedgers.Count];
        double[] net = [.. total.Units.Dense()];
        double gross = 0;
        for (int i = 0; i < members.Length; i++)
        {
            members[i] = (EllipticalHedger)hedgers[i];
            Vectors.AddScaled(net, 1, members[i].Beta);
            gross += members[i].BetaLength;
        }

        double[] whitened = law.Factor.TransposeTimes(net);
        double length = Vectors.Norm(whitened);
        double inverse = length > ZeroTolerance * gross ? 1 / length : 0;
        var sharing = RiskSharing.Solve(members, inverse > 0 ? length : 0);

        // p = μ − θ·ΓN/|N| and qᵢ = tᵢ·N/|N| − βᵢ solve the paper's equations (5.2) to (5.5), or (2.12) if all are entropic.
        double[] price = Vectors.Combine(law.Mean, -sharing.Theta * inverse, law.Factor.Times(whitened));
        var risks = new double[members.Length];
        for (int i = 0; i < members.Length; i++)
        {
            risks[i] = members[i].RiskAt(sharing.Shares[i]);
        }

        double[] parts = inverse > 0 ? Vectors.Scale(inverse, sharing.Shares) : RisklessParts(members);
        Book Position(int i)
        {
            double[] position = Vectors.Scale(parts[i], net);
            Vectors.AddScaled(position, -1, members[i].Beta);
            return new Book(position);
        }

        return Package(members, Position, Prices.Given(law, price), risks, total, sharing);
    }

    public Equilibrium Observed(IReadOnlyList<Hedger> hedgers, Book[] positions, Prices price)
    {
        double[] risks = [.. hedgers.Select((hedger, i) => hedger.Risk(positions[i]))];
        var nothing = Book.Nothing(law.Mean.Length);
        return Package([.. hedgers.Cast<EllipticalHedger>()], i => positions[i], price, risks, nothing, null);
    }

    /// <summary>
    /// On a singular market, N can be a spread with no risk. It is shared as the least risk would be, or else equally.
    /// </summary>
    private double[] RisklessParts(EllipticalHedger[] members)
    {
        double tolerance = members.Sum(member => member.Tolerance);
        if (!IsSingular)
        {
            return new double[members.Length];
        }

        return Array.ConvertAll(members, member => tolerance > 0 ? member.Tolerance / tolerance : 1.0 / members.Length);
    }

    private Equilibrium Package(
        EllipticalHedger[] members,
        Func<int, Book> position,
        Prices price,
        double[] risks,
        Book total,
        RiskSharing? sharing
    )
    {
        var positions = new Lazy<Book[]>(() => [.. Enumerable.Range(0, members.Length).Select(position)]);
        return new()
        {
            Price = price,
            Risks = risks,
            Positions = positions,
            PositionAlone = position,
            Status = sharing?.Status ?? SolveStatus.Converged,
            PositionsUnique = sharing is null || (sharing.Unique && !IsSingular),
            Accuracy = RelativeAccuracy * risks.Sum(),
            Residuals = new(() =>
            {
                double[] premium = Vectors.Subtract(law.Mean, price.Values);
                double theta = sharing?.Theta ?? (Vectors.MaxAbs(premium) > 0 ? Vectors.Norm(law.Factor.Solve(premium)) : 0);
                double optimality = 0;
                for (int i = 0; i < members.Length; i++)
                {
                    double gap = members[i].OptimalityGap(positions.Value[i].Units.Dense(), premium, theta);
                    optimality = Math.Max(optimality, gap);
                }

                return new Residuals(Residuals.ClearingGap(positions.Value, total), optimality);
            }),
        };
    }

    private EllipticalHedger Create(RiskMeasure risk, double[] beta, double betaLength, double residual, double depth) =>
        risk switch
        {
            Entropic entropic => new(law.Factor, beta, betaLength, residual, entropic.Aversion / depth, double.PositiveInfinity),
            StandardDeviation deviation => new(law.Factor, beta, betaLength, residual * depth, 0, deviation.Multiplier),
            _ => new(
                law.Factor,
                beta,
                betaLength,
                residual * depth,
                0,
                multipliers.GetOrAdd(((ExpectedShortfall)risk).Level, ShortfallMultiplier)
            ),
        };

    /// <summary>k = ρ(Z) in the paper's equation (2.14). Its Student tables need a wider scale: see docs/paper.md.</summary>
    private double ShortfallMultiplier(double level) =>
        law.Unit.Shortfall(level)
        * (rules.WideStudentShortfall && law.DegreesOfFreedom is double dof ? Math.Sqrt(dof / (dof - 1)) : 1);
}
