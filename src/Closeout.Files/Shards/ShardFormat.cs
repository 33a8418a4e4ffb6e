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

/// <summary>
/// The shard file. Version 2 adds cash and each defaulter's own shortfall, and its checksum covers the header. Version 3
/// adds losses, client accounts, plans and several CCPs. Every release must read every earlier version.
/// </summary>
internal static class ShardFormat
{
    public const int Version = 3;
    private const string Kind = "closeout sweep shard";

    /// <summary>Writes a shard with its cases in order of number, and a checksum.</summary>
    public static void Write(Stream stream, Shard shard, IEnumerable<SweepRow> cases) =>
        JsonOutput.Write(
            stream,
            json =>
            {
                WriteHeader(json, shard);
                using IncrementalHash checksum = StartChecksum(shard);
                json.WriteStartArray("cases");
                foreach (SweepRow each in cases)
                {
                    byte[] line = CaseLine.Text(each);
                    checksum.AppendData(line);
                    json.WriteRawValue([.. "\n    "u8, .. line], skipInputValidation: true);
                    json.SendOn();
                }

                json.WriteEndArray();
                json.WriteString("checksum", Convert.ToHexStringLower(checksum.GetHashAndReset()));
            }
        );

    /// <summary>Reads a whole shard, or says what is wrong with it. Its cases are streamed, so it may have any size.</summary>
    /// <param name="path">The file.</param>
    /// <param name="store">Given the header, the array that takes each case at its number; or null, to only check them.</param>
    public static Shard Read(string path, Func<Shard, SweepRow[]?> store)
    {
        var place = new Place(path);
        try
        {
            using var file = new LongJson(path, "cases");
            Dictionary<string, JsonElement> root = file.WithoutList();
            Require(root["kind"].GetString() == Kind);
            int version = root["version"].GetInt32();
            if (version is < 1 or > Version)
            {
                throw place.Fail(
                    $"this shard is of version {version}, and this release reads up to version {Version}. "
                        + "Merge it with the release that wrote it."
                );
            }

            Shard shard = ReadHeader(root, version);
            using IncrementalHash checksum = StartChecksum(shard);
            SweepRow[]? cases = store(shard);
            int count = 0;
            file.ForEachItem(item =>
            {
                double[] numbers = CaseLine.Numbers(item);
                checksum.AppendData(CaseLine.Text(numbers));
                SweepRow row = CaseLine.Row(numbers, shard);
                Require(shard.Holds(row) && row.Index / shard.Count == count++);
                cases?[row.Index] = row;
            });
            Require(count == shard.CaseCount);
            Require(Convert.ToHexStringLower(checksum.GetHashAndReset()) == root["checksum"].GetString());
            return shard;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw place.Fail($"this shard cannot be read ({NamedOutput.Reason(failure)}). Check its permissions.");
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

    private static void Require(bool sound)
    {
        if (!sound)
        {
            throw new FormatException();
        }
    }

    private static IncrementalHash StartChecksum(Shard shard)
    {
        var checksum = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        checksum.AppendData(shard.Header.HasCash ? Encoding.UTF8.GetBytes(shard.Whole) : []);
        return checksum;
    }

    private static void WriteHeader(Utf8JsonWriter json, Shard shard)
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
        json.WriteString("recommendBy", header.RecommendBy.Key());
        json.WriteString("exchange", header.Exchange);
        json.WriteNumber("size", header.Size);
        json.Texts("members", header.Members);
        json.Texts("strategies", header.Strategies);
        json.Texts("scenarios", header.Scenarios);
        if (header.Seed is long seed)
        {
            json.WriteNumber("seed", seed);
        }

        json.Number("stressLevel", header.StressLevel);
        json.Number("fund", header.Fund);
        json.WriteBoolean("hasClients", header.HasClients);
        json.Cells([Columns<SweepHeader>.Text("porting", "", each => each.Porting)], header);
        json.WriteBoolean("marginModelled", header.MarginModelled);
        json.WriteBoolean("fundModelled", header.FundModelled);
        if (!header.Firms.IsEmpty)
        {
            json.Texts("firms", header.Firms);
            json.Texts("exchanges", header.Exchanges);
        }

        json.Object("plan", header.Plan, PlanColumns.Settings);
        json.Texts("assumptions", header.Assumptions);
        json.Texts("warnings", header.Warnings.Select(warning => warning.Text));
        json.Texts("warningCodes", header.Warnings.Select(warning => warning.Code.Key()));
    }

    private static Shard ReadHeader(Dictionary<string, JsonElement> root, int version)
    {
        static T Choice<T>(JsonElement element)
            where T : struct, Enum => Enum.GetValues<T>().First(choice => choice.Key() == Text(element));
        ImmutableArray<string> Texts(string key) => [.. root[key].EnumerateArray().Select(Text)];
        WarningCode Code(int k) =>
            version == 1 ? WarningCode.Unclassified : Choice<WarningCode>(root["warningCodes"][k]);
        var header = new SweepHeader(
            Choice<Conventions>(root["conventions"]),
            Choice<RankBy>(root["rankBy"]),
            Text(root["exchange"]),
            root["size"].GetInt32(),
            Texts("members"),
            Texts("strategies"),
            root.TryGetValue("seed", out JsonElement seed) ? seed.GetInt64() : null,
            root.TryGetValue("stressLevel", out JsonElement level) ? JsonOutput.Finite(level.GetDouble()) : null,
            Texts("assumptions"),
            [.. Texts("warnings").Select((text, k) => new Warning(Code(k), text))]
        );
        if (version == 1)
        {
            Require(header.RankBy != RankBy.Cash);
        }
        else
        {
            header = header with
            {
                RecommendBy = Choice<RankBy>(root["recommendBy"]),
                Fund = root["fund"].GetDouble(),
                Scenarios = Texts("scenarios"),
            };
        }

        if (version >= 3)
        {
            header = header with
            {
                HasLosses = true,
                HasClients = root["hasClients"].GetBoolean(),
                Porting = root.TryGetValue("porting", out JsonElement porting) ? Text(porting) : null,
                MarginModelled = root["marginModelled"].GetBoolean(),
                FundModelled = root["fundModelled"].GetBoolean(),
                Firms = root.ContainsKey("firms") ? Texts("firms") : [],
                Exchanges = root.ContainsKey("firms") ? Texts("exchanges") : [],
                Plan = root.TryGetValue("plan", out JsonElement plan) ? ReadPlan(plan) : null,
            };
        }

        var shard = new Shard(
            root["shard"].GetInt32(),
            root["shards"].GetInt32(),
            Text(root["fingerprint"]),
            header,
            [
                .. root["inputs"]
                    .EnumerateArray()
                    .Select(input => new InputRecord(Text(input.GetProperty("name")), Text(input.GetProperty("sha256")))),
            ]
        )
        {
            Version = version,
        };
        Require(shard.Index >= 0 && shard.Index < shard.Count && shard.Count <= Shard.MaxCount);
        Require(header.Size >= 1 && header.Size <= header.Members.Length && header.Count is > 0 and <= Sweep.MaxCases);
        Require(header.Members.Distinct().Count() == header.Members.Length);
        return shard;
    }

    private static PlanSettings ReadPlan(JsonElement plan) =>
        new()
        {
            Days = plan.GetProperty("days").GetInt32(),
            Delay = plan.GetProperty("delay").GetDouble(),
            Participation = plan.GetProperty("participation").GetDouble(),
            Impact = plan.GetProperty("impact").GetDouble(),
            Exponent = plan.GetProperty("exponent").GetDouble(),
            Auction = plan.GetProperty("auction").GetBoolean(),
            Lots = plan.GetProperty("lots").GetInt32(),
            Bidders = [.. plan.GetProperty("bidders").EnumerateArray().Select(Text)],
            Within = plan.GetProperty("within").GetDouble(),
            Trade = [.. plan.GetProperty("trade").EnumerateArray().Select(Text)],
        };

    private static string Text(JsonElement element) => element.GetString() ?? throw new FormatException();
}
