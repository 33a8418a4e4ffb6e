using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using Closeout.Cli.Commands;
using Closeout.Cli.Terminal;
using Closeout.Files.Input;

namespace Closeout.Cli;

/// <summary>The command line: it parses, runs one command, and turns every failure into a message and an exit code.</summary>
internal static class App
{
    public const int Success = 0;
    public const int Failure = 1;
    public const int BadInput = 2;

    public static Verb[] Verbs() =>
        [
            new RunCommand(),
            new InitCommand(),
            new CheckCommand(),
            new OptimizeCommand(),
            new AuctionCommand(),
            new WaterfallCommand(),
            new SweepCommand(),
            new MergeCommand(),
            new SensitivityCommand(),
            new ReverseCommand(),
            new ReportCommand(),
            new ServeCommand(),
            new SchemaCommand(),
        ];

    public static int Run(string[] arguments, Streams streams, CancellationToken cancellation)
    {
        try
        {
            return Dispatch(arguments, streams, cancellation);
        }
        catch (InputException failure)
        {
            foreach (InputError error in failure.Errors)
            {
                streams.Say("error", error.ToString());
            }

            return BadInput;
        }
        catch (OperationCanceledException)
        {
            return Stopped(streams);
        }
        catch (Exception failure)
        {
            streams.Say(
                "error",
                failure switch
                {
                    OutOfMemoryException =>
                        "there is not enough memory for this model. Use fewer threads, strategies or participants.",
                    IOException or UnauthorizedAccessException or ArithmeticException => failure.Message,
                    _ => $"an internal fault ({failure.GetType().Name}: {failure.Message}). Please report it, with the model.",
                }
            );
            return Failure;
        }
    }

    public static int Stopped(Streams streams)
    {
        streams.Say("stopped", "no result was written.");
        return Failure;
    }

    private static int Dispatch(string[] arguments, Streams streams, CancellationToken cancellation)
    {
        var root = new Command(
            "closeout",
            "What each way to resolve a clearing member's default costs, who pays, and which is cheapest."
        )
        {
            new HelpOption { Action = new HelpWithExample() },
            new VersionOption(),
        };
        foreach (Verb verb in Verbs())
        {
            root.Add(verb);
        }

        // A member's name may start with @, so response files are off.
        ParseResult parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        Command chosen = parsed.CommandResult.Command;
        if (parsed.Action is HelpWithExample || (parsed.Errors.Count == 0 && chosen is not Verb && parsed.Action is not null))
        {
            using var text = new StringWriter();
            parsed.Invoke(new InvocationConfiguration { Output = text });
            streams.Write(text.ToString());
            return Success;
        }

        if (parsed.Errors.Count > 0 || chosen is not Verb command)
        {
            foreach (ParseError error in parsed.Errors)
            {
                streams.Say("error", error.Message);
            }

            streams.Say(
                "usage",
                chosen is Verb known
                    ? $"see 'closeout {known.Name} --help'."
                    : $"closeout {string.Join('|', root.Subcommands.Select(each => each.Name))}; see 'closeout --help'."
            );
            return BadInput;
        }

        command.Execute(new Invocation(parsed, streams, cancellation));
        streams.EndProgress();
        return Success;
    }

    private sealed class HelpWithExample : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            new HelpAction { MaxWidth = Page.Width }.Invoke(parseResult);
            string example = (parseResult.CommandResult.Command as Verb)?.Example ?? "closeout init\n  closeout run model.json";
            parseResult.InvocationConfiguration.Output.WriteLine($"Example:\n  {example}");
            return Success;
        }
    }
}
