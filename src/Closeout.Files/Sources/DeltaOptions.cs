using System.Text.RegularExpressions;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>Finds the options in a table of contracts that have no terms, and so move in a line with their underlying.</summary>
internal sealed partial class DeltaOptions(Table table, SeriesColumns series)
{
    private readonly List<(ContractRow Row, OptionType? Type)> linear = [];
    private bool anyStruck;

    public void Add(Row row, ContractRow contract)
    {
        if (contract is { Option: null, IsDerived: true })
        {
            string[] words = Vocabulary.WordsOf(contract.Name);
            OptionType? named =
                words.Contains("PUT") ? OptionType.Put
                : words.Contains("CALL") ? OptionType.Call
                : null;
            linear.Add((contract, series.TypeOf(row) ?? Series.OfSymbol(contract.Name)?.Series.Type ?? named));
            anyStruck |= contract.Delta is null && series.HasStrike(row);
        }
    }

    public void Warn(ContractLayout layout)
    {
        // A bond's delta to a yield is negative too, but then so are all the others on that yield.
        HashSet<string?> rising = [.. linear.Where(each => (each.Row.Delta ?? 1) > 0).Select(each => each.Row.Underlying)];
        HashSet<string?> withPuts =
        [
            .. linear.Where(each => each.Row.Delta is > -1 and < 0).Select(each => each.Row.Underlying).Where(rising.Contains),
        ];
        bool MayBe(ContractRow row) =>
            row.Delta is > -1 and < 1 && (withPuts.Contains(row.Underlying) || NameOfOption().IsMatch(row.Name));
        List<(ContractRow Row, OptionType? Type)> options = linear.FindAll(each => each.Type is not null || MayBe(each.Row));
        if (anyStruck && !layout.HasTerms)
        {
            string fault = $"{table.Grid.Label}: rows that have a strike and no delta were priced as futures.";
            table.Log.Warn(WarningCode.ColumnNotRead, fault + series.Lack);
        }

        if (options.Count == 0)
        {
            return;
        }

        layout.ByDelta.UnionWith(options.Select(each => each.Row.Name));
        table.Log.Warn(
            WarningCode.OptionsByDelta,
            $"{table.Grid.Label}: {Words.Count(options.Count, "option")} {(options.Count == 1 ? "is" : "are")} given only by a "
                + "delta, so convexity and volatility are missing, and a large move may lose far more than is shown. "
                + "Give each a type, a strike, an expiry, and a volatility or a price."
        );
        string[] wrong =
        [
            .. options
                .Where(each =>
                    each.Type == OptionType.Call ? each.Row.Delta is not (>= 0 and <= 1) : each.Row.Delta is not (>= -1 and <= 0)
                )
                .Where(each => each.Type is not null)
                .Select(each => each.Row.Name),
        ];
        if (wrong.Length > 0)
        {
            table.Log.Warn(
                WarningCode.SuspectData,
                $"{table.Grid.Label}: the delta of {Words.List(wrong, most: 3)} is not an option's. A call's is from 0 to 1, and "
                    + "a put's from -1 to 0. An empty cell counts as 1."
            );
        }
    }

    /// <summary>"Oil call", "Oil P440" and "Oil 440C".</summary>
    [GeneratedRegex(@"(?i:\b(call|put)s?\b)|\b[CP] ?\d{2}|\d{2} ?[CP]\b")]
    private static partial Regex NameOfOption();
}
