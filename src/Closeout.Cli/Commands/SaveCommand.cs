using System.CommandLine;

namespace Closeout.Cli.Commands;

/// <summary>Lets the Python package write a file as --out does: whole, through links, and with its rights.</summary>
internal sealed class SaveCommand : Verb
{
    private readonly Argument<string> draft = new("draft");
    private readonly Option<string> target = new("--out") { Required = true };

    public SaveCommand()
        : base("save", "Write a finished draft to its place.", "closeout save draft.html --out report.html")
    {
        Hidden = true;
        Add(draft);
        Add(target);
    }

    public override void Execute(Invocation call)
    {
        byte[] bytes = File.ReadAllBytes(call.Parsed.GetRequiredValue(draft));
        var destination = new Destination(call.Parsed.GetRequiredValue(target));
        destination.Check([]);
        destination.Write(call, stream => stream.Write(bytes));
    }
}
