using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.Sources;
using Closeout.Files.Tables;
using Closeout.Models;
using Closeout.Validation;

namespace Closeout.Files.ModelFiles;

/// <summary>The tables that may give an asset's currency, the most trusted first.</summary>
internal enum CurrencySource
{
    Contracts,
    Prices,
    Positions,
}

/// <summary>Gathers the currencies that tables give the assets, and finds each asset's rate into the market's.</summary>
internal sealed class Currencies(ReadLog log)
{
    private const double MinorUnit = 0.01;

    public static readonly Bounds RateBounds = new(1e-12, 1e12, "a rate above 0");

    private readonly List<Quoted> quoted = [];
    private readonly HashSet<string> needed = [];
    private Dictionary<string, double> rates = [];

    /// <summary>What one of a currency is worth in the market's, once that is settled. Null if it is not known.</summary>
    public double? RateOf(string currency)
    {
        string code = Resolved(Code(currency));
        needed.UnionWith([code, CurrencyCodes.MinorUnits.GetValueOrDefault(code, code)]);
        return rates.TryGetValue(code, out double rate) ? rate : null;
    }

    /// <summary>
    /// Amounts of money are in the market's currency, or if it has none, all in one. Spreadsheets put a $ on any amount, so a
    /// sign like that, alone in its table, is only questioned.
    /// </summary>
    public static void CheckAmounts(string? market, ReadLog log)
    {
        foreach (((string table, string currency), Place place) in log.Amounts)
        {
            string expected = market ?? log.Amounts.GetAt(0).Key.Currency;
            string? other = log.Amounts.Keys.FirstOrDefault(each => each.Table == table && each.Currency != currency).Currency;
            bool mixed = other is not null && !CurrencyCodes.Agree(currency, other);
            string text =
                $"these amounts are in {currency}, but {(mixed ? $"others are in {other}" : $"the market's are in {expected}")}. "
                + "Convert them, or correct their unit.";
            if (mixed || (!CurrencyCodes.Agree(currency, expected) && !CurrencyCodes.IsVague(currency)))
            {
                log.Error(place, text);
            }
            else if (!CurrencyCodes.Agree(currency, expected))
            {
                log.Warn(WarningCode.MixedCurrencies, $"{table}: {text} They were read as they stand.");
            }
        }
    }

    /// <summary>A rate that nothing needed suggests that some table's currencies were not read.</summary>
    public void WarnOfIdleRates(Node market)
    {
        string? home = market["currency"].AsText() is string named ? Code(named) : null;
        string[] idle = [.. market["fxRates"].Members().Select(rate => Code(rate.Key!)).Except([.. needed, home!])];
        if (idle.Length > 0 && home is not null)
        {
            log.Warn(
                WarningCode.MixedCurrencies,
                $"Nothing is quoted in {Words.List(idle, "or")}, so \"fxRates\" converted nothing from it. Give the contracts a "
                    + "column 'currency', or remove the rate."
            );
        }
    }

    /// <summary>Once they are settled, the currency of each asset that is not quoted in the market's.</summary>
    public Dictionary<string, string> Foreign { get; } = [];

    public void Add(CurrencySource source, Place place, string asset, string currency) =>
        quoted.Add(new Quoted(source, place, asset, Code(currency)));

    /// <summary>
    /// The market's currency, and each asset's rate into it, once every table that may name a currency has been read. If the
    /// market names none, amounts are added as they stand, and should be in one.
    /// </summary>
    public (string? Currency, ImmutableArray<double> Rates) Settle(QuotedMarket prices, Node market)
    {
        if (market["currency"].AsText() is not string named)
        {
            market.Forbid("needs 'currency', the one that the rates convert to", log, "fxRates");
            AddContracts(prices);
            RequireOne();
            WarnOfMinorUnits(prices);
            string[] seen = [.. quoted.Select(each => each.Currency).Distinct().Where(code => !CurrencyCodes.IsVague(code))];
            rates = seen.ToDictionary(currency => currency, _ => 1.0);
            return (seen is [string only] ? only : null, [.. Enumerable.Repeat(1.0, prices.Assets.Length)]);
        }

        string home = Code(named);
        rates = Rates(market["fxRates"], home);
        ILookup<string, Quoted> byAsset = quoted.ToLookup(each => each.Asset);
        double Rate(string asset, int j)
        {
            ContractRow? row = prices.Rows[j];
            Quoted? best = quoted.Count > 0 ? Best(asset, row, prices.UnderlyingOf(j), byAsset) : null;
            if ((row?.Currency is string own ? Code(own) : best?.Currency) is not string currency)
            {
                return 1;
            }

            currency = Resolved(currency);
            needed.Add(CurrencyCodes.MinorUnits.GetValueOrDefault(currency, currency));
            needed.Add(currency);
            if (!rates.TryGetValue(currency, out double rate))
            {
                log.Error(
                    best?.Place ?? row!.At(Role.Currency.Name),
                    $"there is no rate for {Words.Quote(currency)}. Add it to the market's \"fxRates\", "
                        + $"as the {home} that one {currency} is worth."
                );
                return 1;
            }

            if (currency != home)
            {
                Foreign[asset] = currency;
            }

            return rate;
        }

        ImmutableArray<double> assetRates = [.. prices.Assets.Select(Rate)];
        if (Foreign.Count > 0)
        {
            IEnumerable<string> each = Foreign
                .Values.Distinct()
                .Order(StringComparer.Ordinal)
                .Select(currency => $"1 {currency} = {Words.Number(rates[currency])} {home}");
            log.Understood.Add(("Currencies", $"prices were converted at fixed rates: {string.Join(", ", each)}."));
        }

        return (home, assetRates);
    }

    /// <summary>"$" or "cents" is the only currency with a rate that it could be.</summary>
    private string Resolved(string code) =>
        !rates.ContainsKey(code) && rates.Keys.Where(each => CurrencyCodes.Agree(code, each)).ToArray() is [string only]
            ? only
            : code;

    private static string Code(string currency) => CurrencyCodes.Code(currency);

    /// <summary>
    /// What the prices, or else the positions, say of an asset. Null if its contract names a currency, or nothing does. A source
    /// that is overruled gets a warning.
    /// </summary>
    private Quoted? Best(string asset, ContractRow? row, string? underlying, ILookup<string, Quoted> byAsset)
    {
        bool isNamed = row?.Currency is not null;
        IEnumerable<Quoted> inherited = isNamed ? [] : byAsset[underlying ?? asset];
        Quoted[] claims = [.. byAsset[asset].Concat(inherited.Where(each => each.Source == CurrencySource.Prices))];
        Quoted? best = isNamed ? null : claims.MinBy(each => each.Source);
        string? currency = isNamed ? Code(row!.Currency!) : best?.Currency;
        Quoted[] others = Array.FindAll(claims, each => !CurrencyCodes.Agree(each.Currency, currency!));
        if (Array.Find(others, each => each.Source == best?.Source) is { } rival)
        {
            log.Error(
                rival.Place,
                $"{Words.Quote(asset)} is in both {Words.Quote(currency)} and {Words.Quote(rival.Currency)}. "
                    + "Give it one currency in the table of contracts."
            );
        }
        else if (others is [var overruled, ..])
        {
            log.WarnOnce(
                WarningCode.MixedCurrencies,
                $"{overruled.Place.File}: its currencies are overruled by {(best?.Place ?? row!.Place).File}. ",
                $"It has {Words.Quote(asset)} in {overruled.Currency}, but those prices were taken to be in {currency}. "
                    + "Make the two agree."
            );
        }

        return best;
    }

    /// <summary>Where the contracts are all in one currency, the first speaks for them all.</summary>
    private void AddContracts(QuotedMarket prices)
    {
        int[] given =
            prices.Layout?.Headers.ContainsKey(Role.Currency.Name) == true
                ? [.. Enumerable.Range(0, prices.Rows.Length).Where(j => prices.Rows[j]?.Currency is not null)]
                : [];
        foreach (int j in given.DistinctBy(j => Code(prices.Rows[j]!.Currency!)).Count() > 1 ? given : given.Take(1))
        {
            Add(CurrencySource.Contracts, prices.Rows[j]!.At(Role.Currency.Name), prices.Assets[j], prices.Rows[j]!.Currency!);
        }
    }

    private Dictionary<string, double> Rates(Node? given, string home)
    {
        var rates = new Dictionary<string, double> { [home] = 1 };
        foreach (Node rate in given.Members())
        {
            string currency = Code(rate.Key!);
            bool sound = RateBounds.Holds(rate.Number);
            if (!sound)
            {
                rate.Report($"expected {RateBounds.Expected}: the {home} that one {currency} is worth.", log);
            }

            if (!rates.TryAdd(currency, sound ? rate.Number : 1) && rates[currency] != rate.Number)
            {
                rate.Report($"{Words.Quote(currency)} has the rate {Words.Number(rates[currency])} already. Remove this.", log);
            }
        }

        foreach ((string minor, string major) in CurrencyCodes.MinorUnits.Where(each => rates.ContainsKey(each.Value)))
        {
            rates.TryAdd(minor, rates[major] * MinorUnit);
        }

        return rates;
    }

    /// <summary>With no rates, pence are added to pounds as they stand, and to prices that name no currency.</summary>
    private void WarnOfMinorUnits(QuotedMarket prices)
    {
        if (quoted.Find(each => CurrencyCodes.MinorUnits.ContainsKey(each.Currency)) is not { } minor)
        {
            return;
        }

        HashSet<string> stated = [.. quoted.Select(each => each.Asset)];
        bool IsUnstated(string asset, int j) =>
            prices.Rows[j]?.Currency is null && !stated.Contains(asset) && !stated.Contains(prices.UnderlyingOf(j) ?? asset);
        string? other = quoted.Find(each => each.Place.File != minor.Place.File && each.Currency != minor.Currency) is { } rival
            ? $"{rival.Place.File} has {Words.Quote(rival.Asset)} in {rival.Currency}"
            : prices.Assets.Where(IsUnstated).Select(asset => $"{Words.Quote(asset)} names no currency").FirstOrDefault();
        if (other is not null)
        {
            log.Warn(
                WarningCode.MixedCurrencies,
                $"{minor.Place.File} has {Words.Quote(minor.Asset)} in {minor.Currency}, a hundredth of "
                    + $"{CurrencyCodes.MinorUnits[minor.Currency]}, but {other}. Nothing was converted. "
                    + "Give the market a \"currency\"."
            );
        }
    }

    private void RequireOne()
    {
        foreach (
            IGrouping<(CurrencySource Source, string File), Quoted> table in quoted.GroupBy(each =>
                (each.Source, each.Place.File)
            )
        )
        {
            IGrouping<string, Quoted>[] currencies = [.. table.GroupBy(each => each.Currency)];
            if (currencies.Length == 1)
            {
                continue;
            }

            const string Cure = "Give the market a \"currency\", and \"fxRates\" for the others.";
            IEnumerable<string> named = currencies.Select(currency =>
                $"{Words.Quote(currency.Key)} ({Words.List(currency.Select(each => each.Asset).Distinct(), most: 3)})"
            );
            if (table.Key.Source == CurrencySource.Contracts)
            {
                log.Error(currencies[1].First().Place, $"the contracts are in {string.Join(", ", named)}, with no rates. {Cure}");
            }
            else
            {
                log.Warn(
                    WarningCode.MixedCurrencies,
                    $"{table.Key.File}: the assets are in {currencies.Length} currencies, which were added without rates: "
                        + $"{string.Join(", ", named)}. {Cure} If the prices are in one already, "
                        + "list that column in this table's "
                        + "\"ignoreColumns\"."
                );
            }
        }
    }

    private sealed record Quoted(CurrencySource Source, Place Place, string Asset, string Currency);
}
