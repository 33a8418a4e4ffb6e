using Microsoft.Playwright;

namespace Closeout.Reports.Tests;

/// <summary>A test that needs Chromium. Without one it is skipped, except in CI, where it fails.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() =>
        Skip =
            Browser.Executable is null && Environment.GetEnvironmentVariable("CI") is null
                ? "Chromium is not on the PATH, or named in CHROMIUM."
                : null;
}

/// <summary>One page in a headless Chromium, which notes every console error and every request to anywhere else.</summary>
internal sealed class Browser(IPlaywright playwright, IBrowser chromium, IPage page) : IAsyncDisposable
{
    public static string? Executable { get; } =
        Environment.GetEnvironmentVariable("CHROMIUM")
        ?? (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "chromium"))
            .FirstOrDefault(File.Exists);

    public IPage Page => page;

    public List<string> Faults { get; } = [];

    public static async Task<Browser> OpenAsync(string address)
    {
        // Other test projects share the cores, so an answer may be slow without being wrong.
        Assertions.SetDefaultExpectTimeout(60_000);
        IPlaywright playwright = await Playwright.CreateAsync();
        IBrowser chromium = await playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = Executable ?? "chromium",
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--disable-sync",
                ],
            }
        );
        var browser = new Browser(playwright, chromium, await chromium.NewPageAsync());
        browser.Page.Console += (_, message) =>
            browser.Faults.AddRange(message.Type is "error" or "warning" ? [message.Text] : []);
        browser.Page.PageError += (_, error) => browser.Faults.Add(error);
        browser.Page.Request += (_, request) =>
            browser.Faults.AddRange(request.Url.Contains(address, StringComparison.Ordinal) ? [] : [request.Url]);
        await browser.Page.GotoAsync(address);
        return browser;
    }

    public async ValueTask DisposeAsync()
    {
        await chromium.DisposeAsync();
        playwright.Dispose();
    }
}
