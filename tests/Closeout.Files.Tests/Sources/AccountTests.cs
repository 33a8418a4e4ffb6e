using static Closeout.Files.Tests.Support.Exports;

namespace Closeout.Files.Tests.Sources;

/// <summary>Each segregated account is a participant, and gets what the table of posted amounts gives that account.</summary>
public class AccountTests
{
    private const string Apart = "A 3 0; A K1 5 0 via A; A K2 0 -2 via A; B -8 2";
    private const string Pooled = "A 3 0; A clients 5 -2 via A; B -8 2";

    /// <summary>Both members have an account K1.</summary>
    private const string ById =
        "Member,Account,Account Type,Oil,Gas|A,H1,House,3,0|A,H2,House,1,0|A,K1,Client,5,0|A,K2,Client,0,-2|"
        + "B,H1,House,-8,2|B,K1,Client,-1,0";

    private const string ByType = "Member,Origin,Oil,Gas|A,House,3,0|A,Client,5,-2|B,House,-8,2";

    [Theory]
    [InlineData(
        "Member,Account,Type,Asset,Qty|A,H,House,Oil,3|A,K1,Client,Oil,5|A,K2,Client,Gas,-2|B,H,House,Oil,-8|B,H,House,Gas,2"
    )]
    [InlineData("Member,Type,Account No,Oil,Gas|A,House,,3,0|A,ISA,K1,5,0|A,ISA,K2,0,-2|B,House,,-8,2")]
    [InlineData("Member,Origin,Client Name,Oil,Gas|A,H,,3,0|A,C,K1,5,0|A,C,K2,0,-2|B,H,,-8,2")]
    [InlineData("Member,Client Account,Asset,Qty|A,,Oil,3|A,K1,Oil,5|A,K2,Gas,-2|B,,Oil,-8|B,,Gas,2")]
    [InlineData("Member,Type,Account,Oil,Gas|A,House,,3,0|A,Omnibus,K1,5,0|A,Omnibus,K2,0,-2|B,House,,-8,2")]
    [InlineData("Member,Type,Client,Oil,Gas|A,House,,3,0|A,Gross omnibus,K1,5,0|A,Gross omnibus,K2,0,-2|B,House,,-8,2")]
    [InlineData("Firm,Type,Acct,Asset,Qty|A,House,H,Oil,3|,Client,K1,Oil,5|,,,Gas,0|,,K2,Gas,-2|B,House,H,Oil,-8|,,,Gas,2")]
    [InlineData("Member,Account,Asset,House Qty,Client Qty|A,K1,Oil,3,5|A,K2,Gas,0,-2|B,K1,Oil,-8,0|B,K1,Gas,2,")]
    [InlineData(",,Oil,,Gas,|Member,Account,House,Client,House,Client|A,K1,3,5,0,0|A,K2,0,0,0,-2|B,K1,-8,0,2,0")]
    [InlineData(
        ",,,Oil,,Gas,|Member,Account,Type,Long,Short,Long,Short|A,H,House,3,0,0,0|A,K1,Client,5,0,0,0|A,K2,Client,0,0,0,2|"
            + "B,H,House,0,8,2,0"
    )]
    [InlineData(
        "Member,Type,Ref,Oil,Gas|A,House,,3,0|A,Client,K1,5,0|A,Client,K2,0,-2|B,House,,-8,2",
        "positions.columns.account=Ref"
    )]
    public void TwoClientAccounts_AreTwoClients(string table, string settings = "")
    {
        ModelFile file = WithPositions(Csv(table), settings);

        Assert.Equal(Apart, Books(file));
        Assert.Contains("'A K1' and 'A K2'", file.Warnings.Single(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(ById, "A 4 0; A K1 5 0 via A; A K2 0 -2 via A; B -8 2; B clients -1 0 via B")]
    [InlineData(
        "Member,Account,Type,Oil,Gas|A,71,Client,5,1|A,72,Client,-2,1|B,71,House,-3,-2",
        "A 0 0; A 71 5 1 via A; A 72 -2 1 via A; B -3 -2"
    )]
    [InlineData(
        "Member,Account,Oil,Gas|A,ISA 1,5,1|A,ISA 2,-2,1|B,,-3,-2",
        "A 0 0; A ISA 1 5 1 via A; A ISA 2 -2 1 via A; B -3 -2"
    )]
    [InlineData(
        "Member,Origin,Seg,Oil,Gas|A,Client,ISA,5,1|A,Client,OSA,-2,1|B,House,,-3,-2",
        "A 0 0; A ISA 5 1 via A; A OSA -2 1 via A; B -3 -2"
    )]
    [InlineData("Member,Type,Client,Oil,Gas|A,House,,3,0|A,Omnibus,Elm,5,0|A,Omnibus,Yew,0,-2|B,House,,-8,2", Pooled)]
    [InlineData(
        "Member,Type,Account,Oil,Gas|A,House,,3,0|A,Client,K1,5,0|A,Client,K2,0,-2|B,House,,-8,2",
        Pooled,
        "positions.ignoreColumns=Account"
    )]
    [InlineData("FCM,Account,Type,Oil,Gas|A,H,House,3,0|A,K1,Client,5,0|A,K2,Client,0,-2|B,H,House,-8,2", Apart)]
    [InlineData("Member,Account,Type,Client,Oil,Gas|A,H,House,,3,0|A,C,Client,K1,5,0|A,C,Client,K2,0,-2|B,H,House,,-8,2", Apart)]
    public void AnAccount_IsKnownByItsMemberItsTypeAndItsId(string table, string books, string settings = "") =>
        Assert.Equal(books, Books(WithPositions(Csv(table), settings)));

    [Theory]
    [InlineData(
        "Member,Type,Ref,Asset,Qty|A,Client,K1,Oil,5|A,Client,K2,Gas,-2|A,House,H,Oil,-5|B,House,H,Gas,2",
        "may tell clients' accounts apart"
    )]
    [InlineData("Member,Account,Asset,Qty|A,House,Oil,5|A,Elm,Gas,-2|B,House,Oil,-5|B,House,Gas,2", "may mark clients' accounts")]
    [InlineData(
        "Member,Client,Asset,Qty|A,Elm,Oil,5|A,Corn House Ltd,Gas,-2|B,,Oil,-5|B,House 1,Gas,2",
        "rows with 'Corn House Ltd' in 'Client'"
    )]
    [InlineData(
        "Member,Ref,Type,Asset,Qty|A,71,Client,Oil,5|A,72,Client,Gas,-2|A,1,House,Oil,-5|B,1,House,Gas,2",
        "accounts apart"
    )]
    [InlineData("Member,Segregated,Asset,Qty|A,Y,Oil,5|A,Y,Gas,-2|B,N,Oil,-5|B,N,Gas,2", "may mark clients' accounts")]
    [InlineData("Member,Asset,House Qty,Client Net,ISA Qty|A,Oil,3,5,1|B,Oil,-8,0,-1", "'ISA Qty' was not read")]
    public void WhatMayBeAnotherAccount_IsAWarning(string table, string warning) => Warns(warning, WithPositions(Csv(table)));

    [Theory]
    [InlineData("Client", "may be the sum of the member's accounts")]
    [InlineData("House", "would count twice")]
    public void ATotalOfAccounts_IsNoAccount(string type, string message) =>
        Says(
            message,
            () => WithPositions(Csv($"Firm,A/C,Type,Oil|A,1,{type},5|A,2,{type},1|A,Total,{type},6|B,1,House,-9|B,2,Client,-3"))
        );

    [Theory]
    [InlineData(
        "Member,Account,Account Type,Margin,Contribution|A,H1,House,60,9|A,H2,House,40,|A,K1,Client,7,|A,K2,Client,8,|"
            + "B,K1,Client,5,"
    )]
    // The contribution on each row, or in parts; and nothing for a client.
    [InlineData(
        "Member,Account,Type,IM,Default Fund|A,H1,House,60,9|A,H2,House,40,9|A,K1,Client,7,9|A,K2,Client,8,9|B,K1,Client,5,"
    )]
    [InlineData(
        "Member,Account,Type,IM,Default Fund|A,H1,House,60,5|A,H2,House,40,4|A,K1,Client,7,0|A,K2,Client,8,-|B,K1,Client,5,0"
    )]
    // Other words, fewer columns, a pivot, and a total.
    [InlineData("Clearing Member,Origin,Account,Margin,Contribution|a,H,,100,9|a,C,k1,7,|a,C,k2,8,|b,C,,5,")]
    [InlineData("Clearing Member,Account,Margin,Contribution|A,H1,60,9|A,H2,40,|A,K1,7,|A,K2,8,|B,K1,5,")]
    [InlineData("Firm,Client,Margin,Contribution|A,,100,9|A,K1,7,|A,K2,8,|B,K1,5,")]
    [InlineData(
        "Member,Type,Account,Margin,Contribution|A,House,H1,60,9|,,H3,40,|,Customer,K1,7,|,,K2,8,|B,Customer,K1,5,|Total,,,120,9"
    )]
    [InlineData("Name,Margin,Contribution|A,100,9|A K1,7,|A K2,8,-|B clients,5,")]
    public void PostedAmounts_GoToTheParticipantThatHoldsTheAccount(string posted)
    {
        ModelFile file = Read(ById, posted);

        Assert.Equal("A 100 9; A K1 7; A K2 8; B clients 5", Posted(file));
        Assert.Contains("were kept apart", file.Warnings.Single(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(ByType, "Member,Account Type,Margin|A,Prop,100|A,Customer,7|B,Prop,50", "A 100; B 50; A clients 7")]
    [InlineData(ByType, "Member,Account,Type,Margin|A,K9,ISA,7", "A clients 7")]
    [InlineData(ByType, "Member,Type,Margin|A,House,100|B,House,50", "A 100; B 50")]
    [InlineData("Member,Oil,Gas|A,1,0|B,2,0|C,-3,0", "Account,Clearing Member,Margin|B,A,50", "B 50")]
    [InlineData(
        ById,
        "Member,Account,Type,Margin,Contribution|A,K1,Client,7,9|A,K2,Client,8,9|B,K1,Client,5,4",
        "A 9; B 4; A K1 7; A K2 8; B clients 5"
    )]
    [InlineData("Member,Kind,Oil,Gas|A,House,3,0|B,Client,-3,0", "Member,Kind,Margin|A,House,100|B,Client,7", "A 100; B 7")]
    public void EitherTable_MaySayMoreOfAnAccount(string positions, string posted, string expected) =>
        Assert.Equal(expected, Posted(Read(positions, posted)));

    [Theory]
    [InlineData(""" "settings": "s" """)]
    [InlineData(""" "participants": [{ "name": "A clients", "margin": 15 }] """)]
    public void SettingsForAllOfAMembersClients_MakeThemOneAccount_WithAWarning(string settings)
    {
        ModelFile file = Support.Reading.Read(
            Text(exchange: $"\"positions\": \"t\", {settings}"),
            Csv(ById),
            ("s", Csv("Name,Margin|A clients,15"))
        );

        Assert.Equal("A 4 0; A clients 5 -2 via A; B -8 2; B clients -1 0 via B", Books(file));
        Assert.Equal("A clients 15", Posted(file));
        Assert.Contains(file.Warnings, text => text.Contains("'A K1' and 'A K2' were netted", StringComparison.Ordinal));
        Assert.Contains(file.Warnings, text => text.Contains("as 'A clients' and 'B clients'", StringComparison.Ordinal));
    }

    [Fact]
    public void HouseRows_AddUpWithANote() =>
        Assert.Contains(
            Read(ById, "Member,Account,Margin|A,H1,60|A,H2,40").Notes,
            note => note.EndsWith("s: added 2 rows up into 1.", StringComparison.Ordinal)
        );

    [Theory]
    [InlineData("Member,Account,Margin,Contribution|A,H1,60,9|A,H2,40,9", "A 100 9", "was counted once, as on lines 2 and 3")]
    [InlineData("Member,Account,Margin|A,H1,|A,H2,40", "A 40", "as for 'A' on line 2")]
    [InlineData("Member,Type,Margin|A,House,60|A,House,60", "A 120", "If they were copied twice")]
    [InlineData("Member,Account,Margin,Contribution|A,H1,n/a,9|A,H2,40,", "A 40 9", "counted as 0 beside its holder's other")]
    [InlineData("Member,Margin,Contribution|A,-,9|B,5,", "A 0 9; B 5", "a dash in 'Margin' was read as nothing posted")]
    public void WhatCouldChangeAnAmount_IsAWarning(string posted, string expected, string warning)
    {
        ModelFile file = Read(ById, posted);

        Assert.Equal(expected, Posted(file));
        Warns(warning, file);
    }

    [Fact]
    public void AnAccountOfNoType_IsTheHouses_IfItsMemberHasNoClients()
    {
        ModelFile file = Read(ByType, "Member,Account,Margin|B,X7,5|B,X8,6");

        Assert.Equal("B 11", Posted(file));
        Warns("say neither house nor client", file);
    }

    [Theory]
    [InlineData(
        ById,
        "Member,Account,Type,Margin|A,K3,Client,7",
        "s:2: column 'Account': the positions have no account 'Client K3' of 'A'"
    )]
    [InlineData(ById, "Member,Account,Type,Margin|B,K2,Client,7", "no account 'Client K2' of 'B'")]
    [InlineData(ById, "Member,Account,Type,Margin|A,K1,House,7", "no account 'House K1' of 'A'")]
    [InlineData(ById, "Member,Account,Margin|A,X7,7", "no account 'X7' of 'A'")]
    [InlineData(ById, "Member,Type,Margin|A,Client,7", "s:2: column 'Type': 'Client' of 'A' could be 'A K1' or 'A K2'")]
    [InlineData(ByType, "Member,Type,Margin|B,Client,7", "the positions have no client account of 'B'")]
    [InlineData(
        ByType,
        "Member,Account,Type,Margin|A,K1,Client,7|A,K2,Client,8",
        "s:3: column 'Account': this account and 'Client K1' are both"
    )]
    [InlineData(
        ByType,
        "Member,Type,Contribution|A,House,9|A,Client,4",
        "s:3: column 'Contribution': this is a client's account"
    )]
    [InlineData(ByType, "Member,Type,Margin,Contribution|A,House,1,|A,Client,1,4", "move it to a house row of 'A'")]
    [InlineData(ByType, "Member,Type,Margin|A,House,9|A,House,-4", "s:3: column 'Margin': expected")]
    [InlineData(ByType, "Member,Type,Contribution|A,House,lots", "s:2: column 'Contribution': expected a number")]
    [InlineData(ByType, "Member,Type,PD|A,House,1%|A,House,2%", "s:3: column 'PD': 'A' has '1%' on line 2")]
    [InlineData(ByType, "Member,Type,Margin|Z,Client,7", "there is no participant named 'Z'")]
    [InlineData(ByType, "Member,Margin|A,7|A,8", "'A' appears twice")]
    public void AFaultInThePostedAmounts_IsTracedToItsCell(string positions, string posted, string message) =>
        Says(message, () => Read(positions, posted));

    private static string Csv(string table) => table.Replace('|', '\n');

    private static ModelFile Read(string positions, string posted) =>
        Support.Reading.Read(Text(exchange: """ "positions": "t", "settings": "s" """), Csv(positions), ("s", Csv(posted)));

    /// <summary>Each participant that has posted anything, with its margin and its contribution.</summary>
    private static string Posted(ModelFile file) =>
        string.Join(
            "; ",
            file.Model.Exchanges[0]
                .Participants.Where(each => (each.PostedMargin ?? each.PostedContribution) is not null)
                .Select(each => $"{each.Name} {$"{each.PostedMargin} {each.PostedContribution}".Trim()}")
        );
}
