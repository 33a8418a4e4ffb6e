using System.Diagnostics;

namespace Closeout.Cli.Tests;

/// <summary>The fire drill's page, run as a user would run it.</summary>
public class FireDrillTests
{
    private const string Break = "--- the next block ---";

    [Fact]
    public async Task EachQuotation_IsPrintedByTheCommandsAboveIt()
    {
        using var scratch = new Scratch();
        string[] steps = File.ReadAllText(Repository.Path("docs/fire-drill.md")).Split("```sh\n")[1..];
        static string Block(string text) => text.Split("```")[0];
        string script = $"cp -r \"$EXAMPLES\" examples\n{string.Join($"echo '{Break}'\n", steps.Select(Block))}";
        var start = new ProcessStartInfo("bash", ["-e", scratch.Write("drill.sh", script)])
        {
            WorkingDirectory = scratch.Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["EXAMPLES"] = Repository.Path("examples");
        start.Environment["PATH"] = $"{AppContext.BaseDirectory}{Path.PathSeparator}{start.Environment["PATH"]}";

        using Process shell = Process.Start(start)!;
        Task<string> messages = shell.StandardError.ReadToEndAsync();
        string[] outputs = (await shell.StandardOutput.ReadToEndAsync()).Split(Break);
        await shell.WaitForExitAsync();

        Assert.True(shell.ExitCode == 0, await messages);
        (string Quoted, string Output)[] quotations =
        [
            .. from step in steps.Zip(outputs)
            from text in step.First.Split("```text\n")[1..]
            from paragraph in Block(text).Split("\n\n")
            select (paragraph, step.Second),
        ];
        Assert.NotEmpty(quotations);
        Assert.All(quotations, each => Assert.Contains(each.Quoted, each.Output, StringComparison.Ordinal));
    }
}
