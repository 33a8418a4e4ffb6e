using System.Text;
using System.Text.Json.Nodes;
using Closeout.Cli.Terminal;

namespace Closeout.Cli.Tests;

/// <summary>One call of the command line, in process.</summary>
internal sealed record Call(int Exit, string Output, string Error)
{
    public static string First { get; } = Example("first.json");

    public JsonNode Json => Exit == 0 ? JsonNode.Parse(Output)! : throw new InvalidOperationException(Error);

    /// <summary>The output with its lines joined, for sentences that wrap.</summary>
    public string Prose => Output.Replace('\n', ' ');

    public static string Example(string name) => Repository.Path($"examples/{name}");

    public static Call Of(params string[] arguments) => Of(arguments, CancellationToken.None);

    public static Call Of(string[] arguments, CancellationToken cancellation)
    {
        using MemoryStream output = new(),
            error = new();
        int exit = App.Run(arguments, new Streams(output, error, outputIsTerminal: false, errorIsTerminal: false), cancellation);
        return new Call(exit, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(error.ToArray()));
    }

    public void Refused(string message)
    {
        Assert.Equal((2, ""), (Exit, Output));
        Assert.Contains(message, Error, StringComparison.Ordinal);
    }
}
