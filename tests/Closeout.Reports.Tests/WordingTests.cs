using System.Globalization;
using Closeout.Files.ModelFiles;
using Closeout.Reports.Wording;
using Closeout.Resolutions;

namespace Closeout.Reports.Tests;

public class WordingTests
{
    [Fact]
    public void ASmallAmount_KeepsItsSectionsUnit_AndThreeDigits()
    {
        var money = new Money([22e6], "EUR");

        Assert.Equal(("0.00926 million EUR", "0.000 million EUR"), (money.Spell(9261), money.Spell(1e-7)));
        Assert.Equal("Cash, in millions of EUR", money.Title("cash"));
    }

    [Theory]
    [InlineData(22_529_864.4, 0, "22.530 million")]
    [InlineData(-0.5224, 0.0031, "-0.5224 (standard error 0.0031)")]
    [InlineData(1760.24, 0.001, "1,760.2 (standard error <0.1)")]
    [InlineData(3.5e-7, 0, "350.00E-9")]
    public void Amounts_AreSaidInReadableUnits(double amount, double error, string text) =>
        Assert.Equal(text, new Money([amount]).Spell(amount, error));

    [Theory]
    [InlineData(81_321_271.5, "81.3 million GBP")]
    [InlineData(-1_023_501_114, "-1.02 billion GBP")]
    [InlineData(420_802, "421 thousand GBP")]
    [InlineData(7.126, "7.13 GBP")]
    [InlineData(0, "0 GBP")]
    public void ABriefAmount_HasThreeDigits_InAUnitOfItsOwn(double amount, string text) =>
        Assert.Equal(text, Money.Brief("GBP").Spell(amount));

    [Theory]
    [InlineData("de-DE")]
    [InlineData("sv-SE")]
    public void TheLocale_ChangesNoSentence(string locale)
    {
        Resolution result = ModelFile.Read(Repository.Path("examples/first.json")).Resolve();
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        List<string> invariant = Verdict.Of(result);

        CultureInfo.CurrentCulture = new CultureInfo(locale);

        Assert.Equal(invariant, Verdict.Of(result));
    }
}
