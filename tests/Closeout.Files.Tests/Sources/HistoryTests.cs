using System.Globalization;

namespace Closeout.Files.Tests.Sources;

public class HistoryTests
{
    /// <summary>Oil changes by 2, −1 and 2, and gas by 1, 1 and −2.</summary>
    private const string Clean = "Date,Oil,Gas\n2026-03-08,10,20\n2026-04-03,12,21\n2026-06-26,11,22\n2026-08-03,13,20\n";

    [Theory]
    [InlineData(Clean)]
    [InlineData("Date,Oil,Gas\n03/08/2026,13,20\n26/06/2026,11,22\n03/04/2026,12,21\n08/03/2026,10,20\n")]
    [InlineData("Date,Oil,Gas\n3/8/26,10,20\n4/3/26,12,21\n6/26/26,11,22\n8/3/26,13,20\n")]
    [InlineData("Date,Oil,Gas\n26-03-08,10,20\n26-04-03,12,21\n26-06-26,11,22\n26-08-03,13,20\n")]
    [InlineData(
        "Gas,New,When,Oil,\n20,x,8 Mar 2026,10,\n21,5,3 Apr 2026,12,\n22,,26 Jun 2026,11,\n20,,3 Aug 2026,13,\n20,,3 Aug "
            + "2026,13,\n"
    )]
    [InlineData(
        "\"\";Oil;Gas\nDezimalstellen;4;4\nStand vom;14.04.2026 16:01 "
            + "Uhr;\n08.03.2026;10,0;20\n03.04.2026;12,0;21\n26.06.2026;11,0;22\n03.08.2026;13,0;20\nMittel;11,5;20,75\n"
    )]
    [InlineData(
        "\"Unit:\",\"USD\",\"USD\"\n\"Multiplier:\",\"1\",\"1\"\n\"Time "
            + "Period\",\"OIL\",\"GAS\"\n20260308,10,20\n20260403,12,21\n20260626,11,22\n20260803,13,20\n"
    )]
    public void HoweverItIsSaved_GivesTheSampleCovariance(string table) => AssertClean(Market(table));

    [Fact]
    public void AWorkbooksDates_AreDates() =>
        AssertClean(
            Market(
                Workbook(
                    (
                        "S",
                        [
                            ["Date", "Oil", "Gas"],
                            [new DateTime(2026, 3, 8), 10, 20],
                            [new DateTime(2026, 4, 3), 12, 21],
                            [new DateTime(2026, 5, 1), "<t='e'><v>#N/A</v>", 3],
                            [new DateTime(2026, 6, 26), 11, 22],
                            [new DateTime(2026, 8, 3), 13, 20],
                        ]
                    )
                )
            )
        );

    [Theory]
    [InlineData("de-DE")]
    [InlineData("fr-FR")]
    [InlineData("pl-PL")]
    public void TheLocale_ChangesNothing(string locale)
    {
        CultureInfo.CurrentCulture = new CultureInfo(locale);

        AssertClean(Market(Clean.Replace(",10,", ",10.0,")));
        Says("is -1.5 on 2026-04-03", () => Market(Clean.Replace(",12,", ",-1.5,"), "relative"));
    }

    [Fact]
    public void Gaps_AreDroppedAndCounted()
    {
        ModelFile file = File(
            Clean + "2026-03-09,,1\n2026-03-10,.,1\n2026-03-11,ND,1\n2026-12-12,99,N/A\n2025-01-01,5,5\n",
            "absolute",
            """, "from": "2026-03-08" """
        );

        AssertClean((EllipticalMarket)file.Model.Market);
        Assert.EndsWith(
            "used 4 dates from 2026-03-08 to 2026-08-03; dropped 4 with a gap, 1 outside 'from' and 'to'.",
            file.Notes.Single(),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void RelativeChanges_AreReturnsTimesTheLastValue()
    {
        double[] changes = [13 * 0.2, 13 * (-1.0 / 12), 13 * (2.0 / 11)];

        Assert.Equal(
            5 * changes.Sum(x => Math.Pow(x - changes.Average(), 2)) / 2,
            Market(Clean, "relative").Covariance[0][0],
            1e-12
        );
    }

    [Fact]
    public void AmbiguousDates_AskForTheFormat()
    {
        const string Table = "Date,Oil,Gas\n08/03/2026,10,20\n03/04/2026,12,21\n06/06/2026,11,22\n03/08/2026,13,20\n";

        Says(
            "t:2: column 'Date': the date '08/03/2026' is ambiguous: it may be 2026-03-08 or 2026-08-03, "
                + "and no other date settles the format. Set this table's \"dateFormat\"",
            () => Market(Table)
        );
        AssertClean(Market(Table, more: """, "dateFormat": "dmy" """));
    }

    [Theory]
    [InlineData(
        "2026-08-04,-37.63,20\n",
        "t:6: column 'Oil': 'Oil' is -37.63 on 2026-08-04, and relative changes need values above 0. "
            + "Set the history's \"changes\" to \"absolute\""
    )]
    [InlineData("2026-08-03,14,20\n", "t:6: column 'Date': 2026-08-03 is also on line 5, with other values")]
    [InlineData("2026-13-01,14,20\n", "t:6: column 'Date': expected a date, but found '2026-13-01'")]
    [InlineData("2026-08-04,1O,20\n", "t:6: column 'Oil': expected a number, but found '1O'")]
    public void AFaultyRow_IsRefusedWithItsPlace(string row, string message) =>
        Says(message, () => Market(Clean + row, "relative"));

    [Fact]
    public void AConstantPrice_IsRefused() =>
        Says("'Gas' is constant at 2.", () => Market("Date,Oil,Gas\n2026-01-01,1,2\n2026-01-02,2,2\n2026-01-03,4,2\n"));

    [Fact]
    public void FiveAssetsAndThreeDates_RunWithAWarning_OrWithShrinkage()
    {
        static ModelFile Five(string more) =>
            Read(
                Text(
                    $$""" "assets": ["V", "W", "X", "Y", "Z"], "history": {"file": "t", "horizonDays": 1 {{more}} } """,
                    """ "participants": [{"name": "A", "position": [1,1,1,1,1]}], "restOfMarket": "B" """
                ),
                "Date,V,W,X,Y,Z\n2026-01-01,1,2,3,4,5\n2026-01-02,2,1,5,3,7\n2026-01-03,5,2,4,6,6\n"
            );

        Assert.Contains(Five("").Resolve().CodedWarnings, warning => warning.Code == WarningCode.RedundantAssets);
        Assert.Contains(
            "The history's correlations were shrunk towards 0 by 20%, as asked.",
            Five(""", "shrinkage": 0.2 """).Warnings
        );
    }

    [Theory]
    [InlineData(9, "", "set its \"shrinkage\" to \"auto\"")]
    [InlineData(9, """, "method": "scenarios" """, "set its \"method\" to \"covariance\" and its \"shrinkage\"")]
    [InlineData(9, """, "shrinkage": "auto" """, null)]
    [InlineData(10, "", null)]
    public void FewerThanFiveDatesForEachFactor_CallForShrinkage(int dates, string more, string? cure)
    {
        IEnumerable<string> rows = Enumerable.Range(1, dates).Select(d => $"2026-01-{d:00},{50 + (d % 3)},{60 + (d % 4)}\n");

        ModelFile file = Read(
            Text($$""" "assets": ["Oil", "Gas"], "history": {"file": "t", "horizonDays": 1 {{more}} } """),
            "Date,Oil,Gas\n" + string.Concat(rows)
        );

        string? advice = file.Warnings.SingleOrDefault(text => text.Contains("9 dates for 2 factors", StringComparison.Ordinal));
        Assert.Equal(cure is null, advice is null);
        Assert.Contains(cure ?? "", advice ?? "", StringComparison.Ordinal);
    }

    [Fact]
    public void Shrinkage_KeepsVariancesAndScalesCorrelations()
    {
        Assert.Equal([15, -7.5 * 0.75], Market(Clean, more: """, "shrinkage": 0.25 """).Covariance[0].AsEnumerable());

        // Products of the standardised changes are 1/3, −2/3 and −2/3, so the correlation of −0.5 has a variance of 1/4: as
        // large as its square.
        Assert.Equal(0, Market(Clean, more: """, "shrinkage": "auto" """).Covariance[0][1], 1e-12);
    }

    /// <summary>
    /// Oil changes by 1, −1 and 4. At a decay of a half, its recent mean square is (1/4 + 1/2 + 16)/(7/4) = 67/7, against 6.
    /// Gas has the same changes in the other order, so it has grown calm. The relative changes are a tenth of those.
    /// </summary>
    [Theory]
    [InlineData("absolute", "10,10|11,14|10,13|14,14")]
    [InlineData("relative", "100,100|110,140|99,126|138.6,138.6")]
    public void Decay_RaisesAStormyFactorsChanges_AndLeavesACalmOnes(string changes, string rows)
    {
        string table = "Date,Oil,Gas\n" + string.Concat(rows.Split('|').Select((row, t) => $"2026-01-0{t + 5},{row}\n"));
        string history = $""" "file": "t", "horizonDays": 2, "changes": "{changes}" """;
        ModelFile With(string more) => Read(Text($$""" "assets": ["Oil", "Gas"], "history": { {{history}} {{more}} } """), table);
        double Ratio(int j, int k) =>
            ((EllipticalMarket)With(""", "decay": 0.5 """).Model.Market).Covariance[j][k]
            / ((EllipticalMarket)With("").Model.Market).Covariance[j][k];
        double Range(int j, string more) =>
            ((ScenarioMarket)With($""", "method": "scenarios" {more}""").Model.Market).Payoffs[j] is [var first, var second]
                ? second - first
                : double.NaN;

        Assert.Equal(67.0 / 42, Ratio(0, 0), 1e-12);
        Assert.Equal(Math.Sqrt(67.0 / 42), Ratio(0, 1), 1e-12);
        Assert.Equal(1, Ratio(1, 1));
        Assert.Equal(Math.Sqrt(67.0 / 42), Range(0, """, "decay": 0.5 """) / Range(0, ""), 1e-12);
        Assert.Equal(Range(1, ""), Range(1, """, "decay": 0.5 """));
        Assert.Contains("raises the changes of 'Oil', by up to 26.3%.", string.Concat(With(""", "decay": 0.5 """).Notes));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(94)]
    public void ADecayThatIsNoWeight_IsRefused(int decay) =>
        Says("expected a daily weight above 0 and up to 1, such as 0.94", () => Market(Clean, more: $""", "decay": {decay} """));

    [Fact]
    public void AsScenarios_ItsOverlappingChangesAreCentredOnTheLastValue()
    {
        var market = (ScenarioMarket)
            Read(
                Text(
                    """ "assets": ["Oil", "Gas"], "history": {"file": "t", "horizonDays": 2, "changes": "absolute", "method": "scenarios"} """
                ),
                Clean
            ).Model.Market;

        Assert.Equal([13, 13, 21.5, 18.5], market.Payoffs.SelectMany(column => column));
    }

    private static void AssertClean(EllipticalMarket market) =>
        Assert.Equal([13, 20, 15, -7.5, -7.5, 15], market.Mean.Concat(market.Covariance.SelectMany(row => row)));

    private static EllipticalMarket Market(object table, string changes = "absolute", string more = "") =>
        (EllipticalMarket)File(table, changes, more).Model.Market;

    private static ModelFile File(object table, string changes, string more) =>
        Read(
            Text(
                $$""" "assets": ["Oil", "Gas"], "history": {"file": "t", "horizonDays": 5, "changes": "{{changes}}" {{more}} } """
            ),
            table
        );
}
