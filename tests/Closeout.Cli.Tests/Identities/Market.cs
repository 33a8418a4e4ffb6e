namespace Closeout.Cli.Tests.Identities;

internal enum MarketForm
{
    Moments,
    Table,
    HistoryByCovariance,
    HistoryByScenarios,
    Scenarios,
}

/// <summary>
/// A market is its factors' daily moves. Its covariance, its history and its scenarios all follow from them, so one market can be
/// written in several forms.
/// </summary>
internal sealed record Market(MarketForm Form, int HorizonDays, Factor[] Factors, Contract[] Contracts)
{
    /// <summary>Null for a normal law, and on scenarios.</summary>
    public double? DegreesOfFreedom { get; init; }

    /// <summary>Whether a history's changes are relative.</summary>
    public bool Relative { get; init; }

    /// <summary>Of the rows of a table of scenarios. Null if they are equally likely.</summary>
    public double[]? Weights { get; init; }

    public double VolatilityScale { get; init; } = 1;

    public bool HasScenarios => Form is MarketForm.HistoryByScenarios or MarketForm.Scenarios;

    public bool HasUnderlyings => Contracts.Any(contract => contract.Name != contract.Factor);

    public bool HasOptions => Contracts.Any(contract => contract.Option is not null);

    /// <summary>True if its scenarios are products of relative changes, and so not the sums of its daily moves.</summary>
    public bool Compounds => Form == MarketForm.HistoryByScenarios && Relative && HorizonDays > 1;

    /// <summary>True if two contracts move as one, so that positions after a trade are one choice among many.</summary>
    public bool IsSingular =>
        Contracts.Count(contract => contract is { BasisVolatility: 0, Option: null }) > Factors.Length - (HasOptions ? 1 : 0);

    public Factor FactorOf(Contract contract) => Factors.Single(factor => factor.Name == contract.Factor);

    /// <summary>Over the horizon, and before the volatility scale.</summary>
    public double Covariance(double[] x, double[] y)
    {
        (double meanX, double meanY) = (x.Average(), y.Average());
        return HorizonDays * x.Zip(y, (a, b) => (a - meanX) * (b - meanY)).Sum() / (x.Length - 1);
    }

    public double Volatility(double[] dailyMoves) => Math.Sqrt(Covariance(dailyMoves, dailyMoves));

    /// <summary>Of one unit, leaving out its basis.</summary>
    public double Volatility(Contract contract) =>
        contract.Option is null
            ? contract.Delta * Volatility(FactorOf(contract).DailyMoves)
            : Math.Sqrt(Mean([.. Payoffs(contract).Select(payoff => Math.Pow(payoff - Price(contract), 2))]));

    public double Price(Contract contract) =>
        contract.Price ?? contract.Option?.Value(FactorOf(contract).Price) ?? (contract.Delta * FactorOf(contract).Price);

    /// <summary>How one unit moves when each factor does.</summary>
    public double Move(Contract contract, Func<Factor, double> moves)
    {
        Factor own = FactorOf(contract);
        Factor? index = Factors.SingleOrDefault(factor => factor.Name == contract.Option?.Index);
        return contract.Option is { } option
            ? option.Value(own.Price, moves(own), index is null ? 1 : 1 + (moves(index) / index.Price)) - option.Value(own.Price)
            : contract.Delta * moves(own);
    }

    public double Move(Contract contract, NamedStress stress) =>
        stress.Own.TryGetValue(contract.Name, out double own)
            ? own
            : Move(contract, factor => stress.Moves[factor.Name] * (stress.Relative.Contains(factor.Name) ? factor.Price : 1));

    /// <summary>A contract's price plus its centred move in each scenario, before the volatility scale.</summary>
    public double[] Payoffs(Contract contract)
    {
        Dictionary<Factor, double[]> scenarios = Factors.ToDictionary(each => each, each => Scenarios(0, each.DailyMoves));
        IEnumerable<double> moves = scenarios[Factors[0]].Select((_, row) => Move(contract, each => scenarios[each][row]));
        return Centred(Price(contract), [.. moves]);
    }

    /// <summary>Over the scenarios.</summary>
    public double Mean(double[] values) => Weights is null ? values.Average() : values.Zip(Weights, (x, w) => x * w).Sum();

    /// <summary>
    /// Of a book in units by contract, over the horizon, with its basis and the volatility scale. On moments only.
    /// </summary>
    public double ScaledVolatility(Dictionary<string, double> units)
    {
        double Held(Contract contract) => units.GetValueOrDefault(contract.Name);
        double[] gains =
        [
            .. Factors[0]
                .DailyMoves.Select((_, day) => Contracts.Sum(each => Held(each) * each.Delta * FactorOf(each).DailyMoves[day])),
        ];
        double basis = Contracts.Sum(each => Math.Pow(Held(each) * each.BasisVolatility, 2));
        return VolatilityScale * Math.Sqrt(Covariance(gains, gains) + basis);
    }

    /// <summary>The mean, plus each overlapping move over the horizon, centred.</summary>
    public double[] Scenarios(double mean, double[] dailyMoves)
    {
        double[] moves =
        [
            .. Enumerable.Range(0, dailyMoves.Length - HorizonDays + 1).Select(day => dailyMoves[day..(day + HorizonDays)].Sum()),
        ];
        return Centred(mean, moves);
    }

    /// <summary>The prices, oldest first, that end at the factor's own and whose changes are its daily moves.</summary>
    public double[] History(Factor factor)
    {
        var prices = new double[factor.DailyMoves.Length + 1];
        prices[^1] = factor.Price;
        for (int day = prices.Length - 2; day >= 0; day--)
        {
            double move = factor.DailyMoves[day];
            prices[day] = Relative ? prices[day + 1] / (1 + (move / factor.Price)) : prices[day + 1] - move;
        }

        return prices;
    }

    private double[] Centred(double mean, double[] moves)
    {
        double centre = Mean(moves);
        return [.. moves.Select(move => mean + move - centre)];
    }
}

/// <summary>What contracts are written on.</summary>
internal sealed record Factor(string Name, double Price, double[] DailyMoves)
{
    /// <summary>That in which it, and every contract on it, is quoted.</summary>
    public Currency Currency { get; init; } = Currency.Euro;

    /// <summary>Its column in a table of scenarios, in the market's currency, if that does not follow from daily moves.</summary>
    public double[]? Payoffs { get; init; }
}

/// <summary>One with its factor's name is the factor itself.</summary>
internal sealed record Contract(string Name, string Factor)
{
    public double Delta { get; init; } = 1;

    public double BasisVolatility { get; init; }

    public double Multiplier { get; init; } = 1;

    /// <summary>Units traded in a day.</summary>
    public double Volume { get; init; }

    public double Spread { get; init; }

    public Option? Option { get; init; }

    /// <summary>A settlement price of its own, in a market that has options.</summary>
    public double? Price { get; init; }
}

/// <summary>A currency, with its worth in the market's, which is the euro.</summary>
internal sealed record Currency(string Code, double Rate)
{
    public static readonly Currency Euro = new("EUR", 1);
    public static readonly Currency Dollar = new("USD", 0.85);
    public static readonly Currency Yen = new("JPY", 0.0061);
}
