using System.Globalization;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>The columns of a table of contracts or of positions that say which series a row is. Each is −1 if absent.</summary>
internal sealed class SeriesColumns
{
    /// <summary>So many options are looked at to tell what a column holds.</summary>
    private const int SampleRows = 1000;

    private readonly Table table;
    private readonly Dictionary<string, OptionType?> types = [];
    private readonly Dictionary<object, Series> expiries = [];

    /// <summary>Finds them among some columns.</summary>
    public SeriesColumns(Table table, int[] free)
    {
        this.table = table;
        Strike = table.Ranked(SeriesWords.Strike, free).FirstOrDefault(-1);
        Expiry = table.Ranked(SeriesWords.Expiry, free).OrderBy(HoldsNoDates).FirstOrDefault(-1);

        // A column headed "Type" may be of accounts or of securities, and one of calls and puts may have any header.
        Row[] struck = Strike < 0 || Expiry < 0 ? [] : [.. table.Body.Where(HasStrike).Take(SampleRows)];
        bool TellsEach(int column) => struck.Length > 0 && Array.TrueForAll(struck, row => TypeIn(row[column]) is not null);
        bool TellsSome(int column) =>
            table.Body.Exists(row => TypeIn(row[column]) is not null) && !Sample().Any(row => row.Text(column) is "H" or "House");
        int[] usual = [.. table.Ranked(SeriesWords.Type, free).OrderBy(column => Names.Fold(table.Headers[column]) == "TYPE")];
        Type = usual
            .Where(column => table.Source.Gives(SeriesWords.Type) || TellsEach(column))
            .Concat(usual.Where(TellsSome))
            .Concat(free.Where(column => TellsEach(column) && !NamesHolders(table.Headers[column])))
            .FirstOrDefault(-1);
        Labels = [.. table.Ranked(SeriesWords.Label, free).Where(column => !HoldsKinds(column))];
        Symbol = Labels.FirstOrDefault(column => Sample().Any(row => Series.OfSymbol(row.Text(column)) is not null), -1);
        Underlying = table.Ranked(SeriesWords.Underlying, free).FirstOrDefault(-1);
    }

    public int Type { get; }

    public int Strike { get; }

    public int Expiry { get; }

    public int Underlying { get; }

    /// <summary>The columns that may name a contract or its product, the likeliest first.</summary>
    public int[] Labels { get; }

    /// <summary>The one of those that has OCC symbols.</summary>
    public int Symbol { get; }

    /// <summary>True if some row is a call or a put with a strike and an expiry, each in its own column.</summary>
    public bool HasOptions => Type >= 0 && Strike >= 0 && Expiry >= 0 && table.Body.Exists(IsOption);

    /// <summary>Where a table has strikes but no terms, a sentence on what it lacks. Otherwise empty.</summary>
    public string Lack =>
        Strike < 0 || (Type >= 0 && Expiry >= 0)
            ? ""
            : $" An option needs a type and an expiry too, and no column {(Expiry < 0 ? "has expiries" : "says call or put")}. "
                + $"Add one, or name it with this table's \"columns\": {{\"{(Expiry < 0 ? "expiry" : "type")}\": \"...\"}}.";

    public IEnumerable<(int Column, string Role)> Roles =>
        [(Underlying, "underlying"), (Type, "type"), (Strike, "strike"), (Expiry, "expiry")];

    public static bool NamesHolders(string header) =>
        (PositionWords.Member.Matches(header) && !SeriesWords.Label.Matches(header)) || PositionWords.Holder.IsIn(header);

    public OptionType? TypeOf(Row row) => TypeIn(row[Type]);

    /// <summary>Futures are often given a strike of 0.</summary>
    public bool HasStrike(Row row) =>
        row.PlainNumber(Strike, '.') is double plain
            ? plain != 0
            : row.IsNumber(Strike) && row.Text(Strike).AsSpan().ContainsAnyInRange('1', '9');

    /// <summary>False if the row has another strike, under either decimal mark.</summary>
    public bool MayHaveStrike(Row row, double strike) =>
        row.PlainNumber(Strike, '.') == strike
        || !HasStrike(row)
        || NumberText.Parse(row.Text(Strike), '.') == strike
        || NumberText.Parse(row.Text(Strike), ',') == strike;

    /// <summary>True if a column of labels names products, as SPX does, and not each of their contracts.</summary>
    public bool NamesProducts(int column)
    {
        Row[] options = [.. table.Body.Where(row => IsOption(row) && row.Has(column)).Take(SampleRows)];
        if (column == Symbol || options.Length == 0)
        {
            return false;
        }

        bool usually = SeriesWords.Product.Has(table.Headers[column]);
        int labels = options.DistinctBy(row => row.Text(column)).Count();
        int series = options.DistinctBy(row => (row.Text(column), TypeOf(row), row.Text(Strike), row.Text(Expiry))).Count();

        // An option's own name has figures in it, and mostly those of its strike.
        bool IsBare(Row row) =>
            usually
                ? !row.Text(column).Contains(row.Text(Strike).Split('.')[0], StringComparison.Ordinal)
                : !row.Text(column).Any(char.IsAsciiDigit);
        return (usually ? labels < series : 2 * labels < series)
            || Array.Exists(options, row => Names.Fold(row.Text(Underlying)) == Names.Fold(row.Text(column)))
            || ((Underlying < 0 || SeriesWords.Root.IsIn(table.Headers[column])) && Array.TrueForAll(options, IsBare));
    }

    /// <summary>Settles what each spelling of an expiry means in these rows. It comes before <see cref="Read"/>.</summary>
    public void ReadExpiries(List<Row> rows)
    {
        var dated = new List<Row>();
        foreach (Row row in Expiry < 0 ? [] : rows)
        {
            bool isCoded = Symbol >= 0 && Series.OfSymbol(row.Text(Symbol)) is not null;
            if (!isCoded && row[Expiry] is { } cell && expiries.TryAdd(cell, default) && !NumberText.IsGap(cell))
            {
                if (DateText.Month(row.Text(Expiry)) is DateOnly month)
                {
                    expiries[cell] = new Series(null, 0, month, ByMonth: true);
                }
                else if (TypeOf(row) is not null || DateText.IsDate(cell))
                {
                    dated.Add(row);
                }
            }
        }

        // Exchanges write 20MAR26 with the day first.
        bool namesMonths = dated.TrueForAll(row => row.Text(Expiry).Count(char.IsLetter) >= 3);
        DateOnly[] dates = dated.Count == 0 ? [] : DateReader.Read(table, dated, Expiry, namesMonths ? DateOrder.Dmy : null);
        foreach ((int i, Row row) in dated.Index())
        {
            // A date that has been reported needs no second message.
            expiries[row[Expiry]!] = new Series(null, 0, dates.Length > 0 ? dates[i] : DateOnly.MaxValue);
        }

        if (dates.Length > 0 && dated[0][Expiry] is DateTime && Array.TrueForAll(dates, date => date.Day == 1))
        {
            table.Log.WarnOnce(
                WarningCode.ReadingAssumed,
                $"{table.Grid.Label}: every expiry is the first of a month",
                ", which is what a spreadsheet makes of Jun-26. If they are only months, give the dates."
            );
        }
    }

    /// <summary>
    /// A row's series, and its root if it has an OCC symbol. A call or a put that lacks its strike or its expiry has no expiry.
    /// </summary>
    public (string? Root, Series Series) Read(Row row, NumberReader numbers)
    {
        OptionType? type = TypeOf(row);
        if (Symbol >= 0 && Series.OfSymbol(row.Text(Symbol)) is var (root, coded))
        {
            if ((type ?? coded.Type) != coded.Type || (HasStrike(row) && numbers.Number(row, Strike) != coded.Strike))
            {
                table.Log.Error(
                    table.At(row, Symbol),
                    $"this symbol is {Words.Quote(coded.Name(root))}, but the row has another type or strike. "
                        + "Correct one, or list those columns in this table's \"ignoreColumns\".",
                    kind: "symbol against terms"
                );
            }

            return (root, coded);
        }

        Series series = row[Expiry] is { } cell ? expiries.GetValueOrDefault(cell) : default;
        if (type is null)
        {
            // Where a lookup of the terms has failed, an option must not pass for a future.
            table.Optional(row, Type);
            return (null, series);
        }

        if (series.ByMonth)
        {
            table.Log.Error(
                table.At(row, Expiry),
                $"{Words.Quote(row.Text(Expiry))} is only a month, and an option's value needs the day. "
                    + $"Give the date, such as {series.Expiry!.Value.ToString("yyyy-MM", CultureInfo.InvariantCulture)}-19.",
                kind: "only a month"
            );
        }

        double? strike = numbers.Optional(row, Strike, NumberReader.PriceUnits);
        return (null, new Series(type, strike ?? 0, strike is null ? null : series.Expiry));
    }

    /// <summary>True if a row looks like an option, and yet could only be priced as a future.</summary>
    public bool LacksTerms(Row row, Series series) =>
        series.Type is null ? HasStrike(row) && !SeriesWords.Linear.Has(row.Text(Type)) : series.Expiry is null;

    /// <summary>Logs a fault if it does.</summary>
    public void RequireWhole(Row row, Series series)
    {
        if (series is { Type: not null, Expiry: null })
        {
            (int column, string term) = NumberText.IsGap(row[Strike]) ? (Strike, "strike") : (Expiry, "expiry");
            table.Log.Error(table.At(row, Math.Max(column, 0)), $"this option has no {term}. Give it one.");
        }
        else if (LacksTerms(row, series))
        {
            table.Log.Error(
                table.At(row, Type < 0 ? Strike : Type),
                $"this row has a strike, but {(row.Has(Type) ? Words.Quote(row.Text(Type)) : "an empty cell")} is neither call "
                    + "nor put. Give it the type call, put or future."
            );
        }
    }

    private bool IsOption(Row row) => TypeOf(row) is not null && !NumberText.IsGap(row[Strike]) && !NumberText.IsGap(row[Expiry]);

    /// <summary>A sample of the rows from top to bottom, since options may come only after thousands of shares.</summary>
    public IEnumerable<Row> Sample()
    {
        for (int i = 0; i < table.Body.Count; i += i < SampleRows ? 1 : 1 + (table.Body.Count / SampleRows))
        {
            yield return table.Body[i];
        }
    }

    private bool HoldsNoDates(int column) => !Sample().Any(row => DateText.IsDate(row[column]));

    /// <summary>True for a column such as "Instrument" that says only OPTIDX or FUT.</summary>
    private bool HoldsKinds(int column) =>
        !table.Source.Gives(SeriesWords.Label)
        && Sample().Any(row => PositionWords.Options.Has(row.Text(column)) && TypeIn(row[column]) is null);

    private OptionType? TypeIn(object? cell)
    {
        if (cell is not string { Length: < 20 } text)
        {
            return null;
        }

        if (!types.TryGetValue(text, out OptionType? type))
        {
            types[text] = type = SeriesWords.TypeOf(text);
        }

        return type;
    }
}
