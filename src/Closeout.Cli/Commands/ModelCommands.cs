using System.CommandLine;
using Closeout.Cli.Terminal;
using Closeout.Files.ModelFiles;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Stress;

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
        ModelFile file = model.Read(call);
        output.Check(call, file.Inputs.Select(input => input.Path));
        (Document document, Func<bool, Page> page) = Calculate(call, file, options);
        output.Write(call, document, page);
    }

    /// <summary>The result for files, and for the terminal with or without its details.</summary>
    protected abstract (Document Document, Func<bool, Page> Page) Calculate(
        Invocation call,
        ModelFile file,
        ResolutionOptions options
    );
}

internal sealed class RunCommand()
    : ModelCommand(
        "run",
        "Rank the ways to resolve a default, with who pays what.",
        "closeout run model.json --rank-by all-in --details"
    )
{
    protected override (Document, Func<bool, Page>) Calculate(Invocation call, ModelFile file, ResolutionOptions options)
    {
        Resolution result = file.Resolve(options, call.Cancellation);
        return (ResolutionSheets.Document(result), details => ResolutionPage.Of(result, details));
    }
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

    protected override (Document, Func<bool, Page>) Calculate(Invocation call, ModelFile file, ResolutionOptions options)
    {
        BestMix mix = file.Run(model =>
            MixOptimizer.Optimize(
                call.Flag(anyMove) ? MixOptimizer.WithEveryType(model, options) : model,
                options,
                call.Cancellation
            )
        );
        mix = mix with { Resolution = file.WithWarnings(mix.Resolution) };
        return (StressDocuments.Of(mix), details => StressPages.Of(mix, details));
    }
}

internal sealed class WaterfallCommand : ModelCommand
{
    private readonly Option<string> strategy;
    private readonly StressOption stress;

    public WaterfallCommand()
        : base(
            "waterfall",
            "Run the close-out loss through margin, fund, capital and assessments.",
            "closeout waterfall model.json --strategy liquidate --stress-level 0.9999"
        ) =>
        (strategy, stress) = (
            this.AddText("--strategy", "NAME", "The strategy whose cost counts. Default: the cheapest."),
            new StressOption(this)
        );

    protected override (Document, Func<bool, Page>) Calculate(Invocation call, ModelFile file, ResolutionOptions options)
    {
        WaterfallResult result = file.Run(model =>
            Waterfall.Run(stress.Apply(call, model), call.Text(strategy), options, call.Cancellation)
        );
        result = result with { Resolution = file.WithWarnings(result.Resolution) };
        return (StressDocuments.Of(result), details => StressPages.Of(result, details));
    }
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

    protected override (Document, Func<bool, Page>) Calculate(Invocation call, ModelFile file, ResolutionOptions options)
    {
        ReverseStressResult result = file.Run(model => ReverseStress.Run(stress.Apply(call, model), options, call.Cancellation));
        result = result with { Warnings = [.. file.Warnings, .. result.Warnings] };
        return (StressDocuments.Of(result), details => StressPages.Of(result, details));
    }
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
        call.Number(level) is not double value ? model
        : value is >= 1e-9 and <= 1 - 1e-9
            ? model with
            {
                Waterfall = model.Waterfall with { StressLevel = value, PriceMoves = [] },
            }
        : throw level.Fail($"expected a fraction strictly between 0 and 1, such as 0.999, but found {Words.Number(value)}.");
}
