using System.Text.Json;
using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.Sources;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Validation;

namespace Closeout.Files.ModelFiles;

/// <summary>A participant before its settings are merged.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Origin">Where it first appears.</param>
internal sealed record Entry(string Name, Node Origin)
{
    /// <summary>Objects that hold its settings, the strongest first.</summary>
    public List<Node> Layers { get; } = [];

    /// <summary>Its position, if a table gives it.</summary>
    public SparseVector? Position { get; init; }

    /// <summary>How a table says that it clears, and where. Its own keys come before this, and the defaults after.</summary>
    public (Clearing Clearing, Place Place)? ClearsThrough { get; set; }

    /// <summary>A member's accounts in a table of positions.</summary>
    public IReadOnlyList<HeldAccount> Accounts { get; init; } = [];

    /// <summary>True if its own keys or its positions make it a client.</summary>
    public bool IsClient =>
        Layers.Find(layer => layer.Find("clearsThrough") is not null) is { } own
            ? own["clearsThrough"] is not null
            : ClearsThrough is not null;
}

/// <summary>Merges each participant's own keys, its row of settings and the defaults, and reads the result.</summary>
internal sealed class ParticipantBinder(Binding binding, BoundMarket market)
{
    private static readonly string[] Exposures = ["receivable", "position", "otc"];
    private static readonly string[] Moments = ["variance", "covariance"];
    private static readonly string[] Depths = ["hedgeCorrelation", "residualVolatility"];

    private readonly Node? defaults = binding.Root["participantDefaults"];

    /// <summary>The observed positions that have been read, in contracts.</summary>
    public List<(string Holder, SparseVector Contracts)> Books { get; } = [];

    private ReadLog Log => binding.Log;

    public static RiskMeasure Risk(Node? node, ReadLog log)
    {
        if (node?["type"].AsText() is not string type)
        {
            return RiskMeasure.Default;
        }

        T Read<T>(NumberKeys<T> own)
        {
            IEnumerable<string> others = ParticipantKeys.Risk.All.Select(field => field.Key).Except(["type", own.All[0].Name]);
            node.Forbid($"does not apply to '{type}' risk", log, [.. others]);
            return own.Require(own.Blank, node, log);
        }

        return type switch
        {
            "es" => Read(ModelNumbers.Shortfall),
            "entropic" => Read(ModelNumbers.Entropic),
            _ => Read(ModelNumbers.Deviation),
        };
    }

    /// <summary>A position that the model file lists.</summary>
    public static SparseVector Position(Node? node)
    {
        ImmutableArray<double> all = node.AsNumbers();
        int[] held = [.. Enumerable.Range(0, all.Length).Where(j => all[j] != 0)];
        return SparseVector.Of(all.Length, held, Array.ConvertAll(held, j => all[j]));
    }

    /// <summary>Reads one participant, given how to spell the names of its exchange's members.</summary>
    public Participant Bind(string path, Entry entry, Func<string, string> spell)
    {
        List<Node> layers = defaults is null ? entry.Layers : [.. entry.Layers, defaults];
        binding.Origins.Set(path, entry.Origin);
        Node? Take(string key)
        {
            // A null stops the search, so that one participant can do without a default.
            Node? value = layers.Find(layer => layer.Find(key) is not null)?[key];
            if (value is not null && value.Parent != entry.Origin)
            {
                binding.Origins.Set($"{path}.{key}", value);
            }

            return value;
        }

        Clearing? clearing;
        if (entry.ClearsThrough is { } listed && entry.Layers.TrueForAll(layer => layer.Find("clearsThrough") is null))
        {
            clearing = listed.Clearing;
            binding.Origins.Set($"{path}.clearsThrough", listed.Place);
        }
        else
        {
            clearing = Take("clearsThrough") is { } written ? Clearing(written) : null;
        }

        var participant = new Participant(entry.Name, Exposure(path, entry, layers, Take))
        {
            Risk = Risk(Take("risk"), Log),
            ClearsThrough = clearing is FixedClearing through
                ? new FixedClearing([.. through.Shares.Select(share => share with { Member = spell(share.Member) })])
                : clearing,
        };
        return ModelNumbers.Participant.Read(participant, Take);
    }

    /// <summary>A repeated key has been reported already.</summary>
    private static Clearing Clearing(Node node) =>
        node.Kind == JsonValueKind.Object
            ? new FixedClearing([
                .. node.Children.DistinctBy(share => share.Key).Select(share => new ClearingShare(share.Key!, share.Number)),
            ])
            : new BestClearing();

    /// <summary>The one key of a group that the strongest layer with any of them gives.</summary>
    private string? OneOf(string[] keys, List<Node> layers)
    {
        Node? layer = layers.Find(each => keys.Any(key => each[key] is not null));
        string[] given = Array.FindAll(keys, key => layer?[key] is not null);
        if (given.Length > 1)
        {
            layer!.Forbid($"cannot be given with '{given[0]}'", Log, given.AsSpan(1));
        }

        return given.FirstOrDefault();
    }

    /// <summary>Null, which validation reports, if it has none.</summary>
    private Exposure Exposure(string path, Entry entry, List<Node> layers, Func<string, Node?> take)
    {
        if (entry.Position is not null)
        {
            entry.Layers.ForEach(layer =>
                layer.Forbid(
                    $"cannot be given for {Words.Quote(entry.Name)}, whose position comes from the exchange",
                    Log,
                    Exposures
                )
            );
        }

        string? kind = entry.Position is null ? OneOf(Exposures, layers) : "position";
        if (kind == "position")
        {
            SparseVector contracts = entry.Position ?? Position(take("position"));
            Books.Add((entry.Name, contracts));
            string? depth = OneOf(Depths, layers);
            var observed = new ObservedPosition([]) { Units = market.Units.Quantities(contracts) };
            return ModelNumbers.Position.Read(observed, key => key == depth ? take(key) : null);
        }

        if (kind is null && entry.Origin.Missing?.Intersect(Exposures).Any() == true)
        {
            binding.Origins.Silence(path);
        }

        entry.Layers.ForEach(layer => layer.Forbid("applies only to an observed position", Log, kind is null ? [] : Depths));
        return kind switch
        {
            "receivable" => Receivable(take(kind)),
            "otc" => new OtcBook([.. take(kind).Items().Select(Counterparty)]),
            _ => null!,
        };
    }

    private OtcCounterparty Counterparty(Node node) =>
        ModelNumbers.Counterparty.Read(new OtcCounterparty(node["name"]?.Text ?? "", Receivable(node["receivable"])), node);

    private Receivable Receivable(Node? node)
    {
        if (node?["column"] is not { } column)
        {
            foreach (string key in market.Market is ScenarioMarket ? [] : Moments.Where(key => node?[key] is null))
            {
                node?.ReportMissing(
                    key,
                    key == "variance" ? "The receivable's variance." : "Its covariance with each asset.",
                    Log
                );
            }

            ImmutableArray<double> covariance = market.Units.Prices((node?["covariance"]).AsNumbers());
            return ModelNumbers.Receivable.Read(ModelNumbers.Receivable.Blank with { Covariance = covariance }, node);
        }

        node.Forbid("comes from the column", Log, "mean", "variance", "covariance");
        ScenarioReceivable? read =
            market.Scenarios is { } table && column.AsText() is string name
                ? Log.Try(() => new ScenarioReceivable(table.Column(name)))
                : null;
        if (read is null && market.Market is ScenarioMarket && binding.Root["market"]?["history"] is not null)
        {
            column.Report("a history has no columns of receivables. Give observed positions, or a table of 'scenarios'.", Log);
        }

        column.Faulty |= read is null;
        return read ?? new ScenarioReceivable([]);
    }
}
