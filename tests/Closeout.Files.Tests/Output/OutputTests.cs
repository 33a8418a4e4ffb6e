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

    [Theory]
    [InlineData("x;=3+3;", "x;'=3+3;")]
    [InlineData("x; @A;-1", "x;' @A;'-1")]
    [InlineData("＝3+3", "'＝3+3")]
    [InlineData("\u200B＋3", "'\u200B＋3")]
    [InlineData("x;\"=3", "\"x;'\"\"=3\"")]
    [InlineData("A-B; C=D", "A-B; C=D")]
    public void Csv_LetsNoCellStartAFormula_WhateverTheSeparator(string name, string expected) =>
        Assert.Contains(
            $"\n1,{expected},",
            Encoding.UTF8.GetString(Named(name, ResultWriter.WriteCsv)),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("_x0041_")]
    [InlineData("_x005F_x0041_x0042_")]
    [InlineData("_x41_")]
    public void AWorkbook_GivesBackANameThatLooksLikeAnEscape(string name) =>
        Assert.Equal(name, Files.Tables.Workbook.Read(Named(name, ResultWriter.WriteWorkbook), "", null)[0].Grid.Rows[1][1]);

    [Fact]
    public void AFullDisk_IsReportedUnderTheUsersName()
    {
        using var output = new NamedOutput(new FullDisk(), "out.csv");

        var failure = Assert.Throws<OutputException>(() => ResultWriter.WriteWorkbook(Result, output));

        Assert.StartsWith("out.csv: writing failed (", failure.Message, StringComparison.Ordinal);
        Assert.DoesNotContain(".tmp", failure.Message, StringComparison.Ordinal);
    }

    private static byte[] Named(string name, Action<Resolution, Stream> write)
    {
        using var stream = new MemoryStream();
        string strategies = $$""" "strategies": [{"name": {{JsonOutput.Literal(name)}}, "type": "hedge"}] """;
        write(Read(Text(more: strategies)).Resolve(), stream);
        return stream.ToArray();
    }

    private static byte[] Bytes(Action<Resolution, Stream> write)
    {
        using var stream = new MemoryStream();
        write(Result, stream);
        return stream.ToArray();
    }

    private sealed class FullDisk : MemoryStream
    {
        private const int NoSpace = 28;

        public override void Write(ReadOnlySpan<byte> buffer) => throw new IOException("No space: '.closeout.tmp'", NoSpace);
    }
}
