using System.Globalization;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Closeout.Files.Tables;

/// <summary>
/// What a worksheet's XML says and the workbook library does not: errors and formulas with no value, which it reads as
/// empty or as 0, and what is hidden. Lines count from 1, and columns from 0.
/// </summary>
internal sealed class SheetMarkup
{
    public const string Uncalculated = "=(formula with no saved value)";

    /// <summary>To open and save is not enough: LibreOffice keeps the values that it finds.</summary>
    public const string Recalculate =
        "Recalculate the workbook (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice), and save it.";

    private const int MaxColumns = 16_384;

    private readonly List<(int Line, int Column)> zeroFormulas = [];
    private bool anyFormulaHasValue;

    public SheetMarkup(ZipArchive archive, string sheet)
    {
        XElement[] workbook = Elements(archive, "xl/workbook.xml");
        string? id = workbook
            .FirstOrDefault(element => element.Name.LocalName == "sheet" && (string?)element.Attribute("name") == sheet)
            ?.Attributes()
            .FirstOrDefault(attribute => attribute.Name.LocalName == "id")
            ?.Value;
        XElement? relation = Elements(archive, "xl/_rels/workbook.xml.rels")
            .FirstOrDefault(element => (string?)element.Attribute("Id") == id);
        string target = (relation?.Attribute("Target")?.Value ?? "").Replace('\\', '/');
        using Stream content = Open(archive, target.StartsWith('/') ? target[1..] : "xl/" + target)
            ?? throw new InvalidDataException("The workbook lacks a sheet that it lists.");
        using var reader = XmlReader.Create(content);
        Scan(reader);

        // A program that cannot calculate stores 0 for every formula, and leaves the work to whatever opens the file.
        XElement? calculation = workbook.FirstOrDefault(element => element.Name.LocalName == "calcPr");
        if (!anyFormulaHasValue && (calculation is null || IsTrue(calculation.Attribute("fullCalcOnLoad")?.Value)))
        {
            zeroFormulas.ForEach(cell => Valueless[cell] = Uncalculated);
        }
    }

    /// <summary>The text to show for each cell that has no value.</summary>
    public Dictionary<(int Line, int Column), string> Valueless { get; } = [];

    /// <summary>The line of each formula, if all were saved as 0 by a program that claims to have calculated them.</summary>
    public IEnumerable<int> LinesOfZeros =>
        anyFormulaHasValue ? [] : zeroFormulas.Where(cell => !Valueless.ContainsKey(cell)).Select(cell => cell.Line);

    public HashSet<int> HiddenLines { get; } = [];

    public HashSet<int> HiddenColumns { get; } = [];

    private void Scan(XmlReader reader)
    {
        int line = 0;
        int column = -1;
        string? type = null;
        string element = "";
        while (reader.Read())
        {
            if (reader.NodeType == XmlNodeType.Text && element is "v" or "t")
            {
                TakeValue((line, column), type, reader.Value);
            }

            if (reader.NodeType != XmlNodeType.Element)
            {
                continue;
            }

            element = reader.LocalName;
            if (element == "row")
            {
                line = Whole(reader, "r") ?? line + 1;
                column = -1;
                if (IsTrue(reader.GetAttribute("hidden")))
                {
                    HiddenLines.Add(line);
                }
            }
            else if (element == "col" && IsTrue(reader.GetAttribute("hidden")) && Whole(reader, "min") is int first and > 0)
            {
                int last = Math.Min(Whole(reader, "max") ?? first, MaxColumns);
                HiddenColumns.UnionWith(Enumerable.Range(first - 1, Math.Max(0, last - first + 1)));
            }
            else if (element == "c")
            {
                column = reader.GetAttribute("r") is string reference ? Column(reference) : column + 1;
                type = reader.GetAttribute("t");
            }
            else if (element == "f" && type != "str" && reader.Prefix != "xm")
            {
                // A formula whose value is text may rightly be empty.
                Valueless[(line, column)] = Uncalculated;
            }
        }
    }

    private void TakeValue((int Line, int Column) cell, string? type, string value)
    {
        if (type == "e")
        {
            Valueless[cell] = value;
        }
        else if (Valueless.Remove(cell))
        {
            if (value is "0" or "0.0")
            {
                zeroFormulas.Add(cell);
            }
            else
            {
                anyFormulaHasValue = true;
            }
        }
    }

    private static bool IsTrue(string? flag) => flag is "1" or "true";

    private static int? Whole(XmlReader reader, string attribute) =>
        reader.GetAttribute(attribute) is string digits ? int.Parse(digits, CultureInfo.InvariantCulture) : null;

    private static int Column(string reference) =>
        reference.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (sum, letter) => (26 * sum) + letter - 'A' + 1) - 1;

    private static Stream? Open(ZipArchive archive, string part) =>
        archive.Entries.FirstOrDefault(entry => Archive.PathOf(entry).Equals(part, StringComparison.OrdinalIgnoreCase))?.Open();

    private static XElement[] Elements(ZipArchive archive, string part)
    {
        using Stream? stream = Open(archive, part);
        using XmlReader? xml = stream is null ? null : XmlReader.Create(stream);
        return xml is null ? [] : [.. XDocument.Load(xml).Descendants()];
    }
}
