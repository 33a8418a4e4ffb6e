using Closeout.Files.Tables;

namespace Closeout.Files.Sources;

/// <summary>What a row says of its account with a member.</summary>
/// <param name="Type">Such as House, ISA or a client's name. It may be empty.</param>
/// <param name="Id">What tells accounts of one type apart. It may be empty.</param>
/// <param name="IsClient">Null if the row says neither house nor client.</param>
internal sealed record Account(string Type, string Id, bool? IsClient)
{
    public static Account House { get; } = new("", "", false);

    /// <summary>This, if it is a client's. Null for the member's own accounts, which add up.</summary>
    public Account? Client => IsClient == true ? this : null;

    public string Label => Type == Id ? Type : $"{Type} {Id}".Trim();

    /// <summary>What it says beyond house or client. Two tables may say that in different columns.</summary>
    public HashSet<string> Marks() =>
        [.. new[] { Type, Id }.Where(text => text.Length > 0 && !PositionWords.PlainType.Has(text)).Select(Names.Fold)];

    /// <summary>
    /// The participants that this row may mean, given a member's accounts in its positions. One table may say more of an
    /// account than the other, so the closest kind of match that there is counts.
    /// </summary>
    public string[] Holders(IReadOnlyList<HeldAccount> held)
    {
        HashSet<string> marks = Marks();
        bool hasIds = held.Any(each => each.Account is { IsClient: true, Id.Length: > 0 });
        bool IsSameKind(Account other) => other.IsClient == IsClient || (marks.Count > 0 && !PositionWords.PlainType.Has(Type));
        bool SaysLess(Account other) => IsClient == true && other.IsClient == true && !(hasIds && Id.Length > 0);
        Func<Account, bool>[] matches =
        [
            other => Names.Fold(other.Label) == Names.Fold(Label),
            other => IsSameKind(other) && marks.SetEquals(other.Marks()),
            other => IsSameKind(other) && marks.IsSubsetOf(other.Marks()),
            other => SaysLess(other) && other.Marks() is { Count: > 0 } fewer && marks.IsSupersetOf(fewer),
            other => SaysLess(other) && other.Marks().Count == 0,
        ];
        return matches
            .Select(match => held.Where(each => match(each.Account)).Select(each => each.Holder).Distinct().ToArray())
            .FirstOrDefault(holders => holders.Length > 0, []);
    }
}

/// <summary>An account in a table of positions, and the participant that its positions went to.</summary>
internal sealed record HeldAccount(Account Account, string Holder);
