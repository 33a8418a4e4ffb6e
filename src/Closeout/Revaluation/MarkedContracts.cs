using Closeout.Models;

namespace Closeout.Revaluation;

/// <summary>One date's marks, by place.</summary>
/// <param name="Date">Their day.</param>
/// <param name="Factors">Each factor's, or null.</param>
/// <param name="Contracts">Those of the contracts that have their own.</param>
internal sealed record DateMarks(DateOnly Date, double?[] Factors, IReadOnlyDictionary<int, double> Contracts);

/// <summary>
/// Closeout's own (docs/marks.md): a market's factors and contracts, as marks move them from date to date. Where it has no
/// underlyings, each asset is its own factor. Immutable.
/// </summary>
internal sealed record MarkedContracts
{
    private readonly Market market;

    /// <summary>Each contract's factor.</summary>
    private readonly int[] underlyings;

    /// <summary>Null unless contracts are revalued on the factors.</summary>
    private readonly PricedContracts? opening;

    /// <param name="market">On its own date.</param>
    /// <param name="levels">Its factors'.</param>
    /// <param name="prices">Its contracts'.</param>
    /// <param name="opening">Their terms, if they are revalued.</param>
    public MarkedContracts(Market market, double[] levels, double[] prices, PricedContracts? opening)
    {
        this.market = market;
        this.opening = opening;
        Dictionary<string, int> places = market.OwnUnderlyings.Index().ToDictionary(each => each.Item, each => each.Index);
        underlyings = [.. prices.Select((_, j) => places.Count == 0 ? j : places[market.Contracts[j].Underlying!])];
        Date = market.AsOf!.Value;
        OpeningLevels = Levels = levels;
        Prices = prices;
        Volatilities = [.. prices.Select((_, j) => Terms(j) is null ? 0 : opening!.Option(j).Volatility)];
    }

    public DateOnly Date { get; private init; }

    public double[] Levels { get; private init; }

    public double[] Prices { get; private init; }

    /// <summary>Each price as the last one and its factors' moves would have it, before any mark of its own.</summary>
    public double[] Modelled { get; private init; } = [];

    /// <summary>For each contract, 0 once it has settled, and otherwise 1. Null if none has.</summary>
    public double[]? Unsettled { get; private set; }

    private double[] OpeningLevels { get; }

    private double[] Volatilities { get; init; }

    public int Underlying(int contract) => underlyings[contract];

    /// <summary>Null unless it is an option.</summary>
    public OptionTerms? Terms(int contract) => opening is null ? null : market.Contracts[contract].Option;

    /// <summary>True once an option has had a marked date at or after its expiry.</summary>
    public bool IsSettled(int contract) => Date > market.AsOf && Date >= Terms(contract)?.Expiry;

    /// <summary>What one unit of a contract gains or loses by one of its factor, or for an option, at most.</summary>
    public double Gearing(int contract) =>
        market.OwnUnderlyings.IsEmpty ? 1 : Terms(contract)?.FxRate ?? market.Contracts[contract].Delta;

    /// <summary>True if no volatility gives an option this price today.</summary>
    public bool IsOutOfReach(int contract, double price) =>
        Terms(contract) is { } terms && !IsSettled(contract) && Option(contract).IsOutOfReach(price / terms.FxRate);

    /// <summary>The state on a later date. A factor with no mark stays.</summary>
    public MarkedContracts Next(DateMarks marks)
    {
        MarkedContracts next = this with
        {
            Date = marks.Date,
            Levels = [.. Levels.Zip(marks.Factors, (level, mark) => mark ?? level)],
            Prices = [.. Prices],
            Modelled = [.. Prices],
            Volatilities = [.. Volatilities],
        };
        for (int j = 0; j < Prices.Length; j++)
        {
            if (!IsSettled(j))
            {
                Move(next, j, marks.Contracts.TryGetValue(j, out double mark) ? mark : null);
            }
        }

        IEnumerable<int> contracts = Enumerable.Range(0, Prices.Length);
        next.Unsettled = contracts.Any(next.IsSettled) ? [.. contracts.Select(j => next.IsSettled(j) ? 0.0 : 1)] : null;
        return next;
    }

    /// <summary>The market on this date. Its moves stay as they were, unless they are shares of the levels.</summary>
    public Market ToMarket()
    {
        double[] ratios = [.. Levels.Zip(OpeningLevels, (level, first) => market.MovesAreRelative ? level / first : 1)];
        if (market is ScenarioMarket table)
        {
            ImmutableArray<double> Moved(ImmutableArray<double> column, int f) =>
                ImmutableArray.CreateRange(column, payoff => Levels[f] + (ratios[f] * (payoff - OpeningLevels[f])));
            return table with
            {
                AsOf = Date,
                Payoffs = [.. table.Payoffs.Select(Moved)],
                Contracts = opening is null ? table.Contracts : [.. table.Contracts.Select(Current)],
            };
        }

        var moments = (EllipticalMarket)market;
        ImmutableArray<double> Scaled(ImmutableArray<double> row, int f) =>
            [.. row.Select((each, g) => each * ratios[f] * ratios[g])];
        return moments with
        {
            AsOf = Date,
            Mean = [.. Prices],
            Levels = moments.Underlyings.IsEmpty ? [] : [.. Levels],
            Covariance = [.. moments.Covariance.Select(Scaled)],
        };
    }

    /// <summary>An option on this date. F has moved by as much as its underlying, and under Black's model stops at 0.</summary>
    private Vanilla Option(int contract)
    {
        OptionTerms terms = Terms(contract)!;
        int u = underlyings[contract];
        double forward = terms.Forward is double given ? given + (Levels[u] - OpeningLevels[u]) : Levels[u];
        var option = Vanilla.Of(terms, Date, Levels[u]);
        return option with
        {
            Forward = terms.Model == OptionModel.Black ? Math.Max(0, forward) : forward,
            Years = Math.Max(0, option.Years),
        };
    }

    /// <summary>Writes one contract's price and volatility into the next state.</summary>
    private void Move(MarkedContracts next, int j, double? mark)
    {
        if (Terms(j) is not { } terms)
        {
            // A contract that stands at delta times its factor stays exactly there.
            (double before, double after) = (Gearing(j) * Levels[underlyings[j]], Gearing(j) * next.Levels[underlyings[j]]);
            next.Modelled[j] = after + (Prices[j] - before);
            next.Prices[j] = mark ?? next.Modelled[j];
            return;
        }

        Vanilla option = next.Option(j);
        if (next.IsSettled(j))
        {
            next.Prices[j] = next.Modelled[j] = terms.FxRate * option.Intrinsic;
            return;
        }

        // σ′ = σ·(I′/I)^w, by the weight of the first day.
        (int index, double weight) = opening!.VolatilityFactor(j);
        next.Volatilities[j] *= index == PricedContracts.NoIndex ? 1 : Math.Pow(next.Levels[index] / Levels[index], weight);
        next.Modelled[j] += terms.FxRate * (option.Value(next.Volatilities[j]) - Option(j).Value(Volatilities[j]));
        next.Prices[j] = mark ?? next.Modelled[j];
        double implied = mark is double own && !next.IsOutOfReach(j, own) ? option.ImpliedVolatility(own / terms.FxRate) : 0;
        if (implied > 0)
        {
            next.Volatilities[j] = implied;
        }
    }

    /// <summary>A contract as it now stands. An option that has settled no longer moves or trades.</summary>
    private Contract Current(Contract contract, int j) =>
        IsSettled(j)
            ? contract with { Price = Prices[j], Option = null, Delta = 0, Volume = 0, Spread = 0 }
            : contract with
            {
                Price = Prices[j],
                Option = contract.Option is { } terms
                    ? terms with
                    {
                        Forward = Option(j).Forward,
                        Volatility = Volatilities[j],
                        VolatilityWeight = terms.VolatilityFactor is null ? null : opening!.VolatilityFactor(j).Weight,
                    }
                    : null,
            };
}
