using Closeout.Files.Sources;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>A market as its files quote it, while its assets' units are not yet known.</summary>
/// <param name="Law">
/// The law of the quoted prices, each in its own currency. If its data have faults, a stand-in with the same names, so that the
/// rest can be checked.
/// </param>
/// <param name="Multipliers">Units in one contract of each asset, unless an exchange's positions give their own.</param>
/// <param name="Scenarios">The table that receivables' columns come from, if there is one.</param>
/// <param name="History">The history that the law was estimated from, if it was. It may have traded volumes too.</param>
internal sealed record QuotedMarket(
    Market Law,
    ImmutableArray<double> Multipliers,
    ScenarioTable? Scenarios,
    HistoryTable? History
)
{
    /// <summary>Those of the law, unless they are only the underlyings of contracts.</summary>
    public ImmutableArray<string> Assets { get; init; } = Law.Assets;

    /// <summary>For each asset, the index of its underlying in the law. Null if the assets have prices of their own.</summary>
    public int[]? Underlyings { get; init; }

    /// <summary>True if the law stays that of the risk factors, and the contracts are revalued in its scenarios.</summary>
    public bool OnFactors { get; init; }

    /// <summary>Each asset's row in the table of contracts, if it has one.</summary>
    public ContractRow?[] Rows { get; init; } = [];

    /// <summary>Contracts traded in a day, for the assets whose rows give none. Null if nothing says how assets trade.</summary>
    public double[]? Volumes { get; init; }

    /// <summary>Null if no asset has a row.</summary>
    public ContractLayout? Layout => Array.Find(Rows, row => row is not null)?.Layout;

    public string? UnderlyingOf(int asset) => Underlyings is null ? null : Law.Assets[Underlyings[asset]];

    /// <summary>The market of the assets, in one currency. Underlyings keep theirs, so a rate joins each contract.</summary>
    /// <param name="units">The rates and the multipliers.</param>
    /// <param name="basisPoints">Those in one unit of a ladder's yields; 1 on any other market.</param>
    public Market In(Units units, double basisPoints)
    {
        double? Price(int j) => Rows[j]!.Price is double price ? units.Price(j, basisPoints * price) : null;
        double Delta(int j) => units.Price(j, Rows[j]!.Delta ?? 1);
        ImmutableArray<double> Payoffs(ImmutableArray<double> quoted, double delta) =>
            delta == 1 ? quoted : ImmutableArray.CreateRange(quoted, payoff => delta * payoff);
        var factors = new NameIndex(Underlyings is null ? [] : Law.Assets);
        OptionTerms Option(OptionTerms quoted, double rate)
        {
            string? factor = quoted.VolatilityFactor is string named ? Law.Assets[factors.Find(named)] : null;
            bool isSame = rate == 1 && factor == quoted.VolatilityFactor;
            return isSame ? quoted : quoted with { FxRate = rate, VolatilityFactor = factor };
        }

        Contract Terms(ContractRow? row, int j) =>
            new()
            {
                Multiplier = units.Multipliers[j],
                Volume = row?.Volume ?? Volumes![j],
                Spread = units.Price(j, row?.Spread ?? 0),
                Package = row?.Package,
                Underlying = UnderlyingOf(j),
                Delta = Underlyings is null || row!.Option is not null ? 1 : Delta(j),
                BasisVolatility = units.Price(j, row?.BasisVolatility ?? 0),
                Price = OnFactors ? Price(j) : null,
                Option = Underlyings is not null && row!.Option is { } option ? Option(option, units.Rates[j]) : null,
            };

        // A market with faults of its own has no figures to convert, and validation will say why.
        Market market = Law switch
        {
            _ when Underlyings is null => units.Law(Law),
            EllipticalMarket moments => moments with
            {
                Underlyings = Law.Assets,
                Levels = moments.Mean,
                Mean =
                    moments.Mean.Length == Law.Assets.Length
                        ? [.. Underlyings.Select((u, j) => Price(j) ?? (Delta(j) * moments.Mean[u]))]
                        : [],
            },
            ScenarioMarket scenarios when OnFactors => scenarios with { Underlyings = Law.Assets },
            ScenarioMarket { Payoffs.IsEmpty: false } scenarios => scenarios with
            {
                Payoffs = [.. Assets.Select((_, j) => Payoffs(scenarios.Payoffs[Underlyings[j]], Delta(j)))],
            },
            _ => Law,
        };
        return market with { Assets = Assets, Contracts = Volumes is null ? [] : [.. Rows.Select(Terms)] };
    }
}
