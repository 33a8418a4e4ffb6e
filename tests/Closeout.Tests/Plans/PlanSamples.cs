using Closeout.Plans;
using Closeout.Tests.Support;

namespace Closeout.Tests.Plans;

/// <summary>Made-up books for plans, and the objective written out plainly.</summary>
internal static class PlanSamples
{
    public static PlanResult Plan(this Model model) => Desk.Prepare(model).Plan();

    /// <summary>
    /// M0 defaults. Everyone has a given residual volatility and the same risk measure, so bids have a closed form.
    /// </summary>
    public static Model Book(
        EllipticalMarket market,
        RiskMeasure risk,
        double residual,
        params ImmutableArray<double>[] positions
    )
    {
        ImmutableArray<double> rest = [.. market.Assets.Select((_, j) => -positions.Sum(position => position[j]))];
        Participant Member(ImmutableArray<double> position, int i) =>
            new($"M{i}", new ObservedPosition(position) { ResidualVolatility = residual }) { Risk = risk };
        return new Model(market, [new Exchange("D", [.. positions.Append(rest).Select(Member)])], new DefaultEvent("D", ["M0"]))
        {
            CcpRisk = risk,
        };
    }

    /// <summary>
    /// Sizes that differ by orders of magnitude, with every corner that the solver has: no spread, impact, delay or volume.
    /// </summary>
    public static Model Random(int seed)
    {
        var random = new Random(seed);
        double Either(double corner, double other) => random.Next(4) == 0 ? corner : other;
        double Scale(double low, double high) => Math.Pow(10, random.Between(low, high));
        EllipticalMarket underlyings = Samples.Market(random, random.Next(1, 5));
        bool flat = random.Next(5) == 0;
        Contract[] contracts =
        [
            .. Enumerable
                .Range(0, random.Next(1, 8))
                .Select(j => new Contract
                {
                    Underlying = underlyings.Assets[random.Next(underlyings.Assets.Length)],
                    Delta = Either(random.Between(-1, 1), 1),
                    BasisVolatility = Either(Scale(-3, -1), 0),
                    Volume = flat ? Scale(4, 6) : Either(j == 0 ? 1e4 : 0, Scale(1, 6)),
                    Spread = Either(0, Scale(-4, -1)),
                }),
        ];
        EllipticalMarket market = underlyings with
        {
            Underlyings = underlyings.Assets,
            Assets = [.. contracts.Select((_, j) => $"C{j}")],
            Mean = [.. contracts.Select(_ => 5.0)],
            Contracts = [.. contracts],
            HorizonDays = random.Next(1, 6),
        };
        ImmutableArray<double> Position() => [.. contracts.Select(_ => Either(0, Math.Round(random.Between(-1000, 1000))))];
        RiskMeasure risk = random.Next(3) == 0 ? new Entropic(Scale(-4, -2)) : new StandardDeviation(random.Between(1.5, 3));
        return Book(market, risk, Scale(1, 3), Position(), Position(), Position()) with
        {
            Plan = new PlanSettings
            {
                Days = random.Next(1, 6),
                Delay = Either(0, 1),
                Impact = Either(0, Scale(-1, 1)),
                Exponent = Either(random.Between(0.2, 2), Either(1, 0.5)),
                Auction = !flat,
            },
        };
    }

    /// <summary>The same model in contracts so small that rounding to whole ones moves nothing.</summary>
    public static Model FinelyDivided(this Model model)
    {
        const double Parts = 1 << 20;
        Contract Divided(Contract each) => each with { Multiplier = each.Multiplier / Parts, Volume = each.Volume * Parts };
        return model with { Market = model.Market with { Contracts = [.. model.Market.Contracts.Select(Divided)] } };
    }

    /// <summary>The contracts' covariance, entry by entry.</summary>
    public static double Covariance(EllipticalMarket market, int j, int k)
    {
        if (market.Underlyings.IsEmpty)
        {
            return market.Covariance[j][k];
        }

        Contract one = market.Contracts[j];
        Contract other = market.Contracts[k];
        double shared = market.Covariance[market.Underlyings.IndexOf(one.Underlying!)][
            market.Underlyings.IndexOf(other.Underlying!)
        ];
        return (one.Delta * other.Delta * shared) + (j == k ? one.BasisVolatility * one.BasisVolatility : 0);
    }

    /// <summary>The objective of docs/plan.md for a <see cref="Book"/>, sharing no code with the planner.</summary>
    public static double Objective(Model model, IReadOnlyList<IReadOnlyList<double>> trades)
    {
        var market = (EllipticalMarket)model.Market;
        PlanSettings plan = model.Plan;
        double horizon = market.HorizonDays!.Value;
        var defaulter = (ObservedPosition)model.Exchanges[0].Participants[0].Exposure;
        double[] held = [.. defaulter.Position];
        double Variance() =>
            Math.Max(0, held.Select((x, j) => held.Select((y, k) => x * y * Covariance(market, j, k)).Sum()).Sum());
        double variance = plan.Delay * Variance() / horizon;
        double cost = 0;
        foreach (IReadOnlyList<double> day in trades)
        {
            foreach ((int j, Contract contract) in market.Contracts.Index().Where(each => day[each.Index] != 0))
            {
                double size = Math.Abs(day[j]);
                double share = size / (contract.Volume * contract.Multiplier);
                cost +=
                    size
                    * (
                        (contract.Spread / 2)
                        + (plan.Impact * Math.Sqrt(Covariance(market, j, j) / horizon) * Math.Pow(share, plan.Exponent))
                    );
                held[j] += day[j];
            }

            variance += Variance() / horizon;
        }

        cost += held.Select((x, j) => Math.Abs(x) * market.Contracts[j].Spread / 2).Sum();
        int bidders = model.Exchanges[0].Participants.Length - 1;
        if (model.CcpRisk is Entropic(double aversion))
        {
            return cost + (aversion * variance / 2) + (2 * aversion * Variance() / (2 * bidders));
        }

        double multiplier = ((StandardDeviation)model.CcpRisk).Multiplier;
        double capacity = bidders * defaulter.ResidualVolatility!.Value;
        return cost
            + (multiplier * Math.Sqrt(variance))
            + (2 * multiplier * Variance() / (Math.Sqrt((capacity * capacity) + Variance()) + capacity));
    }
}
