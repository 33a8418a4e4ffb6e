using System.Globalization;
using System.Text.RegularExpressions;
using Closeout.Files.ModelFiles;
using Closeout.Reports.Charts;
using Closeout.Reports.Components;
using Microsoft.Playwright;

namespace Closeout.Reports.Tests;

public partial class ReplayReportTests
{
    [BrowserFact]
    public async Task AReplaysReport_OpensOffline_WithAMarkForEachBreach()
    {
        using var scratch = new Scratch();
        var file = ModelFile.ReadForReplay(Repository.Path("tests/Closeout.Cli.Tests/Models/replay/model.json"));
        string[] breaches =
        [
            .. from window in file.Prepare().Replay(new() { Window = 30 }).Windows
            where window.IsBreach
            select window.Start.ToString("O", CultureInfo.InvariantCulture),
        ];

        await using Browser browser = await Browser.OpenAsync(await Tool.ReportAsync(file, scratch, "--replay", "--window=30"));

        IPage page = browser.Page;
        Assert.Contains($"in {breaches.Length} of 97", await page.Locator(".verdict").InnerTextAsync(), StringComparison.Ordinal);
        Assert.Equal(breaches, await page.Locator("#time svg.chart circle title").AllTextContentsAsync());
        foreach (string id in new[] { "time", "alternatives", "worst", "worst-1", "worst-3" })
        {
            Assert.Equal(1, await page.Locator($"#{id} svg.chart").CountAsync());
            Assert.True(await page.Locator($"#{id} table").First.IsVisibleAsync());
        }

        Assert.True(await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));
        Assert.Empty(browser.Faults);
    }

    /// <summary>The axis runs from −100 at a height of 290 to 100 at 10, so the extremes are at its very ends.</summary>
    [Fact]
    public void ALongHistory_StaysSmall_AndHidesNoExtreme()
    {
        var first = new DateOnly(1970, 1, 1);
        DatedLoss[] points = [.. Enumerable.Range(0, 20_000).Select(t => new DatedLoss(first.AddDays(t), 2, 1, true))];
        points[7001] = points[7001] with { Loss = 100 };
        points[7002] = points[7002] with { Loss = -100, IsBreach = false };
        points[9000] = points[9000] with { Predicted = 50, IsBreach = false };

        string svg = Html.Render<TimePicture>(("Chart", new TimeChart("Loss", points)), ("Title", ""));

        Assert.InRange(svg.Length, 1, 150_000);
        Assert.Single(WholeHeight().Matches(svg));
        Assert.Matches(@"cy=""10""[^>]*><title>1989-03-03<", svg);
        Assert.Matches(@"points=""[^""]*,80 ", svg);
    }

    [Theory]
    [InlineData("2022-09-16", "2022-09-16", "16 Sep 22")]
    [InlineData("2020-01-15", "2020-04-30", "27 Jan 20|10 Feb 20|24 Feb 20|9 Mar 20|23 Mar 20|6 Apr 20|20 Apr 20")]
    [InlineData("2019-11-15", "2021-02-01", "Jan 2020|Apr 2020|Jul 2020|Oct 2020|Jan 2021")]
    [InlineData("1990-01-02", "2025-06-30", "1995|2000|2005|2010|2015|2020|2025")]
    public void ADateAxis_HasAFewRoundTicks(string first, string last, string ticks)
    {
        static DateOnly Date(string text) => DateOnly.Parse(text, CultureInfo.InvariantCulture);

        Assert.Equal(ticks.Split('|'), new DateAxis(Date(first), Date(last), 0, 100).Ticks().Select(tick => tick.Text));
    }

    [GeneratedRegex(" 290V10M")]
    private static partial Regex WholeHeight();
}
