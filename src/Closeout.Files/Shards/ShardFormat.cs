using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Files.Shards;

/// <summary>One part of a sweep: the cases whose number leaves <paramref name="Index"/> when divided by <paramref name="Count"/>.</summary>
/// <param name="Index">From 0.</param>
/// <param name="Count">How many shards the sweep has.</param>
/// <param name="Fingerprint">A hash of all that the cases depend on. Only shards with the same one belong together.</param>
/// <param name="Header">What the cases share.</param>
/// <param name="Inputs">The files that the sweep read.</param>
internal sealed record Shard(int Index, int Count, string Fingerprint, SweepHeader Header, ImmutableArray<InputRecord> Inputs)
{
    public const int MaxCount = 1_000_000;

    public string FileName => Name(Index, Count);

    public int CaseCount => (Header.Count - Index + Count - 1) / Count;

    public static string Name(int index, int count) =>
        string.Create(CultureInfo.InvariantCulture, $"shard-{index}-of-{count}.json");

    /// <summary>Inputs count by their contents, so that machines may keep them in different places.</summary>
    public static Shard Of(int index, int count, SweepHeader header, ImmutableArray<InputRecord> inputs, string release)
    {
        string settings = string.Create(
            CultureInfo.InvariantCulture,
            $"{release}\n{header.RankBy}\n{header.Size}\n{header.Seed}\n{header.Exchange}\n"
        );
        byte[] hash = SHA256.HashData(Encoding.UTF8.GetBytes(settings + string.Join('\n', inputs.Select(input => input.Sha256))));
        return new Shard(
            index,
            count,
            Convert.ToHexStringLower(hash),
            header,
            [.. inputs.Select(input => input with { Path = Path.GetFileName(input.Path) })]
        );
    }

    public bool Holds(SweepRow each) =>
        each.Index >= 0
        && each.Index < Header.Count
        && each.Index % Count == Index
        && each.Strategy >= 0
        && each.Strategy < Header.Strategies.Length;
}

/// <summary>Version 1 of the shard file. Every later release must read it.</summary>
internal static class ShardFormat
{
    public const int Version = 1;
    private const string Kind = "closeout sweep shard";

    /// <summary>The warnings that a case can have, by their bits in its flags.</summary>
    private static readonly WarningCode[] Flagged =
    [
        WarningCode.NotConverged,
        WarningCode.NotUnique,
        WarningCode.Imprecise,
        WarningCode.TakersScreened,
        WarningCode.FundedByCapital,
    ];

    /// <summary>Writes a shard with its cases in order of number, and a checksum of them.</summary>
    public static void Write(Stream stream, Shard shard, IEnumerable<SweepRow> cases) =>
        JsonOutput.Write(
            stream,
            json =>
            {
                SweepHeader header = shard.Header;
                json.WriteString("kind", Kind);
                json.WriteNumber("version", Version);
                json.WriteNumber("shard", shard.Index);
                json.WriteNumber("shards", shard.Count);
                json.WriteString("fingerprint", shard.Fingerprint);
                json.List(
                    "inputs",
                    shard.Inputs,
                    input =>
                    {
                        json.WriteString("name", input.Path);
                        json.WriteString("sha256", input.Sha256);
                    }
                );
                json.WriteString("conventions", header.Conventions.Key());
                json.WriteString("rankBy", header.RankBy.Key());
                json.WriteString("exchange", header.Exchange);
                json.WriteNumber("size", header.Size);
                json.Texts("members", header.Members);
                json.Texts("strategies", header.Strategies);
                if (header.Seed is long seed)
                {
                    json.WriteNumber("seed", seed);
                }

                json.Number("stressLevel", header.StressLevel);
                json.Texts("assumptions", header.Assumptions);
                json.Texts("warnings", header.Warnings.Select(warning => warning.Text));
                json.Texts("warningCodes", header.Warnings.Select(warning => warning.Code.Key()));
                using var checksum = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
                json.WriteStartArray("cases");
                foreach (SweepRow each in cases)
                {
                    byte[] line = Line(each);
                    checksum.AppendData(line);
                    json.WriteRawValue([.. "\n    "u8, .. line], skipInputValidation: true);
                    if (json.BytesPending > 1 << 16)
                    {
                        json.Flush();
                    }
                }

                json.WriteEndArray();
                json.WriteString("checksum", Convert.ToHexStringLower(checksum.GetHashAndReset()));
            }
        );

    /// <summary>Reads a whole shard, or says what is wrong with it.</summary>
    public static (Shard Shard, SweepRow[] Cases) Read(string path)
    {
        var place = new Place(path);
        try
        {
            using var document = JsonDocument.Parse(TextDecoder.Decode(new ReadLog().ReadBytes(path), path, null, new ReadLog()));
            JsonElement root = document.RootElement;
            if (
                root.GetProperty("kind").GetString() == Kind
                && root.GetProperty("version").GetInt32() is not Version and int version
            )
            {
                throw place.Fail(
                    $"this shard is of version {version}, and this release reads version {Version}. Merge it with the release that wrote it."
                );
            }

            Shard shard = ReadShard(root);
            SweepRow[] cases = [.. root.GetProperty("cases").EnumerateArray().Select(ReadCase)];
            using var checksum = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            Array.ForEach(cases, each => checksum.AppendData(Line(each)));
            bool whole =
                cases.Length == shard.CaseCount
                && cases.Select((each, k) => shard.Holds(each) && each.Index / shard.Count == k).All(holds => holds)
                && Convert.ToHexStringLower(checksum.GetHashAndReset()) == root.GetProperty("checksum").GetString();
            return whole ? (shard, cases) : throw new FormatException();
        }
        catch (Exception failure) when (IsDamage(failure))
        {
            throw place.Fail("this shard is damaged, edited or cut short. Delete it, and run that shard again.");
        }
    }

    public static bool IsDamage(Exception failure) =>
        failure
            is JsonException
                or KeyNotFoundException
                or InvalidOperationException
                or FormatException
                or IndexOutOfRangeException
                or ArithmeticException;

    /// <summary>A case as a JSON list: its number, its strategy's index, its warnings, and then its six figures with every digit.</summary>
    public static byte[] Line(SweepRow c) =>
        Encoding.UTF8.GetBytes(
            string.Create(
                CultureInfo.InvariantCulture,
                $"[{c.Index}, {c.Strategy}, {Flags(c.Warnings)}, {Figure(c.Costs.MarketCost)}, {Figure(c.Costs.Ftp)}, {Figure(c.Costs.AllIn)}, {Figure(c.Costs.StandardError)}, {Figure(c.Margin)}, {Figure(c.StressLoss)}]"
            )
        );

    public static SweepRow ReadCase(JsonElement list) =>
        new(
            list[0].GetInt32(),
            list[1].GetInt16(),
            WarningCodes.Of(Flagged.Where((_, bit) => ((list[2].GetInt16() >> bit) & 1) == 1)),
            new Costs(list[3].GetDouble(), list[4].GetDouble(), list[5].GetDouble(), list[6].GetDouble()),
            list[7].GetDouble(),
            list[8].GetDouble()
        );

    private static int Flags(WarningCodes codes) => Flagged.Select((code, bit) => codes.Has(code) ? 1 << bit : 0).Sum();

    private static double Figure(double value) => JsonOutput.Finite(value);

    private static Shard ReadShard(JsonElement root)
    {
        static string Text(JsonElement element) => element.GetString() ?? throw new FormatException();
        ImmutableArray<string> Texts(string key) => [.. root.GetProperty(key).EnumerateArray().Select(Text)];
        WarningCode Code(int k) =>
            root.TryGetProperty("warningCodes", out JsonElement codes)
                ? Array.Find(Enum.GetValues<WarningCode>(), code => code.Key() == Text(codes[k]))
                : WarningCode.Unclassified;
        var header = new SweepHeader(
            Text(root.GetProperty("conventions")) == Conventions.Published.Key() ? Conventions.Published : Conventions.Standard,
            Text(root.GetProperty("rankBy")) == RankBy.AllIn.Key() ? RankBy.AllIn : RankBy.Ftp,
            Text(root.GetProperty("exchange")),
            root.GetProperty("size").GetInt32(),
            Texts("members"),
            Texts("strategies"),
            root.TryGetProperty("seed", out JsonElement seed) ? seed.GetInt64() : null,
            root.TryGetProperty("stressLevel", out JsonElement level) ? level.GetDouble() : null,
            Texts("assumptions"),
            [.. Texts("warnings").Select((text, k) => new Warning(Code(k), text))]
        );
        var shard = new Shard(
            root.GetProperty("shard").GetInt32(),
            root.GetProperty("shards").GetInt32(),
            Text(root.GetProperty("fingerprint")),
            header,
            [
                .. root.GetProperty("inputs")
                    .EnumerateArray()
                    .Select(input => new InputRecord(Text(input.GetProperty("name")), Text(input.GetProperty("sha256")))),
            ]
        );
        bool sound =
            Text(root.GetProperty("kind")) == Kind
            && shard.Index >= 0
            && shard.Index < shard.Count
            && shard.Count <= Shard.MaxCount
            && header.Size >= 1
            && header.Size <= header.Members.Length
            && header.Count is > 0 and <= Sweep.MaxCases;
        return sound ? shard : throw new FormatException();
    }
}
