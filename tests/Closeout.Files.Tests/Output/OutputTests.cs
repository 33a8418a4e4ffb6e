using System.Globalization;
using System.IO.Compression;
using System.Text;
using Closeout.Files.Json;
using Closeout.Files.Output;
using Closeout.Files.Tables;
using Closeout.Resolutions;

namespace Closeout.Files.Tests.Output;

public class OutputTests
{
    private static Resolution Result =>
        Read(Text(more: """ "strategies": [{"name": "=1+1", "type": "liquidate"}, {"name": "a,\"b\"", "type": "hedge"}] """))
            .Resolve();

    [Fact]
    public void Csv_KeepsNamesAsTextAndNumbersWhole()
    {
        string[] lines = Encoding.UTF8.GetString(Bytes(ResultWriter.WriteCsv)).Split('\n');

        Assert.StartsWith("1,'=1+1,liquidate,", lines[1], StringComparison.Ordinal);
        Assert.StartsWith("2,\"a,\"\"b\"\"\",hedge,", lines[2], StringComparison.Ordinal);
        Assert.Equal(
            Result.Strategies[0].Ftp,
            double.Parse(lines[1].Split(',')[Array.IndexOf(lines[0].Split(','), "ftp")], CultureInfo.InvariantCulture)
        );
    }

    [Fact]
    public void AWorkbook_HasASheetATable_WithRealNumbersAndNoFormula()
    {
        byte[] bytes = Bytes(ResultWriter.WriteWorkbook);

        List<(string Name, Grid Grid)> sheets = Files.Tables.Workbook.Read(bytes, "out.xlsx", null);

        Assert.Equal(
            ["strategies", "participants", "prices", "positions", "residuals", "about"],
            sheets.Select(sheet => sheet.Name)
        );
        Assert.Equal(["=1+1", Result.Strategies[0].Ftp], new[] { sheets[0].Grid.Rows[1][1], sheets[0].Grid.Rows[1][9] });
        using var archive = new ZipArchive(new MemoryStream(bytes));
        Assert.All(
            archive.Entries,
            entry => Assert.DoesNotContain("<f>", new StreamReader(entry.Open()).ReadToEnd(), StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("fr-FR")]
    [InlineData("pl-PL")]
    [InlineData("sv-SE")]
    public void TheLocale_ChangesNoByte(string locale)
    {
        static byte[] All() => [.. Bytes(ResultWriter.WriteJson), .. Bytes(ResultWriter.WriteCsv)];
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        byte[] invariant = All();

        CultureInfo.CurrentCulture = new CultureInfo(locale);

        Assert.Equal(invariant, All());
    }

    [Fact]
    public void AFailedWrite_LeavesTheOldFileAndNoOther()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("out.json", "old");

        Assert.Throws<ArithmeticException>(() =>
            AtomicFile.Write(path, stream => JsonOutput.Write(stream, json => json.Number("cost", double.NaN)))
        );

        Assert.Equal(("old", path), (File.ReadAllText(path), Directory.GetFiles(scratch.Folder).Single()));
    }

    private static byte[] Bytes(Action<Resolution, Stream> write)
    {
        using var stream = new MemoryStream();
        write(Result, stream);
        return stream.ToArray();
    }
}
