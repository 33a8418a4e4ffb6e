using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Revaluation;

/// <summary>The contracts of a valid market that has underlyings, priced at the factors' levels. Immutable.</summary>
internal sealed class PricedContracts
{
    /// <summary>Stands for the place of a volatility index where an option has none.</summary>
    public const int NoIndex = -1;

    /// <summary>An index is of options with this many days to run. Longer ones move by less, as the root of time.</summary>
    private const double IndexDays = 30;

    /// <summary>Vega is for this rise in a lognormal volatility.</summary>
    private const double VolatilityPoint = 0.01;

    private const int ContractsInPart = 4096;

    private readonly ScenarioMarket market;
    private readonly double[] levels;
    private readonly (int Underlying, int Index, double Volatility)[] rows;

    /// <param name="market">Its contracts have passed the rules on options.</param>
    /// <param name="levels">One for each of its underlyings.</param>
    /// <param name="worker">Shares out the contracts.</param>
    public PricedContracts(ScenarioMarket market, double[] levels, Worker worker)
    {
        (this.market, this.levels) = (market, levels);
        int count = market.Contracts.Length;
        rows = new (int, int, double)[count];
        Prices = new double[count];
        var places = new Dictionary<string, int>(market.Underlyings.Select((name, f) => KeyValuePair.Create(name, f)));
        var doubts = new VolatilityDoubts[(count + ContractsInPart - 1) / ContractsInPart];
        worker.For(doubts.Length, part => doubts[part] = PricePart(part * ContractsInPart, places));
        HasOptions = market.Contracts.Any(contract => contract.Option is not null);
        Warnings = VolatilityDoubts.Warnings(doubts, market.Assets);
    }

    /// <summary>Each contract's price, in the market's currency.</summary>
    public double[] Prices { get; }

    public bool HasOptions { get; }

    public IReadOnlyList<Warning> Warnings { get; }

    /// <summary>Each contract's move, which is not centred: V′ − V for an option, and otherwise delta·(U′ − U).</summary>
    /// <param name="factorMoves">For each factor, its move from its level in each case.</param>
    public MoveTable Moves(double[][] factorMoves) => new RevaluedMoves(this, levels, factorMoves);

    /// <summary>For a book in units: each underlying on which it has a position, in the market's order.</summary>
    public ImmutableArray<Greeks> Greeks(SparseVector book)
    {
        ImmutableArray<string> names = market.Underlyings;
        var sums = new (double Delta, double Gamma, double Vega)?[levels.Length];
        foreach ((int j, double units) in book.NonZeros)
        {
            (double delta, double gamma, double vega) = UnitGreeks(j);
            var sum = sums[Underlying(j)].GetValueOrDefault();
            sums[Underlying(j)] = (sum.Delta + (units * delta), sum.Gamma + (units * gamma), sum.Vega + (units * vega));
        }

        return
        [
            .. sums.Select((sum, f) => sum is var (delta, gamma, vega) ? new Greeks(names[f], delta, gamma, vega) : null)
                .OfType<Greeks>(),
        ];
    }

    public Contract Contract(int contract) => market.Contracts[contract];

    /// <summary>The place of a contract's underlying among the factors.</summary>
    public int Underlying(int contract) => rows[contract].Underlying;

    /// <summary>An option as it stands, with its volatility, given or implied.</summary>
    public (Vanilla Option, double Volatility) Option(int contract) =>
        (Vanilla.Of(Contract(contract).Option!, market.AsOf!.Value, levels[Underlying(contract)]), rows[contract].Volatility);

    /// <summary>The place of the index that moves an option's volatility, and the power of it by which that moves.</summary>
    public (int Index, double Weight) VolatilityFactor(int contract)
    {
        OptionTerms terms = Contract(contract).Option!;
        int days = terms.Expiry.DayNumber - market.AsOf!.Value.DayNumber;
        double weight = terms.VolatilityWeight ?? (days > IndexDays ? Math.Sqrt(IndexDays / days) : 1);
        return weight == 0 || rows[contract].Index == NoIndex ? (NoIndex, 0) : (rows[contract].Index, weight);
    }

    private VolatilityDoubts PricePart(int start, Dictionary<string, int> places)
    {
        var doubts = new VolatilityDoubts();
        for (int j = start; j < Math.Min(start + ContractsInPart, rows.Length); j++)
        {
            Contract contract = Contract(j);
            int underlying = places[contract.Underlying!];
            if (contract.Option is not OptionTerms terms)
            {
                rows[j] = (underlying, NoIndex, 0);
                Prices[j] = contract.Price ?? (contract.Delta * levels[underlying]);
                continue;
            }

            var option = Vanilla.Of(terms, market.AsOf!.Value, levels[underlying]);
            double volatility = terms.Volatility ?? option.ImpliedVolatility(contract.Price!.Value / terms.FxRate);
            rows[j] = (underlying, terms.VolatilityFactor is null ? NoIndex : places[terms.VolatilityFactor], volatility);
            Prices[j] = contract.Price ?? (terms.FxRate * option.Value(volatility));
            doubts.Examine(j, contract, option, volatility);
        }

        return doubts;
    }

    private (double Delta, double Gamma, double Vega) UnitGreeks(int contract)
    {
        if (Contract(contract).Option is not OptionTerms terms)
        {
            return (Contract(contract).Delta, 0, 0);
        }

        (Vanilla option, double volatility) = Option(contract);
        (double delta, double gamma, double vega) = option.Greeks(volatility);
        double point = terms.Model == OptionModel.Normal ? 1 : VolatilityPoint;
        return (terms.FxRate * delta, terms.FxRate * gamma, terms.FxRate * vega * point);
    }
}
