using System.Globalization;
using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.Sources;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>Reads the marks and the fills of a default under way, into units and the market's currency.</summary>
/// <param name="binding">The model file.</param>
/// <param name="bound">Its market, in the units of the home exchange.</param>
/// <param name="rows">Each contract's row in the table of contracts, if it has one.</param>
internal sealed class UnderWayBinder(Binding binding, BoundMarket bound, ContractRow?[] rows)
{
    private readonly Market market = bound.Market;
    private readonly double basisPoints = LadderBinder.Scale(binding);

    private ReadLog Log => binding.Log;

    public DefaultEvent Bind(DefaultEvent defaulted, ImmutableArray<Exchange> exchanges)
    {
        Node node = binding.Root["default"]!;
        WarnOfOtherPrices();
        List<FillRow> fills =
            Read(node["fills"], files => FillTable.Read(files, new(market.Assets), rows, bound.Units.Multipliers, Log)) ?? [];
        defaulted = defaulted with { Fills = Fills(fills) };

        // A name that a factor has is the factor's. A contract of that name keeps its place, and its terms.
        string[] names = [.. market.Assets.Union(market.Factors)];
        ContractRow?[] terms = [.. rows, .. new ContractRow?[Math.Max(0, names.Length - rows.Length)]];
        MarkTable Table(List<TableSource> files) => new(files, names, terms, market.AsOf, Log);
        Node? history = binding.Root["market"]?["history"];
        if (names.Length < market.Assets.Length || Read(node["marks"], Table, history) is not { } marks)
        {
            return defaulted;
        }

        int[] held = [.. Held(defaulted, exchanges).Union(fills.Select(fill => fill.Contract))];
        marks.WarnOfNearMisses(Needed(held, new NameIndex(names)));
        return defaulted with { Marks = Marks(marks.Quotes, names, held) };
    }

    private static string Dates(IEnumerable<DateOnly> all)
    {
        DateOnly[] dates = [.. all.Distinct().Order()];
        return dates is [DateOnly only]
            ? Words.Date(only)
            : $"{Words.Count(dates.Length, "date")} from {Words.Date(dates[0])} to {Words.Date(dates[^1])}";
    }

    private static string Amount(double value) => value.ToString("#,0.##", CultureInfo.InvariantCulture);

    /// <summary>What the defaulters and their clients hold, on every exchange.</summary>
    private static IEnumerable<int> Held(DefaultEvent defaulted, ImmutableArray<Exchange> exchanges)
    {
        bool IsOfDefaulter(Participant each) =>
            defaulted.Members.Contains(each.Name)
            || (each.ClearsThrough is FixedClearing through && through.Shares.Any(own => defaulted.Members.Contains(own.Member)));
        return exchanges
            .SelectMany(exchange => exchange.Participants)
            .Where(IsOfDefaulter)
            .SelectMany(each => (each.Exposure as ObservedPosition)?.Units?.NonZeros ?? [])
            .Select(each => each.Index);
    }

    /// <summary>Where assets have no underlyings, a loss counts from the market's own price, and not from the table's.</summary>
    private void WarnOfOtherPrices()
    {
        const double Rounding = 1e-4;
        IEnumerable<double> own = market.OwnUnderlyings.IsEmpty && market is EllipticalMarket moments ? moments.Mean : [];
        if (market is ScenarioMarket { Underlyings.IsEmpty: true, Weights.IsEmpty: true } table)
        {
            own = table.Payoffs.Select(payoffs => payoffs.DefaultIfEmpty().Average());
        }

        (ContractRow Row, double Price)[] others =
        [
            .. rows.Zip(own.Select((price, j) => price / bound.Units.Price(j, basisPoints)))
                .Where(each => Math.Abs((each.First?.Price ?? each.Second) - each.Second) > Rounding * Math.Abs(each.Second))!,
        ];
        if (others is [var (row, price), ..])
        {
            Log.Warn(
                WarningCode.SuspectData,
                $"{row.Place.File}: for {Words.Count(others.Length, "contract")} the price is not the market's own, from which "
                    + $"losses count: {Words.Quote(row.Name)} has {Words.Number(row.Price!.Value)}, against "
                    + $"{Words.Number(price)}. Make them agree, or give each contract an 'underlying'."
            );
        }
    }

    /// <summary>Null if the key is absent, or its tables have faults.</summary>
    private T? Read<T>(Node? node, Func<List<TableSource>, T> read, Node? like = null)
        where T : class
    {
        TableSource Dated(TableSource file) => file with { Near = market.AsOf };
        T? ReadFiles() => binding.Tables(node, like) is { } files ? read(files.ConvertAll(Dated)) : null;
        return node is null ? null : Log.Try(ReadFiles);
    }

    /// <summary>The factors of some contracts, and then the contracts themselves until they expire.</summary>
    private IEnumerable<(int, DateOnly)> Needed(int[] held, NameIndex names)
    {
        Contract? Terms(int j) => market.Contracts.ElementAtOrDefault(j);
        IEnumerable<string?> factors = held.SelectMany(j => new[] { Terms(j)?.Underlying, Terms(j)?.Option?.VolatilityFactor });
        return factors
            .OfType<string>()
            .Distinct()
            .Select(factor => (Name: names.Find(factor), Until: DateOnly.MaxValue))
            .Concat(held.Select(j => (Name: j, Until: Terms(j)?.Option?.Expiry ?? DateOnly.MaxValue)))
            .Where(each => each.Name >= 0 && each.Name < names.All.Count)
            .DistinctBy(each => each.Name);
    }

    private ImmutableArray<Mark> Marks(List<Quote> quotes, string[] names, int[] held)
    {
        HashSet<string> underlyings = [.. market.OwnUnderlyings];
        Mark Converted(Quote quote)
        {
            int j = quote.Series.Price.Asset;
            double price = basisPoints * quote.Value;
            return new Mark(quote.Date, names[j], underlyings.Contains(names[j]) ? price : bound.Units.Price(j, price));
        }

        foreach (Quote first in quotes.DistinctBy(quote => quote.Series))
        {
            int j = first.Series.Price.Asset;
            LadderBinder.CheckUnit(first.Series, binding);
            IEnumerable<string> given = underlyings.Contains(names[j]) ? [] : first.Series.Currencies;
            if (given.FirstOrDefault(currency => !IsQuotedIn(j, currency)) is string other)
            {
                Differs(j, first.Place, $"the currency {Words.Quote(other)}", "another");
            }
        }

        binding.Origins.SetEach("default.marks", (i, _) => quotes[i].Place);
        if (quotes.Count == 0)
        {
            Log.Understood.Add(("Marks", "none yet."));
            return [];
        }

        DateOnly last = quotes.Max(quote => quote.Date);
        HashSet<int> marked = [.. quotes.Where(quote => quote.Date == last).Select(quote => quote.Series.Price.Asset)];
        int ofFactors = marked.Count(j => underlyings.Contains(names[j]));
        string factors = underlyings.Count == 0 ? "" : $"{ofFactors} of {Words.Count(underlyings.Count, "factor")}, and ";
        Log.Understood.Add(
            (
                "Marks",
                $"{Words.Count(quotes.Count, "price")} on {Dates(quotes.Select(quote => quote.Date))}. The last has "
                    + $"{factors}{Words.Count(held.Count(marked.Contains))} of the book's {Words.Count(held.Length, "contract")}."
            )
        );
        return [.. quotes.Select(Converted)];
    }

    private ImmutableArray<Fill> Fills(List<FillRow> read)
    {
        Units units = LadderBinder.Signed(bound.Units, binding);
        Fill Converted(FillRow fill)
        {
            int j = fill.Contract;
            CheckUnits(fill);

            // A unit of a ladder pays fixed.
            double quantity =
                market.IsLadder && fill.NamesLeg ? -bound.Units.Quantity(j, fill.Quantity) : units.Quantity(j, fill.Quantity);

            // A yield that states its own unit is in that, and not in the ladder's. A cell with a % has been divided by 100.
            double toPoints = fill.PriceUnit.Part switch
            {
                Part.Percent when market.IsLadder => fill.Row.IsPercentage(fill.From.Columns.Price) ? 10_000 : 100,
                Part.BasisPoints => 1,
                _ => basisPoints,
            };
            double fee = fill.Fees.Sum(each => each.Amount == 0 ? 0 : each.Amount * Rate(fill, each.Currency, each.Column));
            return new Fill(fill.Date, market.Assets[j], quantity, units.Price(j, toPoints * fill.Price)) { Fee = fee };
        }

        static Place Cell(FillRow fill, FillColumns columns, string key) =>
            fill.At(
                key switch
                {
                    "date" => columns.Date,
                    "quantity" => columns.Values[0].Column,
                    "price" => columns.Price,
                    "fee" => columns.Fees[0],
                    _ => columns.Asset,
                }
            );
        binding.Origins.SetEach("default.fills", (i, key) => Cell(read[i], read[i].From.Columns, key));
        ImmutableArray<Fill> fills = [.. read.Select(Converted)];
        string[] paidIn = [.. read.SelectMany(fill => fill.Fees, (_, fee) => fee.Currency).OfType<string>().Distinct()];
        bool IsOdd(string code) => !CurrencyCodes.Agree(code, paidIn[0]) || CurrencyCodes.Agree(code, CurrencyCodes.Cents);
        if (market.Currency is null && paidIn.Any(IsOdd))
        {
            Log.Warn(
                WarningCode.MixedCurrencies,
                $"Fees in {Words.List(paidIn)} were added as they stand. To convert them, give the market a \"currency\"."
            );
        }

        if (read.Count > 0)
        {
            string Traded(int side) => Amount(read.Sum(fill => Math.Max(0, side * fill.Quantity)));
            string fees = fills.Any(fill => fill.Fee != 0) ? $"{Amount(fills.Sum(fill => fill.Fee))} paid in fees" : "no fees";
            Log.Understood.Add(
                (
                    "Fills",
                    $"{Words.Count(read.Count)} in {Words.Count(read.DistinctBy(fill => fill.Contract).Count(), "contract")}, on "
                        + $"{Dates(read.Select(fill => fill.Date))}: {Traded(1)} bought, {Traded(-1)} sold, and {fees}."
                )
            );
        }
        else if (binding.Root["default"]!["fills"] is not null)
        {
            Log.Understood.Add(("Fills", "none yet."));
        }

        return fills;
    }

    /// <summary>The rate of a fee, which is in its contract's currency unless the table gives it another.</summary>
    private double Rate(FillRow fill, string? stated, int column)
    {
        string? own = CurrencyOf(fill) ?? fill.PriceUnit.Currency;
        if (stated is null || own is null || CurrencyCodes.Agree(stated, own))
        {
            return bound.Units.Rates[fill.Contract];
        }

        double? rate = CurrencyCodes.Agree(stated, market.Currency ?? own) ? 1 : binding.Currencies.RateOf(stated);
        if (rate is null)
        {
            Log.Error(
                fill.At(column),
                $"there is no rate for {Words.Quote(stated)}. Give the market a \"currency\", and this one in its \"fxRates\"."
            );
        }

        return rate ?? 1;
    }

    /// <summary>That of a fill's contract. Where the market names none, the row may.</summary>
    private string? CurrencyOf(FillRow fill) =>
        market.Currency is string home ? bound.Units.Foreign.GetValueOrDefault(market.Assets[fill.Contract], home)
        : fill.Text(fill.From.Columns.Currency) is string code ? CurrencyCodes.Code(code)
        : null;

    /// <summary>The table's own multipliers and currencies only confirm the market's.</summary>
    private void CheckUnits(FillRow fill)
    {
        FillColumns columns = fill.From.Columns;
        double own = bound.Units.Multipliers[fill.Contract];
        if (fill.From.Multiplier(fill.Row) is double given && given != own)
        {
            Differs(fill.Contract, fill.At(columns.Multiplier), $"the multiplier {Words.Number(given)}", Words.Number(own));
        }

        if (fill.Text(columns.Currency) is string currency && !IsQuotedIn(fill.Contract, currency))
        {
            Differs(fill.Contract, fill.At(columns.Currency), $"the currency {Words.Quote(currency)}", "another");
        }

        if (fill.PriceUnit.Currency is string quoted && CurrencyOf(fill) is string traded && !CurrencyCodes.Agree(quoted, traded))
        {
            Log.Error(
                fill.At(columns.Price),
                $"this price is in {quoted}, but {Words.Quote(market.Assets[fill.Contract])} is quoted in {traded}. Convert it.",
                kind: "other currency"
            );
        }
    }

    private bool IsQuotedIn(int contract, string currency) =>
        market.Currency is null || binding.Currencies.RateOf(currency) == bound.Units.Rates[contract];

    private void Differs(int contract, Place place, string given, string own) =>
        Log.Error(
            place,
            $"{Words.Quote(market.Assets[contract])} has {given} here, but {own} in the market. "
                + "Make them agree, or list that column in this table's \"ignoreColumns\".",
            kind: "other units"
        );
}
