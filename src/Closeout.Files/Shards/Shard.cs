using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Stress;

namespace Closeout.Files.Shards;

/// <summary>
/// One part of a sweep: the cases whose number leaves <paramref name="Index"/> when divided by <paramref name="Count"/>.
/// </summary>
/// <param name="Index">From 0.</param>
/// <param name="Count">How many shards the sweep has.</param>
/// <param name="Fingerprint">A hash of all that the cases depend on. Only shards with the same one belong together.</param>
/// <param name="Header">What the cases share.</param>
/// <param name="Inputs">The files that the sweep read.</param>
internal sealed record Shard(int Index, int Count, string Fingerprint, SweepHeader Header, ImmutableArray<InputRecord> Inputs)
{
    public const int MaxCount = 1_000_000;

    /// <summary>That of its file's format.</summary>
    public int Version { get; init; } = ShardFormat.Version;

    public int CaseCount => (Header.Count - Index + Count - 1) / Count;

    /// <summary>What every shard of one sweep says alike, whichever machine ran it and wherever the files lay.</summary>
    public string Shared =>
        Canonical([
            Fingerprint,
            Header.Conventions.Key(),
            Header.RankBy.Key(),
            Header.RecommendBy.Key(),
            Header.Exchange,
            Header.Size,
            Canonical([.. Header.Members]),
            Canonical([.. Header.Strategies]),
            Canonical([.. Header.Scenarios]),
            Canonical([.. Header.Assumptions]),
            Header.Seed,
            Header.StressLevel,
            Header.Warnings.Length,
            Canonical([.. Inputs.Select(input => input.Sha256)]),
            .. Header.HasLosses
                ? [Header.HasClients, Header.Porting, Header.MarginModelled, Header.FundModelled]
                : Array.Empty<object?>(),
            .. Header.Firms,
            .. Header.Exchanges,
            .. Header.Plan is null ? [] : Terms(Header.Plan),
        ]);

    /// <summary>
    /// All that it says beside its cases. A checksum starts with this, so it must never change for a header that a release wrote.
    /// </summary>
    public string Whole =>
        Canonical([
            Shared,
            Index,
            Count,
            Header.Fund,
            Canonical([.. Header.Warnings.Select(warning => $"{warning.Code.Key()} {warning.Text}")]),
            Canonical([.. Inputs.Select(input => input.Path)]),
        ]);

    public static string Name(int index, int count) =>
        string.Create(CultureInfo.InvariantCulture, $"shard-{index}-of-{count}.json");

    /// <summary>Inputs count by their contents, so that machines may keep them in different places.</summary>
    public static Shard Of(int index, int count, SweepHeader header, ImmutableArray<InputRecord> inputs, string release)
    {
        var shard = new Shard(
            index,
            count,
            release,
            header,
            [.. inputs.Select(input => input with { Path = Path.GetFileName(input.Path) })]
        );
        return shard with { Fingerprint = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(shard.Shared))) };
    }

    public static InputException Foreign(string path) =>
        new Place(path).Fail(
            "this belongs to another sweep: its model, tables, options or release differ. Use another folder, or delete it."
        );

    public bool Holds(SweepRow row)
    {
        bool IsStrategy(int index) => index >= 0 && index < Header.Strategies.Length;
        return row.Index >= 0
            && row.Index < Header.Count
            && row.Index % Count == Index
            && IsStrategy(row.Strategy)
            && IsStrategy(row.Advice.Strategy)
            && (Header.Scenarios.IsEmpty || (row.Scenario >= 0 && row.Scenario < Header.Scenarios.Length));
    }

    private static object?[] Terms(PlanSettings plan) =>
        [
            plan.Days,
            plan.Delay,
            plan.Participation,
            plan.Impact,
            plan.Exponent,
            plan.Auction,
            plan.Lots,
            .. plan.Bidders,
            plan.Within,
            .. plan.Trade,
        ];

    /// <summary>Each value after its length, so that no two lists give the same text.</summary>
    private static string Canonical(object?[] values) =>
        string.Concat(
            values
                .Select(value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "")
                .Select(text => string.Create(CultureInfo.InvariantCulture, $"{text.Length}:{text}"))
        );
}
