using Closeout.Files.ModelFiles;
using Closeout.Plans;
using Closeout.Reports.Wording;
using Closeout.Resolutions;
using Closeout.Stress;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Closeout.Reports.Tests;

public class WhatIfPageTests
{
    [BrowserFact]
    public async Task ChangedAssumptions_ChangeTheRanking_AndTheDownloadRunsToTheSameFigures()
    {
        using var scratch = new Scratch();
        await using ServedPage server = await Tool.ServeAsync(Pages.Read(Repository.Path("examples/tables/model.json")));
        await using Browser browser = await Browser.OpenAsync(server.Address);
        IPage page = browser.Page;
        await UpToDateAsync(page);
        IReadOnlyList<string> start = await Column(page, 4);

        await page.GetByLabel("Market depth, slider").PressAsync("ArrowLeft");
        await page.Locator("#volatility").FillAsync("1.5");
        await page.Locator("#marginLevel").FillAsync("0.9");
        await page.Locator("#liquidated").FillAsync("0.25");
        await page.Locator("#defaulters").GetByRole(AriaRole.Checkbox, new() { Name = "East" }).PressAsync("Space");
        await UpToDateAsync(page);
        IDownload download = await page.RunAndWaitForDownloadAsync(() => page.Locator("#download").PressAsync("Enter"));
        await download.SaveAsAsync(scratch.Path("what-if.json"));

        var saved = ModelFile.Read(scratch.Path("what-if.json"));
        Resolution result = saved.Resolve();
        Assert.Equal(
            (0.95, 1.5, 0.9),
            (saved.Model.Exchanges[0].Depth, saved.Model.Market.VolatilityScale, saved.Model.Credit!.MarginLevel)
        );
        Assert.Equal(["South", "East"], result.Defaulters.AsEnumerable());
        Assert.Equal(
            result.Strategies.Select(strategy => Verdict.Unit(result).Format(strategy.Ftp)),
            await page.Locator("#strategies tbody tr > :nth-child(7)").AllInnerTextsAsync()
        );
        Assert.Equal(start.Order(), (await Column(page, 7)).Where(cost => cost.Length > 0).Order());
        Assert.NotEqual(start, await Column(page, 4));

        await page.GetByRole(AriaRole.Button, new() { Name = "Start again" }).PressAsync("Enter");
        await UpToDateAsync(page);
        Assert.Equal(start, await Column(page, 4));
        Assert.Empty(browser.Faults);
    }

    [BrowserFact]
    public async Task AShock_LeavesWhatWasPosted_AndTheDesksControlsReachTheDownload()
    {
        using var scratch = new Scratch();
        ModelFile file = Pages.Read(Repository.Path("examples/plan/model.json"));
        await using ServedPage server = await Tool.ServeAsync(file);
        await using Browser browser = await Browser.OpenAsync(server.Address);
        IPage page = browser.Page;

        await page.Locator("#volatility").FillAsync("4");
        await page.Locator("#rankBy").SelectOptionAsync("cash");
        await page.Locator("#lots").FillAsync("4");
        await page.Locator("#days").FillAsync("5");
        await page.Locator("#participation").FillAsync("0.1");
        await page.Locator("#bidders").GetByRole(AriaRole.Checkbox, new() { Name = "Alpha" }).CheckAsync();
        await Expect(page.Locator("#bidders-error")).Not.ToBeEmptyAsync();
        await page.Locator("#bidders").GetByRole(AriaRole.Checkbox, new() { Name = "Zeta" }).CheckAsync();
        await UpToDateAsync(page);
        IDownload download = await page.RunAndWaitForDownloadAsync(() => page.Locator("#download").PressAsync("Enter"));
        await download.SaveAsAsync(scratch.Path("what-if.json"));

        WaterfallResult before = file.Prepare().Waterfall();
        Desk saved = ModelFile.Read(scratch.Path("what-if.json")).Prepare();
        WaterfallResult after = saved.Waterfall();
        PlanResult plan = saved.Plan();
        Assert.Equal(before.Layers.Select(layer => layer.Available), after.Layers.Select(layer => layer.Available));
        Assert.Equal(4 * before.StressLoss, after.StressLoss, 1e-3);
        Assert.Equal(
            (RankBy.Cash, 5, 0.1, 4),
            (after.Resolution.RankBy, plan.Settings.Days, plan.Settings.Participation, plan.Auction!.Lots)
        );
        Assert.Equal(["Alpha", "Zeta"], await page.Locator("#bids tbody th").AllInnerTextsAsync());
        await Expect(page.Locator(".answers .value").Nth(1)).ToHaveTextAsync("Beyond every layer");
        await Expect(page.Locator(".verdict")).ToContainTextAsync(Verdict.Of(after.Resolution)[0]);
        await Expect(page.Locator(".verdict")).ToContainTextAsync("modelled, not posted");
        await Expect(page.Locator("#comparison table").First.Locator("td").First)
            .ToHaveTextAsync(new Money([plan.Outcome.Loss]).Format(plan.Outcome.CashCost));
        await Expect(page.Locator("#plan .lead")).ToContainTextAsync(PlanVerdict.Of(plan)[0]);
        Assert.Empty(browser.Faults);
    }

    [BrowserFact]
    public async Task ABadValue_ShowsItsMessageBesideItsField_AndNamesStayText()
    {
        using var scratch = new Scratch();
        await using ServedPage server = await Tool.ServeAsync(Pages.WithMarkup(scratch));
        await using Browser browser = await Browser.OpenAsync(server.Address);
        IPage page = browser.Page;

        await page.Locator("#depth").FillAsync("0,5");
        await Expect(page.Locator("#depth-error")).ToContainTextAsync("Expected a number with a decimal point");
        await Expect(page.Locator("#depth")).ToHaveAttributeAsync("aria-invalid", "true");
        await page.Locator("#depth").FillAsync("0.5");
        await page.Locator("#marginLevel").FillAsync("0.995");
        await page.Locator("#defaulters").GetByRole(AriaRole.Checkbox, new() { Name = "Delta" }).UncheckAsync();
        await Expect(page.Locator("#defaulters-error")).ToContainTextAsync("No member defaults");
        await Expect(page.Locator("#marginLevel-error")).ToContainTextAsync("must be below the fund level");
        await Expect(page.Locator("#depth-error")).ToBeEmptyAsync();

        await page.Locator("#marginLevel").FillAsync("0.9");
        await page.Locator("#defaulters").GetByRole(AriaRole.Checkbox, new() { Name = Pages.Markup }).CheckAsync();
        await UpToDateAsync(page);
        await Expect(page.Locator("#validation")).ToContainTextAsync($"'{Pages.Markup}' on 'Main'");
        Assert.Equal(0, await page.Locator("img").CountAsync());
        Assert.Empty(browser.Faults);
    }

    [BrowserFact]
    public async Task MarketCost_ShowsWhileCreditCostIsStillRunning()
    {
        using var scratch = new Scratch();
        await using ServedPage server = await Tool.ServeAsync(ServerTests.Endless(scratch));
        await using Browser browser = await Browser.OpenAsync(server.Address);

        await Expect(browser.Page.Locator("#status")).ToContainTextAsync("Credit cost follows. Simulating");

        await Expect(browser.Page.Locator("#progress")).ToBeVisibleAsync();
        await Expect(browser.Page.Locator("#comparison caption")).ToContainTextAsync("without credit cost");
        Assert.Empty(browser.Faults);
    }

    private static Task UpToDateAsync(IPage page) => Expect(page.Locator("#status")).ToHaveTextAsync("Up to date.");

    private static Task<IReadOnlyList<string>> Column(IPage page, int number) =>
        page.Locator($"#comparison tbody tr > :nth-child({number})").AllInnerTextsAsync();
}
