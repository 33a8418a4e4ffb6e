namespace Closeout.Files.Tests.Sources;

public class MarketTableTests
{
    private const string Assets = "Volatility,Asset,Price\n2,Oil,70\n3,Gas,30\n";
    private const string Three = "asset,price,volatility\nX,1,1\nY,1,1\nZ,1,1\n";
    private const string Impossible = ",X,Y,Z\nX,1,0.9,0.9\nY,0.9,1,-0.9\nZ,0.9,-0.9,1\n";
    private const string ThreeMembers =
        """ "participants": [{"name": "A", "position": [1, 1, 1]}, {"name": "B", "position": [-1, -1, -1]}] """;

    [Theory]
    [InlineData(",Gas,Other,Oil\nOil,0.5,0.1,1\nOther,0,1,0.1\nGas,1,0,0.5\n")]
    [InlineData("Pearson;oil;gas\nOIL;100%;\nGAS;50%;100%\n")]
    public void Correlations_AreJoinedByName(string correlation)
    {
        var market = (EllipticalMarket)Tables(Assets, correlation).Model.Market;

        Assert.Equal([70, 30, 4, 3, 3, 9], market.Mean.Concat(market.Covariance.SelectMany(row => row)));
    }

    [Theory]
    [InlineData(
        ",Oil,Gas\nOil,1,0.5\nGas,0.4,1\n",
        "c:3: column 'Oil': this correlation is 0.4, but 0.5 across the diagonal, on line 2"
    )]
    [InlineData(",Oil,Gas\nOil,100,50\nGas,50,100\n", "an asset's correlation with itself is 1, but this is 100")]
    [InlineData(",Oil,Gas\nOil,1,0.5\n", "there is no row for 'Gas'")]
    public void FaultyCorrelations_AreRefused(string correlation, string message) =>
        Says(message, () => Tables(Assets, correlation));

    [Fact]
    public void ImpossibleCorrelations_AreRefusedNamingThem_AndRepairedOnlyOnRequest()
    {
        Says("c: the correlations among 'X', 'Y' and 'Z' are impossible", () => Tables(Three, Impossible, "", ThreeMembers));

        ModelFile file = Tables(Three, Impossible, """, "repair": true """, ThreeMembers);

        // By symmetry the nearest matrix has ±r off the diagonal, and it is possible up to r = 1/2.
        Assert.Equal(0.5, ((EllipticalMarket)file.Model.Market).Covariance[0][1], 1e-5);
        Assert.Contains("The largest change is 0.4", file.Resolve().Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void ALongRepair_IsAnnouncedBeforeItStarts()
    {
        string Announced(int count)
        {
            string[] assets = [.. Enumerable.Range(0, count).Select(j => $"A{j}")];
            string ones = string.Join(',', assets.Select(_ => 1));
            using var scratch = new Scratch();
            scratch.Write("t", "asset,price,volatility\n" + string.Concat(assets.Select(asset => $"{asset},10,1\n")));
            scratch.Write("c", $",{string.Join(',', assets)}\n" + string.Concat(assets.Select(asset => $"{asset},{ones}\n")));
            string model = scratch.Write(
                "model.json",
                Text(""" "table": "t", "correlation": "c", "repair": true """, ThreeMembers)
            );
            var options = new ReadOptions { Announce = note => throw new OperationCanceledException(note) };
            return Record.Exception(() => ModelFile.Read(model, options))?.Message ?? "";
        }

        Assert.StartsWith(
            "Repairing the correlations of 1,300 assets may take minutes.",
            Announced(1300),
            StringComparison.Ordinal
        );
        Assert.Empty(Announced(3));
    }

    [Fact]
    public void AVolatilityInPercent_IsAmbiguousUntilItIsSettled()
    {
        const string Percent = "asset,price,volatility\nOil,70,10%\nGas,30,3\n";
        const string Correlation = ",Oil,Gas\nOil,1,0\nGas,0,1\n";

        Says("t:2: column 'volatility': volatility is in price units, so '10%' is ambiguous", () => Tables(Percent, Correlation));
        Says(
            "so '10%' is ambiguous",
            () =>
                Tables(
                    Workbook(
                        (
                            "S",
                            [
                                ["asset", "price", "volatility"],
                                ["Oil", 70, "<s='2'><v>0.1</v>"],
                            ]
                        )
                    ),
                    Correlation
                )
        );
        Assert.Equal(
            49,
            ((EllipticalMarket)Tables(Percent, Correlation, """, "percentVolatility": "ofPrice" """).Model.Market).Covariance[0][
                0
            ],
            1e-12
        );
    }

    [Fact]
    public void Scenarios_GiveAssetsReceivablesAndWeightsByName()
    {
        Model model = Scenarios("id,w,B,Oil,A\ns1,1,5,70,-1\ns2,3,6,71,-2\nMean,2,5.5,70.5,-1.5\n").Model;

        Assert.Equal(
            [70, 71, 1, 3, -1, -2],
            ((ScenarioMarket)model.Market)
                .Payoffs[0]
                .Concat(((ScenarioMarket)model.Market).Weights)
                .Concat(((ScenarioReceivable)model.Exchanges[0].Participants[0].Exposure).Values)
        );
    }

    [Theory]
    [InlineData("w,B,Oil,A\n1,5,70,-1\n-3,6,71,-2\n", "t:3: column 'w': expected a weight of 0, or from 1E-40 up, but found -3.")]
    [InlineData(
        "w,B,Oil,A\n1,5,70,\n3,6,71,-2\n",
        "t:2: column 'A': expected a number, but found an empty cell. Write a number there."
    )]
    [InlineData(
        "w,Bb,Oil,A\n1,5,70,1\n3,6,71,-2\n",
        "t:1: there is no column 'B'. Did you mean 'Bb'? If it has another header, say so with this table's \"columns\": "
            + "{\"B\": \"...\"}."
    )]
    public void AFaultyScenarioTable_GivesJustItsFault(string table, string message) =>
        Assert.Equal(message, Errors(() => Scenarios(table)));

    private static ModelFile Tables(object assets, string correlation, string more = "", string members = Members) =>
        Read(Text($""" "table": "t", "correlation": "c" {more} """, members), assets, ("c", correlation));

    private static ModelFile Scenarios(string table) =>
        Read(
            Text(
                """ "assets": ["Oil"], "scenarios": "t", "weights": "w" """,
                """ "participants": [{"name": "A", "receivable": {"column": "A"}}, {"name": "B", "receivable": {"column": "B"}}] """
            ),
            table
        );
}
