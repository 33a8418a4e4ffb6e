using System.CommandLine;
using System.Text;
using Closeout.Files.Input;
using Closeout.Files.ModelFiles;
using Closeout.Files.Output;
using Closeout.Files.Shards;
using Closeout.Models;
using Closeout.Reports;
using Closeout.Reports.Figures;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Cli.Commands;

internal sealed class ReportCommand : Verb
{
    private readonly ModelOptions model;
    private readonly Option<string> size;
    private readonly Option<string> output;

    public ReportCommand()
        : base(
            "report",
            "Write one HTML file, with charts, for a default or for a sweep.",
            "closeout report model.json --out report.html"
        )
    {
        model = new ModelOptions(this, "The model file, or a folder of a sweep's shards.");
        size = this.AddText("--size", "K", "Report on a sweep of up to K defaulters, and not on the model's default.");
        output = this.AddText("--out", "FILE.html", "The file to write, whole or not at all.", required: true);
    }

    public override void Execute(Invocation call)
    {
        string path = call.Text(output)!;
        (string html, ImmutableArray<Warning> warnings) = Directory.Exists(model.Path(call))
            ? OfShards(call, path)
            : OfModel(call, path);
        call.Cancellation.ThrowIfCancellationRequested();
        AtomicFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(html)));
        call.Streams.Remark([], warnings);
        call.Streams.Say("done", $"wrote {path}.");
    }

    private (string, ImmutableArray<Warning>) OfShards(Invocation call, string path)
    {
        if (call.Text(size) is not null || model.ChangesResult(call))
        {
            throw new Place(model.Path(call)).Fail("shards hold finished results, which no option can change. Give only --out.");
        }

        AtomicFile.CheckTarget(path, ShardMerger.Files(model.Path(call)));
        (SweepResult sweep, ImmutableArray<InputRecord> inputs) = ShardMerger.Merge(model.Path(call));
        return (HtmlReport.Of(sweep, new Provenance(Release, inputs, [])), sweep.Warnings);
    }

    private (string, ImmutableArray<Warning>) OfModel(Invocation call, string path)
    {
        ResolutionOptions options = model.Options(call);
        int? most = (int?)call.Whole(size, 1, SweepCommand.MaxSize);
        ModelFile file = model.Read(call, needsDefaulters: most is null, hash: true);
        AtomicFile.CheckTarget(path, file.Inputs.Select(input => input.Path));
        var provenance = new Provenance(Release, file.Inputs, file.Notes);
        if (most is int defaulters)
        {
            SweepResult result = file.Run(options, desk => desk.Sweep(defaulters, call.Cancellation), call.Cancellation);
            return (HtmlReport.Of(result, provenance), result.Warnings);
        }

        Analysis analysis = file.Run(options, desk => Analysis.Of(desk, call.Cancellation), call.Cancellation);
        return (HtmlReport.Of(analysis, provenance), analysis.Warnings);
    }
}
