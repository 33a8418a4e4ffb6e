using System.CommandLine;
using Closeout.Files.ModelFiles;
using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Cli.Commands;

/// <summary>A command that reads a model, calculates, and writes one result.</summary>
internal abstract class ModelCommand : Verb
{
    private readonly ModelOptions model;
    private readonly OutputOptions output;

    protected ModelCommand(string name, string description, string example)
        : base(name, description, example) => (model, output) = (new ModelOptions(this), new OutputOptions(this));

    public sealed override void Execute(Invocation call)
    {
        ResolutionOptions options = model.Options(call);
        ModelFile file = ReadMore(call, model.Read(call, replays: Replay(call) is not null));
        output.Check(call, file.Inputs.Select(input => input.Path));
        output.Write(call, file.Run(given => Calculate(call, file.Prepare(Adjust(call, given), options, call.Cancellation))));
    }

    /// <summary>Null for standard output.</summary>
    protected string? OutputFile(Invocation call) => new Destination(output.Target(call)).File;

    /// <summary>Null unless the command replays the model's history.</summary>
    protected virtual ReplaySettings? Replay(Invocation call) => null;

    /// <summary>Reads any file that the command takes beside the model.</summary>
    protected virtual ModelFile ReadMore(Invocation call, ModelFile file) => file;

    /// <summary>The model as the command's own options change it.</summary>
    protected virtual Model Adjust(Invocation call, Model model) => model;

    protected abstract Answer Calculate(Invocation call, Desk desk);
}

internal sealed class RunCommand()
    : ModelCommand(
        "run",
        "Say how to resolve a default: its plan, its strategies, and who pays what.",
        "closeout run model.json --rank-by all-in --details"
    )
{
    protected override Answer Calculate(Invocation call, Desk desk) =>
        Answer.Of(desk.Resolve(call.Cancellation), () => desk.RecommendedWaterfall(call.Cancellation));
}

internal sealed class OptimizeCommand : ModelCommand
{
    private readonly Option<bool> anyMove;

    public OptimizeCommand()
        : base(
            "optimize",
            "Find the cheapest mix of the model's strategies, ready to paste.",
            "closeout optimize model.json --rank-by all-in"
        ) => anyMove = this.AddFlag("--all-types", "Also mix in each type on each exchange, whether or not the model lists it.");

    protected override Answer Calculate(Invocation call, Desk desk) =>
        Answer.Of(desk.Optimize(call.Flag(anyMove), call.Cancellation));
}

internal sealed class ReverseCommand : ModelCommand
{
    private readonly StressOption stress;

    public ReverseCommand()
        : base(
            "reverse",
            "Find the least shock, loss of depth and defaulters that exhaust the resources.",
            "closeout reverse model.json --market-only"
        ) => stress = new StressOption(this);

    protected override Model Adjust(Invocation call, Model model) => stress.Apply(call, model);

    protected override Answer Calculate(Invocation call, Desk desk) => Answer.Of(desk.Reverse(call.Cancellation));
}

/// <summary>The quantile of the stress, in place of the model's.</summary>
internal sealed class StressOption(Command command)
{
    private readonly Option<string> level = command.AddText(
        "--stress-level",
        "LEVEL",
        "The quantile of the book's loss that is the stress, in place of the model's."
    );

    public Model Apply(Invocation call, Model model) =>
        call.Number(level, "waterfall.stressLevel") is double value
            ? model with
            {
                Waterfall = model.Waterfall with { StressLevel = value, PriceMoves = [], Scenarios = [] },
            }
            : model;
}
