using System.Globalization;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Closeout.Files.Tables;

/// <summary>
/// Finds a worksheet's error cells, and its formulas that were saved without a value. The workbook library reads both
/// as empty, and an empty position is a zero.
/// </summary>
internal static class ValuelessCells
{
    public const string Uncalculated = "=(formula with no saved value)";

    /// <summary>The text to show for each such cell, by its row from 1 and its column from 0.</summary>
    public static Dictionary<(int Line, int Column), string> Find(ZipArchive archive, string sheet)
    {
        string? id = Elements(archive, "xl/workbook.xml")
            .FirstOrDefault(element => element.Name.LocalName == "sheet" && (string?)element.Attribute("name") == sheet)
            ?.Attributes()
            .FirstOrDefault(attribute => attribute.Name.LocalName == "id")
            ?.Value;
        string target =
            (string?)
                Elements(archive, "xl/_rels/workbook.xml.rels")
                    .FirstOrDefault(element => (string?)element.Attribute("Id") == id)
                    ?.Attribute("Target") ?? "";
        using Stream? content = archive.GetEntry(target.StartsWith('/') ? target[1..] : "xl/" + target)?.Open();
        using XmlReader? reader = content is null ? null : XmlReader.Create(content);
        var cells = new Dictionary<(int, int), string>();
        (int line, int column, string? type, string element) = (0, -1, null, "");
        while (reader?.Read() == true)
        {
            if (reader.NodeType == XmlNodeType.Text && element == "v" && type == "e")
            {
                cells[(line, column)] = reader.Value;
            }
            else if (reader.NodeType == XmlNodeType.Text && element is "v" or "t")
            {
                cells.Remove((line, column));
            }
            else if (reader.NodeType == XmlNodeType.Element)
            {
                element = reader.LocalName;
                if (element == "row")
                {
                    (line, column) = (
                        reader.GetAttribute("r") is string number ? int.Parse(number, CultureInfo.InvariantCulture) : line + 1,
                        -1
                    );
                }
                else if (element == "c")
                {
                    (column, type) = (
                        reader.GetAttribute("r") is string reference ? Column(reference) : column + 1,
                        reader.GetAttribute("t")
                    );
                }
                else if (element == "f" && type != "str")
                {
                    // A formula whose value is text may rightly be empty.
                    cells[(line, column)] = Uncalculated;
                }
            }
        }

        return cells;
    }

    private static int Column(string reference) =>
        reference.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (sum, letter) => (26 * sum) + letter - 'A' + 1) - 1;

    private static IEnumerable<XElement> Elements(ZipArchive archive, string part)
    {
        using Stream? stream = archive.GetEntry(part)?.Open();
        using XmlReader? xml = stream is null ? null : XmlReader.Create(stream);
        return xml is null ? [] : XDocument.Load(xml).Descendants();
    }
}
