using static Closeout.Files.Tests.Support.Exports;

namespace Closeout.Files.Tests.Tables;

public class WorkbookTests
{
    private const string Book = "A 30 -5; B -10 -15; C -20 20";
    private const string Recalculate = "<calcPr fullCalcOnLoad='1'/></workbook>";

    [Fact]
    public void AFormulaThatWasNeverCalculated_IsNotZero()
    {
        const string Zero = "<><f>X1</f><v>0</v>";

        Says("Recalculate the workbook", () =>
            WithPositions(Sheet($"Member,Oil\nA,{Zero}\nB,0", "</workbook>", Recalculate))
        );
        Assert.Equal(
            "A 0; B 1; C -1",
            Books(WithPositions(Sheet($"Member,Oil\nA,{Zero}\nB,1\nC,-1", "</workbook>", "<calcPr calcId='1'/></workbook>")))
        );
        Assert.Equal(
            "A 0; B 1; C -1",
            Books(WithPositions(Sheet($"Member,Oil\nA,{Zero}\nB,<><f>X2</f><v>1</v>\nC,-1", "</workbook>", Recalculate)))
        );
        Assert.Equal(Book, Books(WithPositions(Sheet($"{Positions}Total,{Zero},{Zero}", "</workbook>", Recalculate))));
    }

    [Theory]
    [InlineData("A,@\nB,@\nC,1\nD,-1", true)]
    [InlineData("A,@\nB,<><f>X2</f><v>1</v>\nC,-1", false)]
    [InlineData("A,1\nB,-1\nTotal,@", false)]
    public void FormulasThatAreAllZero_AreQuestioned_UnlessTheyAreTotals(string rows, bool warns)
    {
        string cells = "Member,Oil\n" + rows.Replace("@", "<><f>X1</f><v>0</v>", StringComparison.Ordinal);

        ModelFile file = WithPositions(Sheet(cells, "</workbook>", "<calcPr calcId='1'/></workbook>"));

        const string Doubt = "every formula is saved as 0 (2 from line 2), so they may never have been calculated. Recalculate";
        Assert.Equal(warns, file.Warnings.Any(warning => warning.Contains(Doubt, StringComparison.Ordinal)));
        Assert.Equal(warns, file.Warnings.Any(warning => warning.Contains("formula", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("0.0%", 0.5)]
    [InlineData("0.0&quot;%&quot;", 0.005)]
    [InlineData("0.0\\%", 0.005)]
    [InlineData("0.00&quot; %&quot;;[Red]-0.00&quot; %&quot;", 0.005)]
    [InlineData("0.0_%", 0.5)]
    public void APercentage_IsWhatTheCellShows(string format, double probability)
    {
        byte[] settings = Formatted(format, Cells("Name,PD\nA,<s='2'><v>0.5</v>"));

        Assert.Equal(
            probability,
            Read(Text(exchange: Members + ", \"settings\": \"t\""), settings)
                .Model.Exchanges[0]
                .Participants[0]
                .DefaultProbability
        );
    }

    [Theory]
    [InlineData("1")]
    [InlineData("true")]
    public void DatesThatCountFrom1904_AreTheSameDays(string flag)
    {
        const int DaysFrom1900 = 1462;
        string prices = Lines("Date,Oil,Gas", t => $"{Days[t].AddDays(-DaysFrom1900):O},{Oil[t]},{Gas[t]}");

        AssertMarket(
            WithPrices(Sheet(prices, "<sheets>", $"<workbookPr date1904='{flag}'/><sheets>"), "history.from=2026-01-06"),
            Between(t => t > 0)
        );
    }

    [Fact]
    public void StrictOpenXml_IsRead()
    {
        static string Strict(string xml) =>
            xml.Replace(
                    "schemas.openxmlformats.org/spreadsheetml/2006",
                    "purl.oclc.org/ooxml/spreadsheetml",
                    StringComparison.Ordinal
                )
                .Replace(
                    "schemas.openxmlformats.org/officeDocument/2006",
                    "purl.oclc.org/ooxml/officeDocument",
                    StringComparison.Ordinal
                );
        string prices = Lines("Date,Oil,Gas", t => $"<s='1' t='d'><v>{Days[t]:O}</v>,{Oil[t]},{Gas[t]}");

        AssertMarket(WithPrices(Rewritten(Workbook(("S", Cells(prices))), Strict)));
    }

    [Theory]
    [InlineData(
        "Member,Oil,Gas\nA,30,-5\nB,-10,-15\nOld,7,0\nC,-20,20",
        "<row r='4'>",
        "<row r='4' hidden='1'>",
        "1 hidden row, from line 4"
    )]
    [InlineData(
        "Asset,A,Old,B,C\nOil,30,7,-10,-20\nGas,-5,0,-15,20",
        "<sheetData>",
        "<cols><col min='3' max='3' hidden='true'/></cols><sheetData>",
        "the hidden column 'Old'"
    )]
    public void WhatIsHidden_IsReadWithAWarning_OrAsTheSettingSays(string table, string plain, string hidden, string warning)
    {
        byte[] workbook = Sheet(table, plain, hidden);

        Warns(warning, WithPositions(workbook, "rest=Rest"));
        Assert.Equal($"{Book}; Old 7 0; Rest -7 0", Books(WithPositions(workbook, "rest=Rest")));
        Assert.Single(WithPositions(workbook, "rest=Rest; positions.hidden=read").Warnings);
        Assert.Equal(Book, Books(WithPositions(workbook, "positions.hidden=skip")));
    }

    [Theory]
    [InlineData("Asset,Qty,Member\nOil,30,A\nGas,-5,\nOil,-10,B\nGas,-15,\nOil,-20,C\nGas,20,", "C2:C3 C4:C5 C6:C7")]
    [InlineData("Member,Oil,,Gas,\n,Long,Short,Long,Short\nA,30,,,5\nB,,10,,15\nC,,20,20,", "A1:A2 B1:C1 D1:E1")]
    [InlineData("Member,Oil,Gas\n,,\nA,30,-5\nB,-10,-15\nC,-20,20", "A1:A2 B1:B2 C1:C2")]
    public void MergedCells_SpanTheirRowsAndColumns(string table, string ranges)
    {
        string merged = string.Concat(ranges.Split(' ').Select(range => $"<mergeCell ref='{range}'/>"));

        Assert.Equal(Book, Books(WithPositions(Sheet(table, "</sheetData>", $"</sheetData><mergeCells>{merged}</mergeCells>"))));
    }

    [Fact]
    public void AnErrorCell_IsSeen_WhateverTheZipCallsItsParts()
    {
        byte[] workbook = Workbook(("S", Cells("Member,Oil,Gas\nA,<t='e'><v>#REF!</v>,1\nB,0,-1")));

        Says("found '#REF!'", () => WithPositions(Rewritten(workbook, xml => xml, name => name.Replace('/', '\\'))));
        Says("found '#REF!'", () =>
            WithPositions(Rewritten(workbook, xml => xml, name => name.Replace("sheet0", "Sheet0", StringComparison.Ordinal)))
        );
    }

    private static byte[] Sheet(string table, string plain, string changed) =>
        Rewritten(Workbook(("S", Cells(table))), xml => xml.Replace(plain, changed, StringComparison.Ordinal));
}
