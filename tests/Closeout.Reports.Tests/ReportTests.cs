using System.Globalization;
using System.Security.Cryptography;
using Closeout.Files.ModelFiles;
using Closeout.Models;
using Closeout.Plans;
using Closeout.Reports.Charts;
using Closeout.Reports.Figures;
using Closeout.Resolutions;
using Closeout.Stress;
using Microsoft.Playwright;

namespace Closeout.Reports.Tests;

public class ReportTests
{
    [BrowserFact]
    public async Task AReport_OpensOffline_WithEveryChart_AndNamesAsText()
    {
        using var scratch = new Scratch();
        ModelFile file = Pages.WithMarkup(scratch);

        await using Browser browser = await Browser.OpenAsync(await Tool.ReportAsync(file, scratch));

        IPage page = browser.Page;
        Assert.StartsWith(
            "The cheapest strategy by all-in cost is 'hedge'",
            await page.Locator(".verdict").InnerTextAsync(),
            StringComparison.Ordinal
        );
        Assert.Equal(Pages.Markup, await page.Locator("#bids tbody th").First.InnerTextAsync());
        foreach (string id in new[] { "strategies", "prices", "payers", "takers", "fraction", "waterfall", "bids" })
        {
            Assert.Equal(1, await page.Locator($"#{id} svg.chart").CountAsync());
            Assert.True(await page.Locator($"#{id} table").First.IsVisibleAsync());
        }

        string validation = await page.Locator("#validation").InnerTextAsync();
        Assert.All(
            new[]
            {
                $"Closeout {typeof(Tool).Assembly.GetName().Version!.ToString(3)}",
                "Seed 1;",
                "hedge correlation of 0.8",
                "standard.",
                "converged",
                Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(file.Path))),
            },
            expected => Assert.Contains(expected, validation, StringComparison.Ordinal)
        );
        Assert.Equal(0, await page.Locator("img, script").CountAsync());
        Assert.True(await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));
        Assert.Empty(browser.Faults);
    }

    [BrowserFact]
    public async Task TheFirstPage_GivesThePlansCash_TheReach_ThePayerAndTheDepth()
    {
        using var scratch = new Scratch();
        ModelFile file = Pages.Read(Repository.Path("examples/plan/model.json"));
        PlanResult plan = file.Prepare().Plan();
        WaterfallResult waterfall = plan.Waterfall;

        await using Browser browser = await Browser.OpenAsync(await Tool.ReportAsync(file, scratch));

        IPage page = browser.Page;
        static string Millions(double amount) => (amount / 1e6).ToString("F3", CultureInfo.InvariantCulture);
        Assert.StartsWith("The plan trades", await page.Locator(".verdict").InnerTextAsync(), StringComparison.Ordinal);
        Assert.Equal(
            Millions(plan.Outcome.Loss),
            await page.Locator("#waterfall table").First.Locator("td").Last.InnerTextAsync()
        );
        Assert.Equal(
            [
                $"{Millions(waterfall.StrategyCost)} million EUR",
                "Survivors' fund",
                waterfall.Survivors.MaxBy(each => each.Contribution)!.Name,
                $"{Millions(plan.Outcome.Premium)} million EUR",
            ],
            await page.Locator(".answers .value").AllInnerTextsAsync()
        );
        Assert.Equal("Amounts are in EUR. The data are as of 2 March 2026.", await page.Locator(".basis").InnerTextAsync());
        Assert.Equal(
            [Millions(plan.Days[0].Volatility), Millions(plan.Days[1].Volatility), Millions(plan.Days[1].Cost)],
            (await page.Locator("#plan svg.chart g:has(title) > text:last-child").AllTextContentsAsync()).Take(3)
        );
        Assert.Equal(plan.Orders.Length + plan.Package.Length, await page.Locator("#trades tbody tr").CountAsync());
        Assert.Contains(
            $"Price: {plan.Auction!.PricePerLot:N0}",
            await page.Locator("#plan-bids .legend").InnerTextAsync(),
            StringComparison.Ordinal
        );
        foreach (string section in await page.Locator("section").AllTextContentsAsync())
        {
            Assert.False(
                section.Contains("million", StringComparison.Ordinal) && section.Contains("thousand", StringComparison.Ordinal),
                section
            );
        }

        Assert.Empty(browser.Faults);
    }

    /// <summary>
    /// Epsilon bids for 2 of its minimum of 3 lots, and Zeta for none, so those parts of their contributions are absent.
    /// </summary>
    [BrowserFact]
    public async Task RealBids_AddTheirCurve_AndTheJuniorisedWaterfall()
    {
        using var scratch = new Scratch();
        ModelFile file = Pages.Read(Repository.Path("examples/drill/model.json"));
        WaterfallResult waterfall = file.Prepare().Waterfall();

        await using Browser browser = await Browser.OpenAsync(
            await Tool.ReportAsync(file, scratch, "--bids", Repository.Path("examples/drill/bids.csv"))
        );

        IPage page = browser.Page;
        Assert.Equal(
            ["Bids", "Price: 230.00", "Reserve: 300.00", "Lots on offer: 10"],
            await page.Locator("#received .legend li").AllInnerTextsAsync()
        );
        double Contribution(string name) => waterfall.Survivors.Single(each => each.Name == name).Contribution;
        string absent = (((Contribution("Epsilon") / 3) + Contribution("Zeta")) / 1e6).ToString(
            "F3",
            CultureInfo.InvariantCulture
        );
        Assert.Equal(
            [absent, absent],
            await page.Locator("#juniorised tr", new() { HasText = "fund: absent (modelled)" }).Locator("td").AllInnerTextsAsync()
        );
        Assert.DoesNotContain("", await page.Locator("#validation table").Last.Locator("td").AllInnerTextsAsync());
        await AssertNoLabelIsClipped(page);
    }

    [BrowserFact]
    public async Task WithPorting_TheBestTakersTotalIsTheHeadline_AndTermsAreSpeltOutFirst()
    {
        using var scratch = new Scratch();
        ModelFile file = Pages.Read(Repository.Path("examples/network.json"));
        Model onlyAuction = file.Model with { Strategies = [new Strategy("auction", StrategyType.Auction)] };
        var analysis = Analysis.Of(Desk.Prepare(onlyAuction), CancellationToken.None);

        await using Browser browser = await Browser.OpenAsync(
            new Uri(scratch.Write("report.html", HtmlReport.Of(analysis, Pages.Provenance(file)))).AbsoluteUri
        );

        IPage page = browser.Page;
        string? best = await page.Locator("#takers svg.chart g:has(title) > text:last-child").First.TextContentAsync();
        Assert.NotEqual(0, analysis.Resolution.Porting!.Cost);
        Assert.Contains($"as the taker, at {best}", await page.Locator(".verdict").InnerTextAsync(), StringComparison.Ordinal);
        string text = await page.Locator("body").InnerTextAsync();
        Assert.All(["FTP", "XVA", "KVA"], term => Assert.Equal('(', text[text.IndexOf(term, StringComparison.Ordinal) - 1]));
        await AssertNoLabelIsClipped(page);
    }

    [BrowserFact]
    public async Task ASweepsReport_MapsPairs_AndUnfoldsFromTheKeyboard()
    {
        using var scratch = new Scratch();
        ModelFile file = Pages.Read(Repository.Path("examples/paper.json"));

        await using Browser browser = await Browser.OpenAsync(
            await Tool.ReportAsync(file, scratch, "--size", "2", "--market-only")
        );

        ILocator rows = browser.Page.Locator("#worst tbody tr:visible");
        Assert.Equal(12, await rows.CountAsync());
        await browser.Page.Locator("#worst summary").PressAsync("Enter");
        Assert.Equal(120, await rows.CountAsync());
        Assert.Equal(
            ["The default fund (modelled)", "Without close-out costs", "With close-out costs"],
            await browser.Page.Locator("#cover svg.chart g:has(title) > text:first-of-type").AllTextContentsAsync()
        );
        await AssertNoLabelIsClipped(browser.Page);
        Assert.Equal(14 * 15 / 2, await browser.Page.Locator("#pairs g > rect").CountAsync());
        Assert.Empty(browser.Faults);
    }

    [Theory]
    [InlineData("network.json")]
    [InlineData("options/model.json")]
    [InlineData("scenarios/model.json")]
    [InlineData("tables/model.json")]
    public void AReport_IsTheSameInEveryLocale_AndHasNoNaN(string example)
    {
        ModelFile file = Pages.Read(Repository.Path($"examples/{example}"));
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        string invariant = Report(file);

        CultureInfo.CurrentCulture = new CultureInfo("de-DE");

        Assert.Equal(invariant, Report(file));
        Assert.DoesNotMatch("NaN|Infinity", invariant);
    }

    [Fact]
    public void WithNoPlan_TheFirstAnswersAreTheRecommendedStrategys()
    {
        ModelFile file = Pages.Read(Repository.Path("examples/drill/model.json"));
        Recommendation advice = file.Resolve().Recommendation;

        KeyFigure[] answers = [.. Decision.Answers(Analysis.Of(file.Prepare(), CancellationToken.None))];

        Assert.Equal($"{advice.Choice.Costs.CashCost / 1e6:F3} million", answers[0].Value);
        Assert.Equal(
            $"{advice.AtOtherDepths[0].CashCost / 1e6:F3} to {advice.AtOtherDepths[1].CashCost / 1e6:F3} million",
            answers[3].Value
        );
    }

    [Fact]
    public void ASweep_IsDrawnByItsShortfall_AndPairsByCashIfTheFtpIsAlwaysZero()
    {
        Model model = Pages.Read(Repository.Path("examples/drill/model.json")).Model with { RankBy = null };
        SweepResult sweep = Desk.Prepare(model).Sweep(2);

        Bar first = ((BarChart)SweepFigures.Worst(sweep, null).Chart!).Bars[0];

        SweepCase worst = sweep.Cases.MaxBy(each => each.Shortfall)!;
        Assert.Equal(string.Join(" + ", worst.Members), first.Label);
        Assert.Equal(worst.Loss!.Value / 1e6, first.Parts.Sum(), 1e-9);
        Assert.StartsWith("Cash cost", SweepFigures.Pairs(sweep, null).Chart!.AxisLabel, StringComparison.Ordinal);
    }

    [Fact]
    public void AnAxis_RunsOverRoundNumbersAndTakesInZero()
    {
        var axis = new Axis([0.43, 1.07], 100, 700);

        Assert.Equal(["0.0", "0.2", "0.4", "0.6", "0.8", "1.0", "1.2"], axis.Ticks.Select(tick => tick.Text));
        Assert.Equal(400, axis.At(0.6), 1e-9);
    }

    private static async Task AssertNoLabelIsClipped(IPage page) =>
        Assert.Empty(
            await page.EvaluateAsync<string[]>(
                """
                [...document.querySelectorAll("svg.chart text")].filter((text) => {
                  const own = text.getBoundingClientRect(), chart = text.ownerSVGElement.getBoundingClientRect();
                  const outside = own.left < chart.left - 1 || own.right > chart.right + 1 || own.bottom > chart.bottom + 1;
                  return own.width > 0 && (outside || text.textContent.endsWith("…"));
                }).map((text) => text.textContent)
                """
            )
        );

    private static string Report(ModelFile file) =>
        HtmlReport.Of(Analysis.Of(file.Prepare(), CancellationToken.None), Pages.Provenance(file));
}
