using System.Text;

namespace Closeout.Files.Tests.Sources;

public class PositionTableTests
{
    private const string Clean = "Member,Oil,Gas\nA,1200.5,-300\nSociété,-1200.5,0\n007,0,300\n";

    private static readonly string[] Expected = ["A: 1200.5 -300", "Société: -1200.5 0", "007: 0 300"];

    [Theory]
    [InlineData(Clean)]
    [InlineData("Member;Oil;Gas\r\nA;1.200,5;-300\r\nSociété;-1.200,5;0\r\n007;0;300")]
    [InlineData("Member\tOil\tGas\rA\t1 200,5\t(300)\rSociété\t(1 200,5)\t-\r007\t\t300\r")]
    [InlineData("sep=|\n|Oil|Gas\nA|1200.5|-300\nSociété|-1200.5|0\n007|0|300\n")]
    [InlineData(
        "Positions, as of 31 March\n\n GAS , member ,Remarks, oil \n-300, "
            + "A ,late,\"1,200.50\"\n\n,,,\n0,Société,,\"-1,200.50\"\n300,\"=\"\"007\"\"\",,0\n\nSource: desk\nRows:,3\n"
    )]
    [InlineData(
        ",name,Oil,Gas,Total\n0,A,1200.5,-300,900.5\n1,Société,-1200.5,0,-1200.5\n,name,Oil,Gas,Total\n2,007,0,300,300\n"
            + "3,Total,0,0,0\n"
    )]
    [InlineData(
        "Report\nQuantity;Symbol;Participant\n1000,5;oil;A\n-1200,5;Oil;Société\n200;OIL;a\n-300;Gas;A\n300;Gas;007\n"
            + "0;;Total\nEnd of report\n"
    )]
    public void HoweverItIsLaidOut_ReadsTheSame(string table) => Assert.Equal(Expected, Positions(table));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void HoweverItIsEncoded_ReadsTheSame(string name, bool mark)
    {
        var encoding = Encoding.GetEncoding(name);

        Assert.Equal(Expected, Positions((byte[])[.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean)]));
    }

    [Fact]
    public void AnotherCodePage_IsRefusedUntilItIsNamed()
    {
        byte[] table = CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetBytes("Member,Oil,Gas\nA,1,1\nБанк,-1,-1\n");

        Says("t:3: the file is not UTF-8 throughout", () => Positions(table));
        Assert.Equal("Банк: -1 -1", Positions(table, """, "encoding": "windows-1251" """)[1]);
    }

    [Fact]
    public void WhereZerosAreEmptyCells_ABareNameIsAFlatMember() =>
        Assert.Equal(
            ["A: 1 0", "No trades: 0 0", "B: -1 0", "Flat: 0 0"],
            Positions("Member,Oil,Gas\nA,1,\nNo trades,,\nB,-1,\nFlat,,\nEnd of report,,\n")
        );

    [Fact]
    public void NamesThatLookLikeNumbers_StayText()
    {
        ModelFile file = Read(
            Text(Moments.Replace("Oil", "1170E1").Replace("Gas", "007"), """ "positions": "t" """),
            "x,007,1170E1\nA,1,2\n1E3,-1,-2\n"
        );

        Assert.Equal(["A: 2 1", "1E3: -2 -1"], Describe(file));
    }

    [Fact]
    public void AWorkbook_IsReadByItsHeaderOrByItsSheetsName()
    {
        object?[][] rows =
        [
            ["Title"],
            [],
            [null, "Member", "Oil", "Gas"],
            [null, "A", 1200.5, "<><f>1-301</f><v>-300</v>"],
            [null, "Société", "-1,200.5"],
            [null, "007", 0, 300],
        ];

        Assert.Equal(
            Expected,
            Positions(
                Workbook(
                    (
                        "Notes",
                        [
                            ["Made up"],
                        ]
                    ),
                    ("Book", rows)
                )
            )
        );
        Says("the sheets 'Old' and 'Book' could each be this table. Choose one with \"sheet\".", () =>
            Positions(Workbook(("Old", rows[..4]), ("Book", rows)))
        );
        Assert.Equal(Expected, Positions(Workbook(("Old", rows[..4]), ("Book", rows)), """, "sheet": "book" """));
        Says("Did you mean 'Book'?", () => Positions(Workbook(("Book", rows)), """, "sheet": "Bok" """));
    }

    [Theory]
    [InlineData("<><f>1+1</f><v></v>", "Recalculate the workbook")]
    [InlineData("<t='e'><f>1/0</f><v>#DIV/0!</v>", "found '#DIV/0!'")]
    public void AWorkbookCellWithNoValue_IsNeverAZero(string cell, string message) => Says(message, () => Positions(
                Workbook(
                    (
                        "S",
                        [
                            ["Member", "Oil", "Gas"],
                            ["A", 1, cell],
                            ["B", -1, 0],
                        ]
                    )
                )
            ));

    [Fact]
    public void ADamagedOrHugeWorkbook_IsRefused()
    {
        byte[] whole = Workbook(
            (
                "S",
                [
                    ["Member", "Oil"],
                ]
            )
        );
        Says("cannot be read as an Excel workbook", () => Positions(whole[..(whole.Length / 2)]));

        // The directory's record of the first entry claims 2 GB.
        int record = whole.AsSpan().IndexOf("PK\u0001\u0002"u8);
        BitConverter.TryWriteBytes(whole.AsSpan(record + 24), int.MaxValue);
        Says("unpacks to more than the limit of 1024 MB", () => Positions(whole));
    }

    [Theory]
    [InlineData(
        "Member;Oil;Gas\nA;1.200;0\nB;-1.200;0\n",
        "t:2: column 'Oil': '1.200' is ambiguous: it is 1.2 with a decimal point and 1200 with a decimal comma"
    )]
    [InlineData(
        "Member;Oil;Gas\nA;1.5;0\nB;-1,5;0\n",
        "t:3: column 'Oil': '-1,5' has a decimal comma, but '1.5' on line 2 has a decimal point"
    )]
    [InlineData("Member,Oil,Gas\nA,1,200,5\nB,-1,-200\n", "t:2: this row has a number beyond the header's 3 columns")]
    [InlineData("Member,Oil,Gas\nA,1,2\nB,-1", "t:3: this row has 2 cells, but the header has 3")]
    [InlineData("Member,Oil,Gas\n\"A\nB\",1,2\nC,N/A,x\nD,1,1\n", "t:4: column 'Oil': expected a number, but found 'N/A'")]
    [InlineData("Member,Oil,Gas\nA 5\",1,2\nB,-1,-2\n", "t:2: a quote opens here")]
    [InlineData(
        "Member,Oil,Gass\nA,1,2\nB,-1,-2\n",
        "t:1: column 'Gass': this column holds numbers, but the market has no asset 'Gass'. Did you mean 'Gas'?"
    )]
    [InlineData("Member,Oil,Gas,Oil\nA,1,2,3\n", "more than one column is named 'Oil'")]
    [InlineData("Member,Oil,Gas\nA,1,2\nA,-1,-2\n", "t:3: column 'Member': 'A' appears twice")]
    [InlineData("Member,Oil,Gas\nA,1,2\nB,-1,-1.75\n", "t:1: positions on 'D' must net to zero, but 'Gas' adds up to 0.25")]
    [InlineData(
        "date,member,asset,position\n2026-01-01,A,Oil,1\n2026-01-02,B,Oil,-1\n",
        "the rows have different dates, and would be added up"
    )]
    [InlineData("a,b\n1,2\n", "no header row was found")]
    [InlineData("", "t: the table is empty")]
    public void WhatCouldBeMisread_IsRefusedWithItsPlace(string table, string message) => Says(message, () => Positions(table));

    [Fact]
    public void Settings_SettleWhatIsAmbiguous() =>
        Assert.Equal(
            ["A: 1200 0", "B: -1200 0"],
            Positions(
                "Who;WTI;Gas;Id\nA;1.200;0;7\nB;-1.200;0;9\n",
                """, "decimal": ",", "columns": {"Oil": "WTI", "member": "Who"}, "ignoreColumns": ["id"] """
            )
        );

    [Fact]
    public void RestOfMarket_TakesTheOtherSide_AndMultipliersTurnContractsIntoUnits()
    {
        ModelFile file = Read(
            Text(
                Moments + """, "multipliers": {"Gas": 10} """,
                """ "positions": "t", "restOfMarket": "Rest", "participants": [{"name": "Rest", "hedgeCorrelation": 0.5}] """
            ),
            "Member,Oil,Gas\nA,1,2\nB,4,-3\n"
        );

        Assert.Equal(["A: 1 20", "B: 4 -30", "Rest: -5 10"], Describe(file));
        Assert.Equal(0.5, ((ObservedPosition)file.Model.Exchanges[0].Participants[2].Exposure).HedgeCorrelation);
        Assert.StartsWith("'Rest' was added", file.Warnings.Single(), StringComparison.Ordinal);
    }

    [Fact]
    public void ParticipantsSettings_ComeFromTheirOwnKeysThenTheTableThenTheDefaults()
    {
        ImmutableArray<Participant> read = Read(
            Text(
                exchange: """ "positions": "t", "settings": "s", "participants": [{"name": "A", "defaultProbability": 0.3}] """,
                more: """ "participantDefaults": {"defaultProbability": 0.01, "risk": {"type": "stdev", "multiplier": 2}} """
            ),
            Clean,
            (
                "s",
                "Name;PD;Risk measure;Level;Aversion;Hedge correlation;Clearing member\na;2%;Expected shortfall;99%;;;A\n"
                    + "007;;;;0,5;0,9;\"a: 25%; SOCIÉTÉ: 75%\"\n"
            )
        )
            .Model.Exchanges[0]
            .Participants;

        Assert.Equal(
            [(0.3, new ExpectedShortfall(0.99)), (0.01, new StandardDeviation(2)), (0.01, new Entropic(0.5))],
            read.Select(p => (p.DefaultProbability, p.Risk)).ToArray<(double?, RiskMeasure)>()
        );
        Assert.Equal(
            [new("A", 0.25), new ClearingShare("Société", 0.75)],
            ((FixedClearing)read[2].ClearsThrough!).Shares.AsEnumerable()
        );
        Assert.Equal((null, 0.9), (read[0].ClearsThrough, ((ObservedPosition)read[2].Exposure).HedgeCorrelation));
    }

    [Theory]
    [InlineData("", "", "A 1")]
    [InlineData("B", "", "B 1")]
    [InlineData("best", "", "best")]
    [InlineData("B", """, "clearsThrough": {"a": 0.5, "C": 0.5}""", "A 0.5; C 0.5")]
    [InlineData("B", """, "clearsThrough": null""", "itself")]
    public void AClientsMember_ComesFromItsOwnKeyThenTheSettingsThenThePositions(string cell, string own, string expected)
    {
        Model model = Read(
            Text(exchange: $$""" "positions": "t", "settings": "s", "participants": [{"name": "A clients" {{own}} }] """),
            "Member,Account Type,Oil,Gas\nA,House,30,-5\nA,Client,7,1\nB,House,-17,-16\nC,House,-20,20\n",
            ("s", $"name,pd,clearer\nA clients,0.1,{cell}\n")
        ).Model;

        string clears = model.Exchanges[0].Participants.Single(each => each.Name == "A clients").ClearsThrough switch
        {
            FixedClearing through => string.Join("; ", through.Shares.Select(share => $"{share.Member} {Plain(share.Share)}")),
            BestClearing => "best",
            _ => "itself",
        };
        Assert.Equal(expected, clears);
    }

    [Theory]
    [InlineData("name,clearer\n007,Societé\n", "s:2: column 'clearer': '007' clears through 'Societé', which is not a")]
    [InlineData("name,clearer\n007,A: 60%\n", "s:2: column 'clearer': the shares of '007' add up to 0.6. Make them add up")]
    [InlineData("name,clearer\n007,A: 1; A: 0\n", "s:2: column 'clearer': 'A' appears twice among the members that it clears")]
    [InlineData("name,pd\nA,2\n", "s:2: column 'pd': expected a probability")]
    [InlineData("name,hedge corelation\nA,0.5\n", "Did you mean 'hedgeCorrelation'?")]
    [InlineData("name,pd\nSocieté,0.1\n", "s:2: column 'name': there is no participant named 'Societé'")]
    public void AFaultInTheSettings_IsTracedToItsCell(string settings, string message) =>
        Says(message, () => Read(Text(exchange: """ "positions": "t", "settings": "s" """), Clean, ("s", settings)));

    private static string[] Positions(object table, string settings = "") =>
        Describe(Read(Text(exchange: $$""" "positions": {"file": "t" {{settings}} } """), table));

    private static string Plain(double units) => FormattableString.Invariant($"{units}");

    private static string[] Describe(ModelFile file) =>
        [
            .. file
                .Model.Exchanges[0]
                .Participants.Select(p =>
                    $"{p.Name}: " + $"{string.Join(' ', ((ObservedPosition)p.Exposure).Position.Select(Plain))}"
                ),
        ];
}
