using System.CommandLine;
using System.Reflection;
using Closeout.Cli.Terminal;

namespace Closeout.Cli.Commands;

/// <summary>One call of a command.</summary>
internal sealed record Invocation(ParseResult Parsed, Streams Streams, CancellationToken Cancellation);

/// <summary>A command, with an example for its help.</summary>
internal abstract class Verb(string name, string description, string example) : Command(name, description)
{
    public static string Release =>
        typeof(Verb).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public string Example => example;

    /// <summary>Does the work, or throws.</summary>
    public abstract void Execute(Invocation call);
}
