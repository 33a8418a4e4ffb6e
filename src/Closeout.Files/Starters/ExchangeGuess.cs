using Closeout.Files.Input;
using Closeout.Files.Sources;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Starters;

/// <summary>Tells a column of clearing houses from one that only says where each contract is listed or was traded.</summary>
internal static class ExchangeGuess
{
    /// <summary>The request with an exchange for each clearing house, if its positions have several.</summary>
    /// <param name="request">With one exchange.</param>
    /// <param name="read">Reads the model of a request, and throws if it has faults.</param>
    /// <param name="assumed">Hears what was decided.</param>
    public static StarterRequest Settle(StarterRequest request, Func<StarterRequest, Model> read, ReadLog assumed)
    {
        string[] posted = Column(request, "settings")?.Names ?? [];
        StarterRequest one = posted is [string only] ? request with { Exchanges = [request.Studied ?? only] } : request;
        if (Column(request, "positions") is not (string header, { Length: > 1 } names))
        {
            return one;
        }

        // Settings that name no exchange go to all, so that reading them says what is wrong.
        string[] without = [.. names.ExceptBy(posted.Select(Names.Fold), Names.Fold)];
        StarterRequest several = request with
        {
            Exchanges = names,
            WithoutSettings = without.Length < names.Length ? without : [],
        };

        // Each clearing house's positions net to zero on their own. So do those of a listing, but no two share a contract.
        bool NetAndShare() =>
            names.Length <= Limits.Exchanges
            && new ReadLog().Try(() => read(several with { RestOfMarket = null })) is { } model
            && model.Exchanges.SelectMany(Held).CountBy(j => j).Any(contract => contract.Value > 1);
        string? reason =
            request.Settings.ContainsKey("positions.columns.exchange") ? "as asked"
            : Role.ClearingHouse.Matches(header) ? "by its header"
            : posted.Length > 1 ? "since the settings have several too"
            : NetAndShare() ? "since each nets to zero and they share contracts"
            : null;
        string column = $"{Words.Quote(header)} ({Words.List(names, most: 5)})";
        assumed.Understood.Add(
            (
                "Assumed",
                reason is null
                    ? $"{column} only says where contracts trade, and one clearing house has them all. "
                        + $"For an exchange each, add --set {Words.Quote($"positions.columns.exchange={header}")}."
                    : $"{column} names clearing houses, {reason}, so each is an exchange. "
                        + $"For just one, add --set {Words.Quote($"positions.ignoreColumns={header}")}."
            )
        );
        return reason is null ? one : several;
    }

    /// <summary>The contracts that anyone holds on an exchange.</summary>
    public static HashSet<int> Held(Exchange exchange) =>
        [.. exchange.Participants.SelectMany(each => ((ObservedPosition)each.Exposure).Units!.NonZeros, (_, held) => held.Index)];

    /// <summary>
    /// A table's likeliest column of exchanges. Null if it has none, or has faults that reading it will report.
    /// </summary>
    private static (string Header, string[] Names)? Column(StarterRequest request, string table)
    {
        var log = new ReadLog();
        Role[] roles = [Role.Exchange, PositionWords.Member, PositionWords.Asset, PositionWords.Position, PositionWords.Account];
        Table? Open() =>
            request.Files.ContainsKey(table) ? TableReader.Open(request.Sources(table, log)[0], [], roles, log) : null;
        return log.Try(Open) is { } read && log.Try(() => ExchangeRows.Columns(read)) is [int column, ..]
            ? (read.Headers[column], new ExchangeRows(read, column).Named)
            : null;
    }
}
