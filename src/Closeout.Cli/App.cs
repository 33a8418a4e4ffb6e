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
            new PlanCommand(),
            new AuctionCommand(),
            new WaterfallCommand(),
            new SweepCommand(),
            new MergeCommand(),
            new SensitivityCommand(),
            new ReverseCommand(),
            new ReplayCommand(),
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
                streams.Say(error);
            }

            return BadInput;
        }
        catch (OperationCanceledException)
        {
            return Stopped(streams);
        }
        catch (Exception failure)
        {
            return Failed(failure, streams);
        }
    }

    public static int Failed(Exception failure, Streams streams)
    {
        streams.Say(
            "error",
            failure switch
            {
                // The runtime wraps it when there is no room to start a thread, or to set up a type.
                _ when failure.GetBaseException() is OutOfMemoryException =>
                    "there is not enough memory. Allow more, or use fewer threads, scenarios, assets, participants or cases.",
                IOException or UnauthorizedAccessException or ArithmeticException => failure.Message,
                _ => $"an internal fault ({failure.GetType().Name}: {failure.Message}). Please report it, with the model.",
            }
        );
        return Failure;
    }

    public static int Stopped(Streams streams)
    {
        streams.Say("stopped", "no result was written.");
        return Failure;
    }

    private static int Dispatch(string[] arguments, Streams streams, CancellationToken cancellation)
    {
        var version = new VersionOption();
        var root = new Command(
            "closeout",
            "What each way to resolve a clearing member's default costs, who pays, and which is cheapest."
        )
        {
            new HelpOption { Action = new HelpWithExample() },
            version,
            new SaveCommand(),
        };
        foreach (Verb verb in Verbs())
        {
            root.Add(verb);
        }

        ParseResult parsed = Parse(root, arguments);
        Command chosen = parsed.CommandResult.Command;
        if (parsed.Action is HelpWithExample || parsed.Action == version.Action)
        {
            using var text = new StringWriter();
            parsed.Invoke(new InvocationConfiguration { Output = text });
            streams.Write(text.ToString());
            return Success;
        }

        RefuseOptionsAsValues(parsed);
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
                    : $"closeout {string.Join('|', Verbs().Select(each => each.Name))}; see 'closeout --help'."
            );
            return BadInput;
        }

        command.Execute(new Invocation(parsed, streams, cancellation));
        streams.EndProgress();

        // The result is written, but only the exit code is left to say that something was wrong with it.
        return streams.LostWarning ? Failure : Success;
    }

    /// <summary>A list takes every word up to the next option. If that leaves no model, its last word may be the model.</summary>
    private static ParseResult Parse(Command root, string[] arguments)
    {
        // A member's name may start with @, so response files are off.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null };
        ParseResult parsed = root.Parse(arguments, configuration);
        if (!parsed.Errors.Any(error => error.SymbolResult is ArgumentResult { Tokens.Count: 0, Parent: CommandResult }))
        {
            return parsed;
        }

        foreach (OptionResult list in parsed.CommandResult.Children.OfType<OptionResult>().Where(each => each.Tokens.Count > 1))
        {
            string last = list.Tokens[^1].Value;
            int at = Array.LastIndexOf(arguments, last);
            if (at > 0 && (Path.Exists(last) || Path.GetExtension(last).Equals(".json", StringComparison.OrdinalIgnoreCase)))
            {
                return root.Parse([arguments[0], last, .. arguments[1..at], .. arguments[(at + 1)..]], configuration);
            }
        }

        return parsed;
    }

    /// <summary>The parser takes whatever follows an option for its value, even another option.</summary>
    private static void RefuseOptionsAsValues(ParseResult parsed)
    {
        foreach (OptionResult given in parsed.CommandResult.Children.OfType<OptionResult>())
        {
            if (given.Tokens is [{ Value: ['-', '-', ..] or "-h" or "-?" } first, ..])
            {
                throw given.Option.Fail($"expected {given.Option.HelpName} after it, but found the option '{first.Value}'.");
            }
        }
    }

    /// <summary>The parser's own help, at the width of our tables, and then an example.</summary>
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
