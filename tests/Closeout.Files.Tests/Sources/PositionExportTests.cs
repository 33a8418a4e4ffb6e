using static Closeout.Files.Tests.Support.Exports;

namespace Closeout.Files.Tests.Sources;

/// <summary>One made-up book as brokers and exchanges write it. A | ends a line.</summary>
public class PositionExportTests
{
    private const string Book = "A 30 -5; B -10 -15; C -20 20";
    private const string WithClients = "A 30 -5; A clients 7 0 via A; B -10 -15; B clients -7 0 via B; C -20 20";

    [Theory]
    // A side column, by its header or by what it says, with unsigned or signed quantities.
    [InlineData("Member,Asset,Side,Qty|A,Oil,Long,30|A,Gas,Short,5|B,Oil,Short,10|B,Gas,Short,15|C,Oil,Short,20|C,Gas,Long,20")]
    [InlineData("Member,Asset,Qty,L/S|A,Oil,30,L|A,Gas,-5,S|B,Oil,-10,S|B,Gas,-15,S|C,Oil,-20,S|C,Gas,20,L|C,Gas,0,")]
    [InlineData("Firm,Code,Flag,Lots|A,Oil,B,35|A,Oil,S,5|A,Gas,S,5|B,Oil,S,10|B,Gas,S,15|C,Oil,S,20|C,Gas,B,20")]
    [InlineData("Acct,Ticker,Action,Shares|A,Oil,BOT,30|A,Gas,SLD,5|B,Oil,Sell Short,10|B,Gas,SLD,15|C,Oil,SLD,20|C,Gas,BOT,20")]
    [InlineData("Konto;Produkt;K/V;Menge|A;Oil;K;30,0|A;Gas;V;5|B;Oil;V;10|B;Gas;V;15|C;Oil;V;20|C;Gas;K;20")]
    [InlineData(
        "Membre;Contrat;Op;Quantité|A;Oil;Achat;30|A;Gas;Vente;5|B;Oil;Vente;10|B;Gas;Vente;15|C;Oil;Vente;20|C;Gas;Achat;20"
    )]
    [InlineData("参加者,銘柄,区分,数量|A,Oil,買,30|A,Gas,売,5|B,Oil,売,10|B,Gas,売,15|C,Oil,売,20|C,Gas,買,20")]
    [InlineData("Member,Asset,Side,Qty|A,Oil,1,30|A,Gas,2,5|B,Oil,2,10|B,Gas,2,15|C,Oil,2,20|C,Gas,1,20")]
    [InlineData("Member,Asset,Sign,Qty|A,Oil,+,30|A,Gas,-,5|B,Oil,-,10|B,Gas,-,15|C,Oil,-,20|C,Gas,+,20")]
    [InlineData(
        "Member,Asset,Position,Size|A,Oil,Long,30|A,Gas,Short,5|B,Oil,Short,10|B,Gas,Short,15|C,Oil,Short,20|C,Gas,Long,20"
    )]
    [InlineData("Member,Side,Oil,Gas|A,Long,30,|A,Short,,5|B,Short,10,15|C,Long,,20|C,Short,20,")]
    // Long and short columns.
    [InlineData("Member,Asset,Long,Short|A,Oil,32,2|A,Gas,,5|B,Oil,0,10|B,Gas,-,15|C,Oil,,20|C,Gas,20,")]
    [InlineData("Member,Asset,LongQty,ShortQty|A,Oil,32,-2|A,Gas,,-5|B,Oil,0,-10|B,Gas,,-15|C,Oil,,-20|C,Gas,20,")]
    [InlineData(
        "Member,Asset,Gross Long,Gross Short,Net|A,Oil,32,2,30|A,Gas,,5,-5|B,Oil,0,10,-10|B,Gas,,15,-15|"
            + "C,Oil,,20,-20|C,Gas,20,,20"
    )]
    [InlineData(
        "Member,Asset,Bought,Sold,Quantity|A,Oil,32,2,34|A,Gas,,5,5|B,Oil,0,10,10|B,Gas,,15,15|C,Oil,,20,20|C,Gas,20,,20"
    )]
    [InlineData("Member,Oil Long,Oil Short,Gas Long,Gas Short|A,30,0,0,5|B,0,10,0,15|C,1,21,20,0")]
    [InlineData("Member,Oil,,Gas,|,Long,Short,Long,Short|A,30,0,0,5|B,0,10,0,15|C,1,21,20,0")]
    [InlineData(",Long,,Short,|Member,Oil,Gas,Oil,Gas|A,30,0,0,5|B,0,0,10,15|C,1,20,21,0")]
    [InlineData("Member,Asset,Open interest,|,,Long,Short|A,Oil,32,2|A,Gas,,5|B,Oil,0,10|B,Gas,,15|C,Oil,,20|C,Gas,20,")]
    // Members across.
    [InlineData("Asset,A,B,C|Oil,30,-10,-20|Gas,-5,-15,20")]
    [InlineData("Open positions|,A,B,C,Total|Oil,30,-10,-20,0|Gas,-5,-15,20,0|Total,25,-25,0,0")]
    [InlineData("Symbol,Name,Price,Ccy,A,B,C,Net|Oil,Crude,110,USD,30,-10,-20,0|Gas,Hub,64,USD,-5,-15,20,0")]
    [InlineData("Product,A,,B,,C,|,Long,Short,Long,Short,Long,Short|Oil,30,,,10,,20|Gas,,5,,15,20,")]
    // Other headers, and columns that describe the asset.
    [InlineData(
        "Account,Symbol,Name,Quantity|A,Oil,Crude,30|A,Gas,Hub,-5|B,Oil,Crude,-10|B,Gas,Hub,-15|C,Oil,Crude,-20|C,Gas,Hub,20"
    )]
    [InlineData("Name,Account,Symbol,Qty|A,1,Oil,30|A,1,Gas,-5|B,2,Oil,-10|B,2,Gas,-15|C,3,Oil,-20|C,3,Gas,20")]
    [InlineData("CLR_MBR,PROD_CD,EOD_NET_POS,MKT_VAL|A,Oil,30,9|A,Gas,-5,8|B,Oil,-10,7|B,Gas,-15,6|C,Oil,-20,5|C,Gas,20,4")]
    [InlineData("Jäsen,Tuote,Netto|A,Oil,30|A,Gas,-5|B,Oil,-10|B,Gas,-15|C,Oil,-20|C,Gas,20", "member=Jäsen")]
    [InlineData(
        "As of,Member,Product,Expiry,Qty|20260227,A,Oil,Jun,30|20260227,B,Oil,Jun,-10|20260227,C,Oil,Jun,-20|"
            + "20260227,A,Gas,Sep,-5|20260227,B,Gas,Sep,-15|20260227,C,Gas,Sep,20"
    )]
    [InlineData("Member,Contract unit,Oil,Gas|A,barrels,30,-5|B,barrels,-10,-15|C,barrels,-20,20")]
    // Pivots, subtotals and totals.
    [InlineData(
        "Member,Asset,Sum of Qty|A,Oil,30|,Gas,-5|A Total,,25|B,Oil,-10|,Gas,-15|B Total,,-25|C,Oil,-20|,Gas,20|C Total,,0|"
            + "Grand Total,,0"
    )]
    [InlineData("Asset,Member,Qty|Oil,A,30|,B,-10|,C,-20|Oil Total,,0|Gas,A,-5|,B,-15|,C,20|Gas Total,,0")]
    [InlineData("Member,Asset,Qty|A,,|,Oil,30|,Gas,-5|B,,|,Oil,-10|,Gas,-15|C,,|,Oil,-20|,Gas,20")]
    [InlineData("Sum of Qty,Member,,,|Asset,A,B,C,Grand Total|Oil,30,-10,-20,0|Gas,-5,-15,20,0|Grand Total,25,-25,0,0")]
    [InlineData("Member,Bias,Oil,Gas|A,Long,30,-5|B,Short,-10,-15|C,Long,-20,20")]
    [InlineData("Member,Asset,Qty|A,Oil,30|A,Gas,-5|B,Oil,-10|B,Gas,-15|Subtotal,Oil,20|Subtotal,Gas,-20|C,Oil,-20|C,Gas,20")]
    [InlineData("Member,Oil,Gas|Total,0,0|A,30,-5|B,-10,-15|Zwischensumme Banken,20,-20|C,-20,20|Zwischensumme Fonds,-20,20")]
    [InlineData("Member,Oil,Gas,Both|A,30,-5,25|B,-10,-15,-25|C,-20,20,0|合計,0,0,0")]
    public void HoweverItIsExported_ReadsTheSame_InSilence(string table, string column = "")
    {
        ModelFile file = Read(table, column.Length > 0 ? $"positions.columns.{column}" : "");

        Assert.Equal(Book, Books(file));
        Assert.DoesNotContain(file.Warnings, warning => !warning.Contains("'Size', the one column", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(
        "Jäsen,Tuote,Määrä|A,Oil,30|A,Gas,-5|B,Oil,-10|B,Gas,-15|C,Oil,-20|C,Gas,20",
        "'Määrä', the one column of numbers"
    )]
    [InlineData(
        "Member,Oil,Gas|A,30,-5|B,-10,-15|Banks,20,-20|C,-20,20",
        "'Banks' on line 4 is the sum of others, and was passed over"
    )]
    [InlineData("Member,Oil,Gas|Banks,20,-20|A,30,-5|B,-10,-15|C,-20,20", "'Banks' on line 2 is the sum of others")]
    [InlineData(
        "Member,Asset,Qty|A,Oil,30|A,Gas,-5|B,Oil,-10|B,Gas,-15|C,Oil,-20|C,Gas,20|,Oil,0|,Gas,0",
        "2 rows with nothing in 'Member'"
    )]
    [InlineData(
        "Member,Asset,Qty|A,Oil,30|A,Gas,-5|A total,,99|B,Oil,-10|B,Gas,-15|C,Oil,-20|C,Gas,20",
        "it is not the sum of the rows beside it"
    )]
    [InlineData(
        "Row Labels,Sum of Qty|A,25|Oil,30|Gas,-5|B,-25|Oil,-10|Gas,-15|C,0|Oil,-20|Gas,20|Grand Total,0",
        "the row over each group"
    )]
    [InlineData(
        "Account: A|Symbol,Qty|Oil,30|Gas,-5|Account: B|Symbol,Qty|Oil,-10|Gas,-15|Account: C|Oil,-20|Gas,20",
        "('A', 'B' and 'C')"
    )]
    [InlineData(
        "Member,Desk,Asset,Qty|A,x,Oil,20|A,y,Oil,10|A,x,Gas,-5|B,x,Oil,-10|B,x,Gas,-15|C,x,Oil,-20|C,x,Gas,20",
        "differ in 'Desk', such as lines 2 and 3"
    )]
    [InlineData("Member,Desk,Oil,Gas|A,x,20,0|A,y,10,-5|B,x,-10,-15|C,x,-20,20", "differ in 'Desk'")]
    [InlineData("Member,Asset,Qty|A,Oil,15|A,Oil,15|A,Gas,-5|B,Oil,-10|B,Gas,-15|C,Oil,-20|C,Gas,20", "such as line 3 to line 2")]
    [InlineData(
        "Trade date,Member,Asset,Qty|2026-01-05,A,Oil,20|2026-01-06,A,Oil,10|2026-01-05,A,Gas,-5|2026-01-07,B,Oil,-10|"
            + "2026-01-05,B,Gas,-15|2026-01-05,C,Oil,-20|2026-01-05,C,Gas,20",
        "differ in 'Trade date'"
    )]
    [InlineData(
        "Member,Asset,Ccy,Qty|A,Oil,USD,30|A,Gas,GBp,-5|B,Oil,USD,-10|B,Gas,GBp,-15|C,Oil,USD,-20|C,Gas,GBp,20",
        "2 currencies, which were added without rates: 'USD' ('Oil'), 'GBX' ('Gas')"
    )]
    [InlineData("Member,Oil,Gas|Currency,USD,EUR|A,30,-5|B,-10,-15|C,-20,20", "2 currencies")]
    [InlineData(
        "Member,Asset,Qty,Delta|A,Oil,30,0.5|A,Gas,-5,1|B,Oil,-10,0.5|B,Gas,-15,1|C,Oil,-20,0.5|C,Gas,20,1",
        "'Delta' was not read"
    )]
    [InlineData(
        "Member,Asset,Qty,Pending Qty|A,Oil,30,1|A,Gas,-5,0|B,Oil,-10,0|B,Gas,-15,0|C,Oil,-20,0|C,Gas,20,0",
        "'Pending Qty' was not read"
    )]
    [InlineData(
        "Member,Asset,Shares,Lot size|A,Oil,30,5|A,Gas,-5,5|B,Oil,-10,5|B,Gas,-15,5|C,Oil,-20,5|C,Gas,20,5",
        "'Shares' was not multiplied by 'Lot size'"
    )]
    [InlineData("Member,Asset,Qty mm|A,Oil,30|A,Gas,-5|B,Oil,-10|B,Gas,-15|C,Oil,-20|C,Gas,20", "in thousands or millions")]
    [InlineData(
        "Member,Product,Strike,Qty|A,Oil,90,30|A,Gas,,-5|B,Oil,90,-10|B,Gas,,-15|C,Oil,90,-20|C,Gas,,20",
        "'Strike' marks line 2 as an option"
    )]
    [InlineData(
        "Member,Asset,Qty|A,,25|A,Oil,30|A,Gas,-5|B,Oil,-10|B,Gas,-15|,,-25|C,Oil,-20|C,Gas,20",
        "line 2, 'A 25', was passed over"
    )]
    [InlineData(
        "Member,Asset,Qty|A,Oil,30|A,Gas,-5|A,Kaikki,25|B,Oil,-10|B,Gas,-15|B,Kaikki,-25|C,Oil,-20|C,Gas,20",
        "'A Kaikki 25'"
    )]
    [InlineData("Member,Asset,Qty|A,Oil,30|,Gas,-5|B,Oil,-10|B,Gas,-15|C,Oil,-20|C,Gas,20", "line 3 has nothing in 'Member'")]
    [InlineData("Member,Kind,Oil,Gas|A,House,30,-5|B,House,-10,-15|C,Client,-20,20", "all were read as members")]
    [InlineData("Asset,A,B,C,Mark|Oil,30,-10,-20,1|Gas,-5,-15,20,2", "'Mark' was not read, though it may be a member's")]
    [InlineData(
        "Timestamp,Member,Oil,Gas|2026-01-05 9:00,A,20,0|2026-01-06 9:30,A,10,-5|2026-01-07 9:00,B,-10,-15|"
            + "2026-01-07 9:10,C,-20,20",
        "differ in 'Timestamp'"
    )]
    public void WhatCouldChangeAFigure_IsAWarning(string table, string warning)
    {
        ModelFile file = Read(table);

        Assert.Equal(Book, Books(file));
        Warns(warning, file);
    }

    [Theory]
    [InlineData("Member,Account Type,Oil,Gas|A,House,30,-5|A,Client,7,0|B,House,-10,-15|B,Client,-7,0|C,House,-20,20")]
    [InlineData("Member,Origin,Oil,Gas|A,H,30,-5|A,C,7,0|B,H,-10,-15|B,C,-7,0|C,,-20,20")]
    [InlineData("Clearing Member,Account,Oil,Gas|A,P1,30,-5|A,A1,7,0|B,P1,-10,-15|B,A1,-7,0|C,M1,-20,20")]
    [InlineData(
        "Firm,Book,Asset,Qty|A,Prop,Oil,30|,,Gas,-5|,Customer,Oil,7|B,Prop,Oil,-10|,,Gas,-15|,Customer,Oil,-7|"
            + "C,Prop,Oil,-20|,,Gas,20"
    )]
    [InlineData("Mitglied;Art;Oil;Gas|A;Eigen;30;-5|A;Kunde;7;0|B;Eigen;-10;-15|B;Kunde;-7;0|C;Eigen;-20;20|Summe;;0;0")]
    [InlineData("Member,Asset,House Qty,Client Qty|A,Oil,30,7|A,Gas,-5,|B,Oil,-10,-7|B,Gas,-15,0|C,Oil,-20,0|C,Gas,20,0")]
    [InlineData(
        "Member,Kind,Oil,Gas|A,1,30,-5|A,2,7,0|B,1,-10,-15|B,2,-7,0|C,1,-20,20",
        "positions.columns.accountType=Kind; positions.clientWords=2"
    )]
    [InlineData("Member,A/C,Oil,Gas|A,F,30,-5|A,C,7,0|B,F,-10,-15|B,C,-7,0|C,M,-20,20")]
    public void ClientRows_BecomeAClientOfTheirMember(string table, string settings = "")
    {
        ModelFile file = Read(table, settings);

        Assert.Equal(WithClients, Books(file));
        Assert.Contains("'A clients' and 'B clients'", file.Warnings.Single(), StringComparison.Ordinal);
    }

    [Fact]
    public void SegregatedClients_StayApart_AndAMemberMayHaveNoBookOfItsOwn() =>
        Assert.Equal(
            "A 0 0; A Elm 5 1 via A; A Yew -2 1 via A; B -3 -2",
            Books(Read("Member,Client,Oil,Gas|A,Elm,5,1|A,Yew,-2,1|B,,-3,-2"))
        );

    [Theory]
    [InlineData("Member,Asset,Lots,Contract Size|A,Oil,3,10|A,Gas,-1,5|B,Oil,-1,10|B,Gas,-3,5|C,Oil,-2,|C,Gas,4,5")]
    [InlineData("Asset,Multiplier,A,B,C|Oil,10,3,-1,-2|Gas,5,-1,-3,4")]
    [InlineData("Member,Oil,Gas|Multiplier,10,5|A,3,-1|B,-1,-3|C,-2,4")]
    public void Multipliers_TurnContractsIntoUnits_Once(string table)
    {
        ModelFile InMarket(string multipliers) =>
            Support.Reading.Read(
                Text($"{Moments}, \"multipliers\": {multipliers}", "\"positions\": \"t\""),
                table.Replace('|', '\n')
            );

        Assert.Equal([Book, Book], new[] { Books(Read(table)), Books(InMarket("[10, 5]")) });
        Says("'Oil' has the multiplier 10 here, but 100 in the market", () => InMarket("[100, 5]"));
    }

    [Theory]
    [InlineData(
        "COB,Member,Oil,Gas|2026-01-05,A,1,1|2026-01-05,B,-1,-1|2026-01-06,A,2,1|2026-01-06,B,-2,-1",
        "\"where\": {\"COB\": \"2026-01-06\"}"
    )]
    [InlineData(
        "Run,Member,Asset,Qty|5 Jan 2026,A,Oil,1|5 Jan 2026,B,Oil,-1|6 Jan 2026,A,Oil,2|6 Jan 2026,B,Oil,-2",
        "column 'Run': the rows have different dates"
    )]
    [InlineData(
        "TradeDate,Member,Asset,Qty|20260105,A,Oil,1|20260105,B,Oil,-1|20260106,A,Oil,2|20260106,B,Oil,-2",
        "different dates"
    )]
    [InlineData(
        "Member,Asset,Level,Qty|A,Oil,SUMMARY,3|A,Oil,LOT,3|B,Oil,SUMMARY,-3|B,Oil,LOT,-3",
        "\"where\": {\"Level\": \"SUMMARY\"}"
    )]
    [InlineData(
        "Member,Asset,Ref,Qty|A,Oil,,3|A,Oil,x1,1|A,Oil,x2,2|B,Oil,,-3|B,Oil,x3,-1|B,Oil,x4,-2",
        "p:2: column 'Ref': this row is the sum"
    )]
    [InlineData("Member,Product,Month,Qty|A,Oil,Jun,3|B,Oil,Sep,-3", "\"columns\": {\"asset\": [\"Product\", \"Month\"]}")]
    [InlineData(
        "Member,Asset,Kind,Qty|A,Oil,FUT,3|B,Oil,CALL,-3",
        "differ in 'Kind', such as lines 2 and 3, and different series are never netted"
    )]
    [InlineData("Member,Underlying,Symbol,Qty|A,Oil,OM6,3|B,Oil,OM6 P90,-3", "differ in 'Symbol'")]
    [InlineData("Member,Asset,Qty,Mult|A,Oil,3,10|B,Oil,-3,100", "has the multiplier 100 here, but 10 on line 2")]
    [InlineData(
        "Member,Asset,Side,Qty|A,Oil,Long,3|B,Oil,Short,-1|C,Oil,Short,2",
        "p:4: column 'Qty': this short position is '2'"
    )]
    [InlineData("Member,Asset,Side,Qty|A,Oil,Long,3|B,Oil,X,3", "expected long or short, but found 'X'")]
    [InlineData("Member,Oil,Gas|A,1,2|B,3,5|Total,9,9", "'Total' looks like a total, but is not the sum of the others")]
    [InlineData("Member,Asset,Qty|A,Oil,3|A,,7|B,Oil,-3", "p:3: column 'Asset': this position has no asset")]
    [InlineData("Member,Asset,Qty|A,Oil,3|A,Oyl,#REF!|B,Oil,-3", "the market has no asset 'Oyl'")]
    [InlineData("Member,Asset,Open Long,Close Long|A,Oil,3,4|B,Oil,3,4", "it is not clear which")]
    [InlineData("Symbol,Quantity,Price|Oil,3,110|Gas,4,64", "no column names the members")]
    [InlineData("Member,Asset,Kk,Qty|A,Oil,202606,3|B,Oil,202609,-3", "differ in 'Kk'")]
    [InlineData("Member,Asset,Contract,Qty|A,Oil,OilM6,3|B,Oil,OilU6,-3", "differ in 'Contract'")]
    [InlineData("Member,Asset,Qty|A,Oil,3|A,NET,5|B,Oil,-3", "the market has no asset 'NET'")]
    public void WhereTheSumIsSurelyWrong_ItStops(string table, string message) => Says(message, () => Read(table));

    [Theory]
    [InlineData("Day,Member,Oil,Gas|13/01/2026,A,1,1|14/01/2026,A,30,-5|,B,-10,-15|,C,-20,20", "where.date=2026-01-14")]
    [InlineData("Member,Level,Oil,Gas|A,Summary,30,-5|A,Lot,30,-5|B,Summary,-10,-15|C,Net,-20,20", "where.level=summary,net")]
    [InlineData("Member,Desk,Oil,Gas|A,x,20,0|A,y,10,-5|B,x,-10,-15|C,x,-20,20", "ignoreColumns=Desk")]
    [InlineData("Member,Oil,Gas|A,30,-5|B,-10,-15|Banks,21,-20|C,-20,20", "totals=Banks")]
    [InlineData("Member,DC,Oil,Gas|A,D,30,|A,C,,5|B,C,10,15|C,D,,20|C,C,20,", "shortWords=C")]
    [InlineData(
        "Member,Asset,In,Out|A,Oil,32,2|A,Gas,,5|B,Oil,0,10|B,Gas,,15|C,Oil,,20|C,Gas,20,",
        "columns.long=In; positions.columns.short=Out"
    )]
    public void ASetting_SettlesIt(string table, string setting)
    {
        ModelFile file = Read(table, $"positions.{setting}");

        Assert.Equal(Book, Books(file));
        IsQuiet(file);
    }

    [Fact]
    public void JoinedColumns_NameEachSeries_AndTheErrorSaysWhich()
    {
        const string Table = "Member,Product,Expiry,Qty\nA,Oil,Jun,3\n,,Sep,-1\nB,Oil,Jun,-3\nB,Oil,Sep,1\n";
        string prices = Prices.Replace("Oil,Gas", "Oil Sep,Oil Jun", StringComparison.Ordinal);

        Says("Join two columns with \"columns\": {\"asset\": [\"Product\", \"Expiry\"]}", () =>
            Init("", ("p", Table.Replace(",,", "A,Oil,", StringComparison.Ordinal)), ("h", prices))
        );
        Assert.Equal("A -1 3; B 1 -3", Books(Init("positions.columns.asset=Product,Expiry", ("p", Table), ("h", prices))));
    }

    [Fact]
    public void AFilterThatKeepsNothing_ListsTheValues() =>
        Says("no row has 'z' here, as \"where\" asks. Use 'x' or 'y'.", () =>
            Read("Member,Desk,Oil|A,x,1|B,y,-1", "positions.where.Desk=z")
        );

    [Theory]
    [InlineData("Member,Oil,Gas|A,1,2|B,3,4|Total,-4,-6", "A 1 2; B 3 4; Total -4 -6")]
    [InlineData("Member,Oil,Gas|A,1,2|B,3,4|C,4,6|D,-8,-12", "A 1 2; B 3 4; C 4 6; D -8 -12")]
    [InlineData("Member,Oil|A,1|B,2|C,3|D,-1|E,-2|F,-3", "A 1; B 2; C 3; D -1; E -2; F -3")]
    [InlineData("Asset,7203,6758|Oil,1,-1|Gas,2,-2", "6758 -1 -2; 7203 1 2")]
    [InlineData("Asset,Gamma,Delta|Oil,3,-3|Gas,2,-2", "Delta -3 -2; Gamma 3 2")]
    [InlineData("Code,Asset,Qty,Month to date|11,Oil,3,5|12,Oil,-3,6", "11 3; 12 -3")]
    public void AMemberThatOnlyLooksLikeATotalOrANumber_IsKept(string table, string books)
    {
        ModelFile file = Read(table);

        Assert.Equal(books, Books(file));
        Assert.DoesNotContain(file.Warnings, warning => warning.Contains("total", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("Member,Oil,Gas|Total,20,-20|A,30,-5|B,-10,-15")]
    [InlineData("Member,Oil,Gas|A,30,-5|B,-10,-15|Z,0,0|Yhteensä,20,-20")]
    public void TheTotalOfPartOfAMarket_IsNoMember(string table) =>
        Assert.Equal(Book, Books(Read(table, "rest=C")).Replace("; Z 0 0", "", StringComparison.Ordinal));

    [Fact]
    public void WhileAColumnMayHoldTheSigns_NothingAdvisesTheRestOfTheMarket()
    {
        const string Table = "Member,Asset,Suunta,Qty|A,Oil,osto,3|B,Oil,myynti,3";
        string errors = Errors(() => Read(Table));

        Assert.Contains("'Suunta' ('osto' and 'myynti') may hold the signs", errors, StringComparison.Ordinal);
        Assert.DoesNotContain("restOfMarket", errors, StringComparison.Ordinal);
        Warns("'Suunta' ('osto' and 'myynti') may hold the signs", Read(Table, "rest=Rest"));
    }

    [Fact]
    public void ARepeatedFault_IsReportedOnce_WithACount() =>
        Assert.Equal(
            "p:3: column 'Asset': the market has no asset 'Gaz'. "
                + "Did you mean 'Gas'? The same fault is on 4 more lines (4, 5, 6, ...).",
            Errors(() => Read("Member,Asset,Qty|A,Oil,1|A,Gaz,1|B,Gaz,1|C,Gaz,1|D,Gaz,1|E,Gaz,1"))
        );

    [Fact]
    public void WhatWasUnderstood_CanBeHeldAgainstTheSource()
    {
        const string Table = "Firm,Code,Lots,Mult,Note\nA,Oil,3,10,x\nB,Oil,-1,10,y\nB,Gas,2,1,z\n";
        ModelFile file = Support.Reading.Read(Text(exchange: """ "positions": "t", "restOfMarket": "Rest" """), Table);

        // Oil is at 70 and gas at 30, so the gross is 2,100 + 700 + 60.
        Assert.Equal(
            [
                ("Members", "2 on 'D' ('A' and 'B')."),
                ("Contracts", "5 long and 1 short, in 2 assets."),
                ("Notional", "2,860 gross and 1,460 net, at the model's prices."),
                ("Columns", "t: member: 'Firm'; asset: 'Code'; position: 'Lots'; multiplier: 'Mult'; not read: 'Note'."),
            ],
            file.Understood.AsEnumerable()
        );
    }

    private static ModelFile Read(string table, string settings = "") => WithPositions(table.Replace('|', '\n'), settings);
}
