using static Closeout.Files.Tests.Support.UnderWay;

namespace Closeout.Files.Tests.Sources;

public class FillTableTests
{
    private const string InT = """ "fills": "t" """;
    private const string Plain = "date,asset,quantity,price";
    private static readonly Fill[] Two = [new(March(9), "Oil", -4, 70.5), new(March(10), "Gas", 2, 29)];

    [Theory]
    [InlineData(Plain + "\n2026-03-09,oil,-4,70.5\n2026-03-10,Gas,2,29\n,Total,-2,\nRows: 2\n")]
    [InlineData("Blotter\nHandelstag;Produkt;K/V;Menge;Preis\n09.03.2026;Oil;V;4;70,5\n10.03.2026;Gas;K;2;29\nSumme;;;6;\n")]
    [InlineData("Time,Symbol,Action,Qty,Price\n2026-03-09 09:31:02,Oil,SLD,4,70.5\n2026-03-10T16:00:00Z,Gas,BOT,2,29\n")]
    [InlineData("TransactTime,Symbol,Side,LastQty,LastPx\n20260309-14:31:02,Oil,2,4,70.5\n20260310-09:00:00,Gas,1,2,29\n")]
    [InlineData("Date/Time,Symbol,B/S,Quantity,T. Price\n\"20260309;143102\",Oil,S,4,70.5\n\"20260310;090000\",Gas,B,2,29\n")]
    [InlineData("Trade date,Contract,Bought,Sold,Price\n2026-03-09,Oil,,4,70.5\n,Oil total,,4,\n2026-03-10,Gas,2,-,29\n")]
    [InlineData(
        "Date,Order ID,Description,Symbol,Type,Qty,Price,Filled Qty,Avg Fill Price,Status,TIF\n"
            + "2026-03-09,7,Long oil,Oil,Sell to close,9,70,4,70.5,Partially filled,Good till cancel\n"
            + "2026-03-10,7,Long gas,Gas,Buy to open,2,30,2,29,Filled,Day\n"
            + "2026-03-10,8,Long gas,Gas,Buy to open,5,1,0,,Working,Day\n"
    )]
    public void EveryExport_GivesTheSameFills(string table)
    {
        ModelFile file = Read(With(InT), table);

        Assert.Equal(Two, file.Model.Default.Fills);
        Assert.Empty(file.Warnings);
    }

    [Theory]
    [InlineData("date,asset,side,qty,price\n2026-03-09,Oil,Sell,-4,70.5\n2026-03-10,Gas,Buy,2,29\n", "'-4' on line 2")]
    [InlineData(
        Plain + ",status\n2026-03-09,Oil,-4,70.5,Filled\n2026-03-09,Oil,-9,70,Busted\n2026-03-10,Gas,2,29,\n",
        "left out 1 row as cancelled, from line 3"
    )]
    [InlineData(Plain + ",note\n2026-03-09,Oil,-4,70.5,\n2026-03-09,Oil,-9,70,Trade CXL\n2026-03-10,Gas,2,29,\n", "under 'note'")]
    [InlineData(Plain + ",Cancelled\n2026-03-09,Oil,-4,70.5,N\n2026-03-09,Oil,-9,70,Y\n2026-03-10,Gas,2,29,N\n", "'Y' under")]
    [InlineData(Plain + "\n03/09/2026,Oil,-4,70.5\n03/10/2026,Gas,2,29\n", "t is 2026-03-09. Settle it with")]
    [InlineData(Plain + ",Fee per lot\n2026-03-09,Oil,-4,70.5,1\n2026-03-10,Gas,2,29,1\n", "'Fee per lot' were not read")]
    [InlineData(Plain + "\n2026-03-09,Oil,-4,70.5\n2026-03-10,Gas,2,29\n,Total,9,\n", "its '9' under 'quantity' is no sum")]
    public void WhatIsLeftOutOrAssumed_IsNamed(string table, string warning)
    {
        ModelFile file = Read(With(InT), table);

        Assert.Equal(Two, file.Model.Default.Fills);
        Warns(warning, file);
    }

    [Theory]
    [InlineData("Total,,,12,")]
    [InlineData("Net,,,4,")]
    [InlineData("Total Oil,,,9,\nTotal Gas,,,3,")]
    [InlineData("Total Oil,,,1,\nTotal bought,,,8,\nTotal sold,,,4,")]
    public void ATotalOfAContractOrASide_NetOrGross_PassesInSilence(string totals)
    {
        const string Fills = "date,asset,side,qty,price\n2026-03-09,Oil,B,5,70\n2026-03-09,Gas,B,3,30\n2026-03-09,Oil,S,4,71\n";

        Assert.Empty(Read(With(InT), Fills + totals).Warnings);
    }

    [Theory]
    [InlineData(Plain + ",way\n2026-03-09,Oil,4,70,myy\n2026-03-09,Gas,2,29,osta\n", "If 'way' is the side")]
    [InlineData(Plain + ",month\n2026-03-09,Oil,4,70,Mar26\n2026-03-09,Oil,2,71,Jun26\n", "though they differ in 'month'")]
    [InlineData(Plain + ",Buy firm,Sell firm\n2026-03-09,Oil,4,70,101,202\n", "If 'Buy firm' is the side")]
    [InlineData(Plain + "\nnothing,yet\n", "no fill was taken")]
    public void ADoubtfulTable_IsQuestioned(string table, string warning) => Warns(warning, Read(With(InT), table));

    [Theory]
    [InlineData(Plain + "\n2026-03-06,Oil,1,70\n", "t:2: column 'date': a fill must be after the market's date")]
    [InlineData(Plain + "\n2026-03-09,Oyl,1,70\n", "t:2: column 'asset': there is no contract named 'Oyl'. Did you mean 'Oil'?")]
    [InlineData(Plain + "\n2026-03-09,Oil,1,\n", "t:2: column 'price': expected a number, but found an empty cell")]
    [InlineData(Plain + "\n2026-03-09,Oil,,70\n", "t:2: column 'quantity': expected a number")]
    [InlineData(Plain + ",type\n2026-03-09,Oil,1,70,Limit\n,Oil,1,70,Market\n", "t:3: column 'date': expected a date")]
    [InlineData(Plain + "\n2026-03-09,Oil,1,70\n2026-03-09,Oi", "t:3: this row has 2 cells")]
    [InlineData("date,asset,quantity\n2026-03-09,Oil,1\n", "there is no column 'price'")]
    [InlineData(Plain + ",side\n2026-03-09,Oil,-1,70,Buy\n", "t:2: column 'quantity': this purchase is '-1'")]
    [InlineData(Plain + ",side\n2026-03-09,Oil,-1,70,S\n2026-03-09,Oil,1,70,S\n", "t:3: column 'quantity': this sale is '1'")]
    [InlineData(Plain + ",side\n2026-03-09,Oil,1,70,Cross\n", "expected buy or sell, but found 'Cross'")]
    [InlineData(Plain + ",status\n2026-03-09,Oil,1,70,Pending\n", "whether a trade that is 'Pending' counts")]
    [InlineData(Plain + ",status\n2026-03-09,Oil,1,70,Not matched\n", "whether a trade that is 'Not matched' counts")]
    [InlineData(Plain + ",kind\n2026-03-09,Oil,1,70,Amended\n", "whether a trade that is 'Amended' counts")]
    [InlineData(Plain + "\n05/06/2026,Oil,1,70\n", "the date '05/06/2026' is ambiguous")]
    [InlineData(Plain + ",Trade ID\n2026-03-09,Oil,1,70,T1\n2026-03-10,Oil,2,70,T1\n", "the trade 'T1' is also on line 2")]
    [InlineData(Plain + ",id,status\n2026-03-09,Oil,1,70,7,New\n2026-03-09,Oil,1,70,7,Bust\n", "this cancels the trade '7'")]
    [InlineData(Plain + ",multiplier\n2026-03-09,Oil,1,70,1000\n", "has the multiplier 1000 here, but 1 in the market")]
    [InlineData(Plain + ",Commission,Total fees\n2026-03-09,Oil,1,70,2,3\n", "this is not the sum of the other fees")]
    [InlineData(Plain + ",ccy,fee,fee ccy\n2026-03-09,Oil,1,70,EUR,2,USD\n", "there is no rate for 'USD'")]
    public void AFault_HasItsCell(string table, string error) => Says(error, () => Read(With(InT), table));

    [Theory]
    [InlineData("\"t\"", "Commission,Exchange fee,Clearing Fees", "1,2,0.5", 0)]
    [InlineData("\"t\"", "Commission,Exchange fee,Total fees", "4,-0.5,3.5", 0)]
    [InlineData("\"t\"", "IBCommission,IBCommissionCurrency,Proceeds", "-3.5,USD,-70", 1)]
    [InlineData("""{"file": "t", "columns": {"fee": ["a", "b"]}}""", "a,b,c", "1.5,2,9", 0)]
    public void Fees_AddUp_AndArePaid(string files, string headers, string cells, int warnings)
    {
        ModelFile file = Read(With($"\"fills\": {files}"), $"{Plain},{headers}\n2026-03-09,Oil,-1,70,{cells}\n");

        Assert.Equal(3.5, Assert.Single(file.Model.Default.Fills).Fee);
        Assert.Equal(warnings, file.Warnings.Length);
        Assert.Contains(("Fills", "1 in 1 contract, on 2026-03-09: 0 bought, 1 sold, and 3.5 paid in fees."), file.Understood);
    }

    [Fact]
    public void OneDaysTable_IsDatedByItsTitle() =>
        Assert.Equal(
            Two[0],
            Assert.Single(Read(With(InT), "Trades, 9 March 2026\nTime,Symbol,Qty,Price\n09:31,Oil,-4,70.5\n").Model.Default.Fills)
        );

    [Fact]
    public void ATradeInTwoFiles_IsAnErrorByItsId_AndADoubtWithoutOne()
    {
        const string Legs = Plain + ",exec id\n2026-03-09,Oil,1,70,E1\n2026-03-09,Gas,-1,30,E1\n";
        const string Twins = Plain + "\n2026-03-09,Oil,1,70\n2026-03-09,Oil,1,70\n";
        string both = With(""" "fills": ["t", "u"] """);

        Assert.Empty(Read(both, Legs, ("u", Legs.Replace("E1", "E2", StringComparison.Ordinal))).Warnings);
        Assert.Empty(Read(both, Twins, ("u", Plain)).Warnings);
        Says("u:2: column 'exec id': the trade 'E1' is also on line 2 of", () => Read(both, Legs, ("u", Legs)));
        Warns("2 fills may have been counted twice: line 2 of", Read(both, Legs, ("u", Twins)));
    }

    [Theory]
    [InlineData("date,product,expiry,type,strike,qty,price\n2026-03-09,X,Jun26,F,0,1,99\n2026-03-09,X,19JUN26,Put,90,-2,1.5\n")]
    [InlineData("date,symbol,underlying,qty,price\n2026-03-09,XM6,X,1,99\n2026-03-09,X     260619P00090000,X,-2,1.5\n")]
    public void Contracts_MayBeNamedByTheirTerms_AndCountInUnits(string table) =>
        Assert.Equal(
            [new(March(9), "XM6", 10, 99), new(March(9), "P90", -20, 1.5)],
            Read(With(InT, Options, OptionBook), table, OptionFiles).Model.Default.Fills.AsEnumerable()
        );

    [Fact]
    public void APriceAndAFee_AreConverted_EachFromItsOwnCurrency()
    {
        const string InEuros = Futures + """, "contracts": "c", "currency": "EUR", "fxRates": {"USD": 0.5} """;
        const string Table = Plain + ",fee,fee currency\n2026-03-09,Oil,1,70'16,4,\n2026-03-09,Oil,1,71,4,EUR\n";
        (string, string) contracts = ("c", "asset,currency\nOil,USD\nGas,EUR\n");

        Model model = Read(With(""" "fills": {"file": "t", "fractions": "32nds"} """, InEuros), Table, contracts).Model;

        Assert.Equal([(35.25, 2), (35.5, 4)], model.Default.Fills.Select(fill => (fill.Price, fill.Fee)));
        Says("the currency 'EUR' here", () => Read(With(InT, InEuros), Plain + ",ccy\n2026-03-09,Oil,1,35,EUR\n", contracts));
    }

    [Theory]
    [InlineData("receive", "quantity", "100", -100)]
    [InlineData("pay", "quantity", "100", 100)]
    [InlineData("receive", "side,dv01", "Pay,100", 100)]
    [InlineData("pay", "side,dv01", "Pay,100", 100)]
    public void OnALadder_YieldsAreBasisPoints_AndAUnitPaysFixed(string positive, string headers, string cells, double units)
    {
        string ladder = Futures + $$""", "ladder": {"yields": "percent", "positive": "{{positive}}"} """;
        string table = $"date,asset,{headers},price\n2026-03-09,Oil,{cells},4.25\n";

        DefaultEvent own = Read(With(""" "fills": "t", "marks": "m" """, ladder), table, ("m", "date,Oil\n2026-03-09,4.5\n"))
            .Model.Default;

        Assert.Equal(new Fill(March(9), "Oil", units, 425), Assert.Single(own.Fills));
        Assert.Equal(450, Assert.Single(own.Marks).Price);
    }

    [Fact]
    public void OtherDefaulters_AreRefusedOnceThereAreFills_WhoseFileIsAnInput()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("model.json", With(InT));
        ModelFile Of(string member) => ModelFile.Read(path, new ReadOptions { Defaulters = [member] });
        string table = scratch.Write("t", Plain);

        Assert.Contains(table, Of("B").Inputs.Select(input => input.Path));
        scratch.Write("t", Plain + "\n2026-03-09,Oil,1,70\n");
        Assert.Single(Of("A").Model.Default.Fills);
        Says("--default: the model's fills are trades on the book of 'A'", () => Of("B"));
    }
}
