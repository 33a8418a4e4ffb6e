using static Closeout.Files.Tests.Support.UnderWay;

namespace Closeout.Files.Tests.Sources;

/// <summary>Made-up positions and fills that state a unit somewhere. A | ends a line.</summary>
public class BookUnitTests
{
    private const string InEuros = Futures + """, "contracts": "c", "currency": "EUR", "fxRates": {"USD": 0.5, "GBP": 2} """;

    [Theory]
    [InlineData("Member,Asset,Position (000s)|A,Oil,3|B,Oil,-3", 3000, 0)]
    [InlineData("Member,Asset,Ccy,Long (m),Short (m)|A,Oil,USD,3,|B,Oil,USD,,3", 3e6, 0)]
    [InlineData("Member,Asset,Qty|A,Oil,3k|B,Oil,-3000", 3000, 0)]
    [InlineData("Member,Asset,Qty,Unit|A,Oil,3,thousands|B,Oil,-3000,barrels", 3000, 0)]
    [InlineData("Member,Oil,Gas|Unit,000,000|A,3,1|B,-3,-1", 3000, 0)]
    [InlineData("Asset,A (000s),B (000s)|Oil,3,-3", 3000, 0)]
    [InlineData("Positions in thousands|Member,Oil,Gas|A,3,1|B,-3,-1", 3000, 1)]
    [InlineData("Member,Asset,Qty,Price|A,Oil,3,70|B,Oil,-3,70|All quantities in millions", 3e6, 1)]
    [InlineData("In USD thousands|Member,Asset,Qty,Market value|A,Oil,3,210|B,Oil,-3,-210", 3, 1)]
    [InlineData("Member,Asset,Qty|A,,|,Oil,3|Alpha MN,,|,Oil,-3", 3, 0)]
    [InlineData("Member,Desk,Asset,Qty|A,BP,Oil,3|B,BP,Oil,-3", 3, 0)]
    [InlineData("Member,Oil,Gas|Z,000,000|A,003,001|B,-003,-001", 3, 0)]
    [InlineData("Member,Oil (000s),Gas|A,3,1|B,-3,-1", 3000, 0)]
    [InlineData("\"Positions (in 1,000s)\"|Member,Oil,Gas|A,3,1|B,-3,-1", 3000, 1)]
    [InlineData("Positions, in thousands|Member,Gas,Oil|A,1,3|B,-1,-3", 3000, 1)]
    [InlineData("Account type: M|Member,Asset,Position (MMBtu)|A,Oil,3|B,Oil,-3", 3, 0)]
    [InlineData("Asset,A,Alpha MN|Oil,3,-3", 3, 0)]
    [InlineData("Member,Asset,Qty,Price,Price unit,Ccy,Base ccy|A,Oil,3,70,%,USD,EUR|B,Oil,-3,70,%,USD,EUR", 3, 0)]
    [InlineData("Member,Asset,Lots,Contract size|A,Oil,3,\"1,000 barrels\"|B,Oil,-3,", 3000, 0)]
    public void Positions_AreInTheUnitThatIsStated(string table, double oil, int warnings)
    {
        ModelFile file = Positions(table);

        Assert.Equal(oil, Oil(file));
        Assert.Equal(warnings, file.Warnings.Count(warning => !warning.Contains("do not mention", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("Member,Asset,Qty (000s)|A,Oil,3|B,Oil,-3", "[1000, 1]", 3000, "not scaled again")]
    [InlineData("In thousands|Member,Oil,Gas|A,3,1|B,-3,-1", "[50000, 1000]", 150_000, "not scaled again")]
    [InlineData("Member,Asset,Qty (000s)|A,Oil,3|B,Oil,-3", "[50, 1]", 150_000, "scaled as well as multiplied")]
    public void AFactorThatTheMultipliersHold_CountsOnce(string table, string multipliers, double oil, string warning)
    {
        ModelFile file = Positions(table, $", \"multipliers\": {multipliers}");

        Assert.Equal(oil, Oil(file));
        Support.Exports.Warns(warning, file);
    }

    [Theory]
    [InlineData("Member,Asset,Qty (%)|A,Oil,3|B,Oil,-3", "expected a plain number")]
    [InlineData("Member,Asset,Qty (000s)|A,Oil,3m|B,Oil,-3", "Keep one of the two")]
    [InlineData("Member,Asset,Qty,Multiplier|A,Oil,3,#N/A|B,Oil,-3,#N/A", "a lookup that failed")]
    [InlineData("Member,Asset,Qty,Ccy|A,Oil,3,#N/A|B,Oil,-3,USD", "a lookup that failed")]
    [InlineData("Member,Asset,Qty|A,Oil,3|#N/A,Oil,-3", "a lookup that failed")]
    [InlineData("Member,Client,Oil|A,Elm,3|A,#N/A,1|B,,-4", "a lookup that failed")]
    public void PositionsThatCannotBeMeant_Stop(string table, string error) => Says(error, () => Positions(table));

    [Fact]
    public void CurrenciesUnderAnyHeader_AreRead() =>
        Support.Exports.Warns("2 currencies", Positions("Member,Asset,Qty,In|A,Oil,3,USD|B,Oil,-3,USD|A,Gas,0,GBp"));

    /// <summary>Oil is quoted in dollars, each worth half a euro.</summary>
    [Theory]
    [InlineData("qty (000s),price,fee", "2,70,4", 2000, 2)]
    [InlineData("qty,price (USD),fee (EUR)", "2k,70,4", 2000, 4)]
    [InlineData("qty,price,commission,exchange fee", "2,$70,GBP 4,$4", 2, 10)]
    [InlineData("qty,price,fee (GBp)", "2,70,400", 2, 8)]
    [InlineData("qty,price,commission,commission ccy,levy,levy ccy", "2,70,4,GBP,4,EUR", 2, 12)]
    [InlineData("qty,price,fee", "2,70,4|Amounts in USD thousands", 2, 2000)]
    public void AFill_KeepsItsUnitsAndCurrencies(string headers, string cells, double quantity, double fee) =>
        Assert.Equal(new Fill(March(9), "Oil", quantity, 35) { Fee = fee }, Assert.Single(Fills(headers, cells)));

    [Theory]
    [InlineData("qty,price (USd)", "2,7000", "this price is in USX, but 'Oil' is quoted in USD")]
    [InlineData("qty,price", "2,€35", "this price is in EUR")]
    [InlineData("qty,price,fee (CHF)", "2,70,4", "there is no rate for 'CHF'")]
    [InlineData("qty,price,fee (GBP),fee ccy", "2,70,4,EUR", "Keep one of the two")]
    [InlineData("qty,price,fee", "2,70,#N/A", "a lookup that failed")]
    [InlineData("qty,price,fee", "2,70,0.1%", "expected a whole trade's fee")]
    public void AFillInAnotherUnit_Stops(string headers, string cells, string error) => Says(error, () => Fills(headers, cells));

    [Theory]
    [InlineData("qty,price,fee (USD),levy (EUR)", "Fees in 'USD' and 'EUR' were added as they stand")]
    [InlineData("qty,price,fee,scale", "the figures under 'scale' were not read")]
    [InlineData("qty_k,price,fee,levy", "may give them in thousands or millions")]
    public void AUnitThatWasNotApplied_IsNamed(string headers, string warning)
    {
        string model = With($$""" "fills": {"file": "t", "columns": {"quantity": "{{headers.Split(',')[0]}}"} } """);

        Warns(warning, Read(model, $"date,asset,{headers}\n2026-03-09,Oil,-2,70,4,1000\n"));
    }

    [Theory]
    [InlineData("yield", "4.25%")]
    [InlineData("yield (%)", "4.25")]
    [InlineData("yield (bp)", "425")]
    [InlineData("yield", "0.0425")]
    public void OnALadder_AYieldIsInItsOwnUnit(string header, string cell)
    {
        string model = With(""" "fills": "t" """, Futures + """, "ladder": {"yields": "decimal"} """);

        Fill fill = Assert.Single(Read(model, $"date,asset,dv01,{header}\n2026-03-09,Oil,5,{cell}\n").Model.Default.Fills);

        Assert.Equal(425, fill.Price, 1e-10); // rounding only
    }

    private static ModelFile Positions(string table, string market = "") =>
        Read(Text(Moments + market, "\"positions\": \"t\""), table.Replace('|', '\n'));

    private static double Oil(ModelFile file) =>
        ((ObservedPosition)file.Model.Exchanges[0].Participants.First(each => each.Name == "A").Exposure).Position[0];

    private static Fill[] Fills(string headers, string cells)
    {
        string table = $"date,asset,{headers}|2026-03-09,Oil,{cells}".Replace('|', '\n');
        return
        [
            .. Read(With(""" "fills": "t" """, InEuros), table, ("c", "asset,currency\nOil,USD\nGas,EUR\n")).Model.Default.Fills,
        ];
    }
}
