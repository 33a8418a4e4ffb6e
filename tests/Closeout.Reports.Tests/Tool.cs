using System.Diagnostics;
using Closeout.Files.ModelFiles;

namespace Closeout.Reports.Tests;

/// <summary>
/// The command as a process, so that a browser sees what a user's would. CLOSEOUT_COMMAND names an installed one, such as the
/// native command; without it, this is the one built with the tests.
/// </summary>
internal static class Tool
{
    private static readonly string Command =
        Environment.GetEnvironmentVariable("CLOSEOUT_COMMAND") ?? Path.Combine(AppContext.BaseDirectory, "closeout");

    /// <summary>Writes a report, and gives its address.</summary>
    public static async Task<string> ReportAsync(ModelFile file, Scratch scratch, params string[] options)
    {
        string path = scratch.Path("report.html");
        using Process process = Start(["report", file.Path, "--out", path, .. options]);
        string messages = await process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0, messages);
        return new Uri(path).AbsoluteUri;
    }

    public static async Task<ServedPage> ServeAsync(ModelFile file)
    {
        Process process = Start(["serve", file.Path, "--no-browser"]);
        Task<string> messages = process.StandardError.ReadToEndAsync();
        string address = await process.StandardOutput.ReadLineAsync() ?? throw new InvalidOperationException(await messages);
        return new ServedPage(process, address);
    }

    private static Process Start(string[] arguments) =>
        Process.Start(new ProcessStartInfo(Command, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
}

/// <summary>A running "closeout serve".</summary>
internal sealed class ServedPage(Process process, string address) : IAsyncDisposable
{
    public string Address => address;

    public async ValueTask DisposeAsync()
    {
        process.Kill();
        await process.WaitForExitAsync();
        process.Dispose();
    }
}
