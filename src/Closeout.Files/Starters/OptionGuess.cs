using System.Text.RegularExpressions;
using Closeout.Files.Input;
using Closeout.Files.Sources;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Starters;

/// <summary>Finds the terms of a first model's options, and the risk factors that move them.</summary>
internal static partial class OptionGuess
{
    private const string Indices = "market.volatilityIndices.";

    /// <summary>Of the names that a history lacks, so many are left for reading it to report.</summary>
    private const int MostUnknown = 10;

    /// <summary>Longer text above the dates is a title.</summary>
    private const int LongestName = 40;

    /// <summary>Takes the positions as the table of contracts too, if there is none and they can value options.</summary>
    public static StarterRequest WithTermsOfPositions(StarterRequest request)
    {
        if (request.Files.ContainsKey("contracts") || request.Settings.ContainsKey("positions.columns.asset"))
        {
            return request;
        }

        var log = new ReadLog();
        Role[] roles = [PositionWords.Member, SeriesWords.Name, SeriesWords.Strike, SeriesWords.Expiry];
        if (log.Try(() => TableReader.Open(request.Sources("positions", log)[0], [], roles, log)) is not { } table)
        {
            return request;
        }

        int[] free = [.. table.AllColumns.Where(column => !table.IsIgnored(column))];
        if (
            new OptionColumns(table, free) is { Price: < 0, Volatility: < 0 }
            || new SeriesColumns(table, free) is { HasOptions: false, Symbol: < 0 }
        )
        {
            return request;
        }

        foreach (string key in request.Settings.Keys.Where(key => key.StartsWith("positions.", StringComparison.Ordinal)))
        {
            string own = key["positions.".Length..];
            bool ofAnyTable = own is not ("totals" or "shortWords" or "clientWords");
            request = ofAnyTable ? request.Assuming($"contracts.{own}", request.Settings[key]) : request;
        }

        return request with
        {
            Files = request.Files.Append(new("contracts", request.Files["positions"])).ToDictionary(),
        };
    }

    /// <summary>The contracts' underlyings, and then their indices of volatility, spelt as the history spells them.</summary>
    public static string[] Factors(StarterRequest request, List<ContractRow> contracts, string[] names, ReadLog assumed)
    {
        var index = new NameIndex(names);
        string Spelt(string name) => index.Find(name) is >= 0 and int j ? names[j] : name;
        string[] told = [.. request.Settings.Keys.Where(key => key.StartsWith(Indices, StringComparison.Ordinal))];
        string[] wanted =
        [
            .. contracts
                .Select(row => row.Underlying ?? row.Name)
                .Concat(contracts.Select(row => row.Option?.VolatilityFactor).OfType<string>())
                .Concat(told.Select(key => request.Settings[key]))
                .Distinct()
                .Select(Spelt)
                .Distinct(),
        ];
        string[] still =
        [
            .. contracts
                .Where(row => row is { Option.VolatilityFactor: null, Underlying: not null })
                .Select(row => row.Underlying!)
                .Distinct()
                .ExceptBy(told.Select(key => Names.Fold(key[Indices.Length..])), Names.Fold),
        ];
        string[] likely = [.. names.Except(wanted).Where(name => name.Length <= LongestName && IndexName().IsMatch(name))];
        if (still.Length > 0 && likely.Length > 0)
        {
            string first = Array.Find(likely, name => name.Contains(still[0], StringComparison.OrdinalIgnoreCase)) ?? likely[0];
            assumed.Warn(
                WarningCode.ReadingAssumed,
                $"The history has {Words.List(likely, most: 3)}, which may be implied volatility, and no index moves the options "
                    + $"on {Words.List(still, most: 3)}. "
                    + $"Pair them, as in --volatility-index {Words.Quote($"{still[0]}={first}")}."
            );
        }

        return [.. wanted.Except(wanted.Where(name => index.Find(name) < 0).Skip(MostUnknown))];
    }

    /// <summary>VIX, VXN, VSTOXX, V2X, Nikkei VI, OVX, "SPX vol" and the like.</summary>
    [GeneratedRegex(
        @"VIX|(?<![A-Z])(V(I|X[A-Z]*|\d\w*|STOXX|DAX|SMI|FTSE|CAC|HSI|KOSPI)|IV|OVX|GVZ|RVX|VOL|VOLATILITY)(?![A-Z])",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex IndexName();
}
