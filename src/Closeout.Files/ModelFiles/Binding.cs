using System.Globalization;
using System.Text.Json;
using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.Sources;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>What every part of reading one model file shares.</summary>
internal sealed record Binding(Node Root, string Folder, Origins Origins, ReadLog Log)
{
    /// <summary>What <see cref="ByAsset"/> reads.</summary>
    public static Shape ByAssetShape(Shape each) => new Either(Many.List(each), Many.Map(each));

    public Currencies Currencies { get; } = new(Log);

    /// <summary>Those of the exchange that is studied, once they are known.</summary>
    public Units Units { get; set; } = new([], []);

    /// <summary>True if the model is read for a replay: with the whole of its history, and without its marks and fills.</summary>
    public bool Replays { get; init; }

    /// <summary>True if the default names marks or fills, though their tables may still be empty.</summary>
    public bool IsUnderWay => (Root["default"]?["marks"] ?? Root["default"]?["fills"]) is not null;

    /// <summary>True if marks will move the market, so that contracts must keep their factors and their prices.</summary>
    public bool IsMarked => IsUnderWay || (Replays && Root["market"]?["history"] is not null);

    /// <summary>The rows of the table of contracts. Null if the model names none that could be read.</summary>
    public Func<List<ContractRow>>? Contracts { get; private set; }

    /// <summary>The cells of the first table of positions, where they have been read while the market was.</summary>
    private (Node? Node, Func<List<(string, Grid)>?>? Grids) positions;

    /// <summary>Starts on the two tables that may be long. Neither needs the market until its rows are matched.</summary>
    public void ReadAhead()
    {
        if (Root["market"]?["contracts"] is { } named && Table(named) is { } contracts)
        {
            Func<List<ContractRow>?> ahead = Log.Ahead(contracts.Path, own => ContractTable.Read(contracts, own, IsMarked));
            Contracts = () => ahead() ?? ContractTable.Read(contracts, Log, IsMarked);
        }

        if (Root["exchanges"].Items().FirstOrDefault()?["positions"] is { } node && Log.Try(() => Table(node)) is { } source)
        {
            // A separator that only the assets' names can settle must wait for them.
            static bool GiveUp(string heading) => throw new OperationCanceledException();
            positions = (node, Log.Ahead(source.Path, own => TableReader.Grids(source, GiveUp, own)));
        }
    }

    /// <summary>A model written on Windows may part folders with backslashes.</summary>
    public static string Locate(string folder, string name) =>
        Links.ToRead(Path.Combine(folder, name.Replace('\\', Path.DirectorySeparatorChar)));

    /// <summary>The table that a node names. Null if the node has a fault.</summary>
    public TableSource? Table(Node node) => Tables(node) is [TableSource source] ? source : null;

    /// <summary>
    /// The tables that a node names: its "file" may be a table with settings of its own, or a list of them, and those override
    /// the node's. Null if the node has a fault. A default may have no marks or fills yet.
    /// A file that <paramref name="like"/> names too takes the rest of its settings from there.
    /// </summary>
    public List<TableSource>? Tables(Node node, Node? like = null)
    {
        static Node? FileOf(Node? each) => each?.Kind is JsonValueKind.String or JsonValueKind.Array ? each : each?["file"];
        Node? file = FileOf(node);
        if (file is { Kind: JsonValueKind.Array, Children.Count: 0 } && node.Parent?.Key != "default")
        {
            file.Report("the list is empty. Name a file.", Log);
        }

        static bool HasFault(Node each) => each.Faulty || each.Missing is not null || each.Children.Exists(HasFault);
        if (file is null || HasFault(file) || node.Members().Exists(HasFault))
        {
            return null;
        }

        static List<Node> Each(Node files) => files.Kind == JsonValueKind.Array ? files.Children : [files];
        string PathOf(Node each) => Locate(Folder, (each["file"] ?? each).Text);
        List<Node> others = FileOf(like) is { } named && !HasFault(like!) ? Each(named) : [];
        Node[] Inherited(Node own) => others.Find(other => PathOf(other) == PathOf(own)) is { } same ? [same, like!] : [];
        return Each(file).ConvertAll(own => Source(own, node, Inherited(own)));
    }

    private TableSource Source(Node own, Node shared, Node[] inherited)
    {
        Node[] layers = [own, shared, .. inherited];
        Node? Setting(string key) => layers.Select(layer => layer[key]).FirstOrDefault(value => value is not null);
        IEnumerable<Node> Map(string key) => layers.SelectMany(layer => layer[key].Members()).DistinctBy(member => member.Key);
        string[]? Texts(string key) => Setting(key) is { } list ? [.. list.AsTexts()] : null;
        static string Text(Node value) =>
            value.Text.Length == 0 && value.Kind == JsonValueKind.Number
                ? value.Number.ToString(CultureInfo.InvariantCulture)
                : value.Text;
        static string[] Values(Node value) =>
            value.Kind == JsonValueKind.Array ? [.. value.Children.Select(Text)] : [Text(value)];

        Node file = own["file"] ?? own;
        foreach (Node empty in Map("columns").Concat(Map("where")).Where(member => Values(member).Length == 0))
        {
            throw empty.Place.Fail("the list is empty. Give it a value, or remove it.");
        }

        return new TableSource(Locate(Folder, file.Text))
        {
            NamedAt = file.Place,
            GridsAhead = shared == positions.Node ? positions.Grids : null,
            IsLadder = Root["market"]?["ladder"] is not null,
            Sheet = Setting("sheet").AsText(),
            Separator = Setting("separator").AsText()?[0],
            DecimalMark = Setting("decimal").AsText()?[0],
            Encoding = Setting("encoding").AsText(),
            DateOrder = Setting("dateFormat").AsText() is string order ? Enum.Parse<DateOrder>(order, ignoreCase: true) : null,
            Columns = Map("columns")
                .Where(role => Values(role).Length == 1)
                .ToDictionary(role => role.Key!, role => Values(role)[0]),
            Joins = Map("columns").Where(role => Values(role).Length > 1).ToDictionary(role => role.Key!, Values),
            Where = Map("where").ToDictionary(column => column.Key!, Values),
            IgnoredColumns = Texts("ignoreColumns") ?? [],
            ReadsHidden = Setting("hidden").AsText() is string hidden ? hidden == "read" : null,
            Fractions = Setting("fractions").AsText() is string ticks ? TableKeys.Fractions[ticks] : null,
            Placeholders = Setting("placeholders") is { } placeholders ? [.. placeholders.AsNumbers()] : null,
            Totals = Texts("totals"),
            ShortWords = Texts("shortWords"),
            ClientWords = Texts("clientWords"),
        };
    }

    /// <summary>A number for each asset, from a list, or from an object that names some of them.</summary>
    public ImmutableArray<double> ByAsset(Node node, ImmutableArray<string> assets, double otherwise)
    {
        if (node.Kind != JsonValueKind.Object)
        {
            return node.AsNumbers();
        }

        double[] values = [.. assets.Select(_ => otherwise)];
        var index = new NameIndex(assets);
        foreach (Node member in node.Children)
        {
            if (index.Find(member.Key) is >= 0 and int asset && assets[asset] == member.Key)
            {
                values[asset] = member.Faulty ? otherwise : member.Number;
            }
            else if (!member.Faulty)
            {
                member.Faulty = true;
                string fault = $"there is no asset named {Words.Quote(member.Key)}.";
                index.ReportUnknown(member.Key!, member.Place, cure => $"{fault} {cure}", Log);
            }
        }

        return [.. values];
    }
}
