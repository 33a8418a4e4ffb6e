using System.Text.Json;
using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>What every part of reading one model file shares.</summary>
internal sealed record Binding(Node Root, string Folder, Origins Origins, ReadLog Log)
{
    /// <summary>What <see cref="ByAsset"/> reads.</summary>
    public static Shape ByAssetShape { get; } = new Either(Shape.Numbers, Many.Map(Shape.Number));

    /// <summary>A model written on Windows may part folders with backslashes.</summary>
    public static string Locate(string folder, string name) =>
        Path.Combine(folder, name.Replace('\\', Path.DirectorySeparatorChar));

    /// <summary>The table that a node names. Null if the node has a fault.</summary>
    public TableSource? Table(Node node)
    {
        Node? file = node.Kind == JsonValueKind.String ? node : node["file"];
        if (file.AsText() is not string name || node.Members().Exists(member => member.Faulty))
        {
            return null;
        }

        return new TableSource(Locate(Folder, name))
        {
            NamedAt = file!.Place,
            Sheet = node["sheet"].AsText(),
            Separator = node["separator"].AsText()?[0],
            DecimalMark = node["decimal"].AsText()?[0],
            Encoding = node["encoding"].AsText(),
            DateOrder = node["dateFormat"].AsText() is string order ? Enum.Parse<DateOrder>(order, ignoreCase: true) : null,
            Columns = node["columns"]
                .Members()
                .DistinctBy(member => member.Key)
                .ToDictionary(member => member.Key!, member => member.Text),
            IgnoredColumns = node["ignoreColumns"].AsTexts(),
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
        foreach (Node member in node.Children)
        {
            if (assets.IndexOf(member.Key!) is >= 0 and int asset)
            {
                values[asset] = member.Faulty ? otherwise : member.Number;
            }
            else
            {
                member.Report($"there is no asset named {Words.Quote(member.Key)}. {Words.Suggest(member.Key, assets)}", Log);
            }
        }

        return [.. values];
    }
}
