using System.Globalization;
using System.Security.Cryptography;
using Closeout.Files.ModelFiles;
using Closeout.Reports.Charts;
using Closeout.Reports.Figures;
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
        foreach (string id in new[] { "strategies", "prices", "payers", "takers", "fraction", "waterfall" })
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
        Assert.Equal(14 * 15 / 2, await browser.Page.Locator("#pairs g > rect").CountAsync());
        Assert.Empty(browser.Faults);
    }

    [Theory]
    [InlineData("network.json")]
    [InlineData("options/model.json")]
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
    public void AnAxis_RunsOverRoundNumbersAndTakesInZero()
    {
        var axis = new Axis([0.43, 1.07], 100, 700);

        Assert.Equal(["0.0", "0.2", "0.4", "0.6", "0.8", "1.0", "1.2"], axis.Ticks.Select(tick => tick.Text));
        Assert.Equal(400, axis.At(0.6), 1e-9);
    }

    private static string Report(ModelFile file) =>
        HtmlReport.Of(Analysis.Of(file.Prepare(), CancellationToken.None), Pages.Provenance(file));
}
