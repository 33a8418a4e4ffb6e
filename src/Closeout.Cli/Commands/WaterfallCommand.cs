using System.CommandLine;
using Closeout.Files.ModelFiles;
using Closeout.Models;
using Closeout.Stress;

namespace Closeout.Cli.Commands;

internal sealed class WaterfallCommand : ModelCommand
{
    private readonly Option<string> strategy;
    private readonly StressOption stress;
    private readonly LetterOption notices;

    public WaterfallCommand()
        : base(
            "waterfall",
            "Run the close-out loss through margin, fund, capital and assessments.",
            "closeout waterfall model.json --strategy liquidate --stress-level 0.9999"
        )
    {
        strategy = this.AddText("--strategy", "NAME", "The strategy whose cash counts, or 'plan'. Default: the cheapest.");
        stress = new StressOption(this);
        notices = new(this, "--notices", "Once fills have left the book flat, a new folder for each member's final notice.");
    }

    protected override ModelFile ReadMore(Invocation call, ModelFile file)
    {
        notices.Check(call, file, OutputFile(call));
        return file;
    }

    protected override Model Adjust(Invocation call, Model model) => stress.Apply(call, model);

    protected override Answer Calculate(Invocation call, Desk desk)
    {
        WaterfallResult result = desk.Waterfall(call.Text(strategy), call.Cancellation);
        if (!notices.IsGiven(call))
        {
            return Answer.Of(result);
        }

        if (!result.IsFinal)
        {
            throw notices.Fail(
                "some of the book is still held, so this loss is not final. Add the last fills, "
                    + "or clear an auction of the rest with 'closeout auction', --bids and --notices."
            );
        }

        return Answer.Of(result) with { WriteMore = () => notices.Write(call, result, desk.Model) };
    }
}
