using Closeout.Files.Tests.Support;

namespace Closeout.Files.Tests.ModelFiles;

/// <summary>Who defaults, and which exchange is studied. Alder is on both; Birch is a member of V, and a client on D.</summary>
public sealed class DefaultTests
{
    private const string Table =
        "CCP,member,origin,asset,lots,multiplier,currency\n"
        + "D,Alder,House,Oil,4,10,USD\nD,Cedar,House,Oil,-3,10,USD\nD,Elm,House,Oil,-2,10,USD\nD,Birch,House,Oil,1,10,USD\n"
        + "V,Alder,House,Gas,5,100,EUR\nV,Alder,Client,Gas,1,100,EUR\nV,Birch,House,Gas,-2,100,EUR\nV,Fir,House,Gas,-5,100,EUR\n"
        + "V,Fir,House,Oil,1,2,USD\nV,Birch,House,Oil,-1,2,USD\nV,Ash,House,Gas,1,100,EUR\n";

    private const string Fills = """ "members": ["Alder"], "fills": "f" """;

    [Theory]
    [InlineData(""" "members": ["ALDER"] """, "", null, "D: Alder")]
    [InlineData(""" "members": ["birch"] """, "", null, "V: Birch")]
    [InlineData(""" "members": ["fir", "cedar"] """, "", null, "D: Fir Cedar")]
    [InlineData(""" "exchange": "V", "members": ["Fir"] """, "Cedar Alder", null, "V: Cedar Alder")]
    [InlineData(""" "exchange": "V", "members": ["Fir"] """, "cedar", null, "D: Cedar")]
    [InlineData(""" "exchange": "D", "members": ["Alder"] """, "", "V", "V: Alder")]
    public void StudiedExchange_IsTheNamedOne_OrTheFirstWithADefaulter(
        string keys,
        string names,
        string? exchange,
        string expected
    )
    {
        var options = new ReadOptions
        {
            Defaulters = names.Split(' ', StringSplitOptions.RemoveEmptyEntries),
            Exchange = exchange,
        };

        DefaultEvent defaulted = Read(keys, options).Model.Default;

        Assert.Equal(expected, $"{defaulted.Exchange}: {string.Join(' ', defaulted.Members)}");
    }

    [Fact]
    public void ExchangeOption_IsNeverOverruled()
    {
        Reading.Says("--exchange: no defaulter", () => Read("", new ReadOptions { Defaulters = ["Cedar"], Exchange = "V" }));
        Reading.Says("--exchange", () => Read(""" "members": ["Alder"] """, new ReadOptions { Exchange = "W" }));
    }

    [Fact]
    public void SweepOfAnotherExchange_NeedsNoDefaulterThere() =>
        Assert.Equal(
            "V",
            Read(""" "members": ["Cedar"] """, new ReadOptions { Exchange = "V", NeedsDefaulters = false }).Model.Default.Exchange
        );

    [Fact]
    public void PortedClients_AreSpeltAsOnAnyExchange() =>
        Assert.Equal(
            ["Alder clients"],
            Read(""" "members": ["Alder"], "porting": ["ALDER  CLIENTS"] """).Model.Default.Porting!.Names!.Value.ToArray()
        );

    [Theory]
    [InlineData("ALDER", 1)]
    [InlineData("Al der", 1)]
    [InlineData("Alder", 0)]
    public void FirmThatIsSpeltTwoWays_IsTwo_WithAWarning(string other, int warnings)
    {
        string table = Table.Replace("V,Alder", $"V,{other}", StringComparison.Ordinal);

        ModelFile file = Read(""" "members": ["Alder"] """, table: table);

        Assert.Equal(other, file.Model.Exchanges[1].Participants[0].Name);
        Assert.Equal(warnings, file.Warnings.Count(text => text.Contains($"on 'D' and '{other}' on", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("D", -10)]
    [InlineData("V", -2)]
    public void Fills_AreInTheContractsOfTheStudiedExchange(string exchange, double units) =>
        Assert.Equal(units, Read($""" "exchange": "{exchange}", {Fills} """).Model.Default.Fills[0].Quantity);

    [Fact]
    public void Fills_BelongToTheirExchange() =>
        Reading.Says(
            "--exchange: the model's fills are trades on the book of 'Alder' on 'D'.",
            () => Read(Fills, new ReadOptions { Exchange = "V" })
        );

    [Fact]
    public void Marks_CoverTheBooksOnEveryExchange_InTheMarketsCurrency()
    {
        ModelFile file = Read(""" "members": ["Alder"], "marks": "m" """);

        Assert.Equal([71, 31 * 1.25], file.Model.Default.Marks.Select(mark => mark.Price));
        Assert.Contains(file.Understood, line => line.Text.EndsWith("2 of the book's 2 contracts.", StringComparison.Ordinal));
    }

    private static ModelFile Read(string keys, ReadOptions? options = null, string table = Table)
    {
        using var scratch = new Scratch();
        scratch.Write("t", table);
        scratch.Write("m", "date,Oil,Gas\n2026-03-09,71,31\n");
        scratch.Write("f", "date,asset,quantity,price\n2026-03-09,Oil,-1,70\n");
        string model = $$"""
            {
              "version": 1,
              "market": { {{Reading.Moments}}, "asOf": "2026-03-06", "currency": "USD", "fxRates": { "EUR": 1.25 } },
              "exchanges": [
                { "name": "D", "positions": "t", "participants": [{ "name": "Birch", "clearsThrough": { "Elm": 1 } }] },
                { "name": "V", "positions": "t" },
              ],
              "default": { {{keys}} },
            }
            """;
        return ModelFile.Read(scratch.Write("model.json", model), options ?? new ReadOptions());
    }
}
