using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>The columns of a table of contracts that value its options. Each is −1 if absent.</summary>
internal sealed class OptionColumns
{
    /// <summary>Few options have a volatility of 300%, and few currencies a rate of 20%: past these, it is percent.</summary>
    private const double LargestUsualVolatility = 3;
    private const double LargestUsualRate = 0.2;

    /// <summary>A volatility past this, among others that are fractions, is in some other unit.</summary>
    private const double AbsurdVolatility = 10;

    private static readonly Role PriceRole = Role.Of(
        "price",
        "settlement price|settle price|settle|settlement|settle pr|settle px|sttlm pric|daily settlement price|mark price|mark|"
            + "closing price|close price|close|option price|premium|mid|mid price|last price|last"
    );

    private static readonly Role VolatilityRole = Role.Of(
        "volatility",
        "implied volatility|implied vol|impl volatility|impl vol|imp vol|iv|ivol|mark iv|mid iv|settlement volatility|sigma|vol"
    );

    private static readonly Role ForwardRole = Role.Of("forward", "forward price|fwd|fwd price|futures price|future price");
    private static readonly Role RateRole = Role.Of("rate", "interest rate|risk free rate|risk free|discount rate|zero rate");
    private static readonly Role ModelRole = Role.Of("model", "pricing model|option model|volatility model|vol model");
    private static readonly Role StyleRole = Role.Of("style", "exercise style|exercise type|exercise|option style");
    private static readonly Role FactorRole = Role.Of("volatilityFactor", "vol factor|volatility index|vol index");
    private static readonly Role WeightRole = Role.Of("volatilityWeight", "vol weight");

    private static readonly Measure OfNormal = Measure.Price with { Expected = "price units under the normal model" };

    private static readonly Vocabulary Black = new("black|black 76|black 1976|b76|lognormal|black scholes|bs");
    private static readonly Vocabulary Normal = new("normal|bachelier");
    private static readonly Vocabulary European = new("european|euro|eur|eu|e");
    private static readonly Vocabulary American = new("american|amer|am|a");

    private readonly Table table;
    private readonly int forward;
    private readonly int rate;
    private readonly int model;
    private readonly int style;
    private readonly int factor;
    private readonly int weight;

    /// <summary>Whether each word under "model" or "style" is the one that is not the default.</summary>
    private readonly Dictionary<(int Column, string Word), bool> choices = [];

    private bool volatilityInPercent;
    private bool rateInPercent;

    public OptionColumns(Table table, int[] free)
    {
        this.table = table;
        int Find(Role role) => table.Ranked(role, free).FirstOrDefault(-1);

        // "Settlement" may say cash or physical.
        int Figures(Role role) =>
            table
                .Ranked(role, free)
                .OrderBy(column => !table.Body.Exists(row => row.IsNumber(column)))
                .FirstOrDefault(
                    column =>
                        table.Source.Gives(role)
                        || role.Rank(table.Headers[column]) == 0
                        || table.Body.Exists(row => row.IsNumber(column)),
                    -1
                );
        Price = Figures(PriceRole);
        Volatility = Figures(VolatilityRole);
        forward = Figures(ForwardRole);
        rate = Figures(RateRole);
        weight = Figures(WeightRole);
        model = Find(ModelRole);
        style = Find(StyleRole);
        factor = Find(FactorRole);
    }

    public int Price { get; }

    public int Volatility { get; }

    /// <summary>Its columns of figures, but for the price.</summary>
    public (Measure Measure, IReadOnlyList<int> Columns)[] Figures =>
        [(Measure.Price, [forward]), (Measure.Share, [Volatility, rate, weight])];

    public IEnumerable<(int Column, string Role)> Roles =>
        [
            (Price, PriceRole.Name),
            (Volatility, VolatilityRole.Name),
            (forward, ForwardRole.Name),
            (rate, RateRole.Name),
            (model, ModelRole.Name),
            (style, StyleRole.Name),
            (factor, FactorRole.Name),
            (weight, WeightRole.Name),
        ];

    /// <summary>Settles whether 27 means 27%, for a whole column. It comes before <see cref="Read"/>.</summary>
    public void SettleUnits(List<Row> rows, NumberReader numbers)
    {
        volatilityInPercent = IsInPercent(Volatility, rows, numbers, LargestUsualVolatility);
        rateInPercent = IsInPercent(rate, rows, numbers, LargestUsualRate);
    }

    public OptionTerms Read(Row row, Series series, NumberReader numbers)
    {
        double? Share(int column, bool inPercent) =>
            numbers.Optional(row, column) is not double value ? null
            : inPercent && numbers.UnitOf(row, column).Part is null ? value / 100
            : value;
        bool normal = IsNormal(row);
        return new OptionTerms(series.Type!.Value, series.Strike, series.Expiry!.Value)
        {
            Volatility = normal ? numbers.Optional(row, Volatility, OfNormal) : Share(Volatility, volatilityInPercent),
            Forward = numbers.Optional(row, forward),
            Rate = Share(rate, rateInPercent) ?? 0,
            Model = normal ? OptionModel.Normal : OptionModel.Black,
            American = Chooses(row, style, European, American, "european or american"),
            VolatilityFactor = table.Optional(row, factor),
            VolatilityWeight = numbers.Optional(row, weight),
        };
    }

    private bool IsNormal(Row row) => Chooses(row, model, Black, Normal, "black or normal");

    private bool Chooses(Row row, int column, Vocabulary usual, Vocabulary other, string expected)
    {
        if (table.Optional(row, column) is not string word)
        {
            return false;
        }

        if (!choices.TryGetValue((column, word), out bool chosen))
        {
            choices[(column, word)] = chosen = other.Has(word);
            if (!chosen && !usual.Has(word))
            {
                table.Log.Error(
                    table.At(row, column),
                    $"expected {expected}, but found {Words.Quote(word)}. Correct it, or if the column means something else, "
                        + "list it in this table's \"ignoreColumns\"."
                );
            }
        }

        return chosen;
    }

    private bool IsInPercent(int column, List<Row> rows, NumberReader numbers, double largestUsual)
    {
        if (column < 0)
        {
            return false;
        }

        double? Bare(Row row) =>
            numbers.Plain(row, column) ?? (numbers.UnitOf(row, column).IsNone ? numbers.Find(row, column) : 0);
        double Size(Row row) => column == Volatility && IsNormal(row) ? 0 : Math.Abs(Bare(row) ?? 0);
        if (rows.Find(row => Size(row) > largestUsual) is not { } large)
        {
            return false;
        }

        // Each value counts once, since a placeholder may fill half a chain.
        HashSet<double> sizes = [.. rows.Select(Size).Where(size => size > 0)];
        bool inPercent = 2 * sizes.Count(size => size > largestUsual) >= sizes.Count;
        string Cell(Row row) => $"{Words.Quote(row.Text(column))} on line {row.Line}";
        if (inPercent)
        {
            table.Log.Warn(
                WarningCode.ReadingAssumed,
                $"{table.Grid.Label}: {table.Name(column)} was read in percent, so that {Cell(large)} is "
                    + $"{Words.Percent(numbers.Find(large, column)!.Value / 100)}. Put % in its header to say so, or if that "
                    + "is wrong, write each figure with its % sign."
            );
        }
        else if (rows.Find(row => Size(row) > (column == rate ? 1 : AbsurdVolatility)) is { } absurd)
        {
            table.Log.Warn(
                WarningCode.SuspectData,
                $"{table.Grid.Label}: {table.Name(column)} holds fractions, so {Cell(absurd)} was read as "
                    + $"{Words.Percent(numbers.Find(absurd, column)!.Value)}. If it is in percent, write it with its % sign."
            );
        }

        return inPercent;
    }
}
