using System.CommandLine;
using Closeout.Auctions;
using Closeout.Files.Input;
using Closeout.Files.ModelFiles;
using Closeout.Files.Shards;
using Closeout.Models;
using Closeout.Plans;
using Closeout.Replays;
using Closeout.Reports;
using Closeout.Reports.Figures;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Cli.Commands;

internal sealed class ReportCommand : Verb
{
    private readonly ModelOptions model;
    private readonly Option<string> size;
    private readonly Option<bool> plan;
    private readonly Option<bool> replay;
    private readonly ReplayOptions windows;
    private readonly BidOptions bids;
    private readonly Option<string> output;

    public ReportCommand()
        : base(
            "report",
            "Write one HTML file, with charts, for a default, a sweep or a replay.",
            "closeout report model.json --out report.html"
        )
    {
        model = new ModelOptions(this, "The model file, or a folder of a sweep's shards.");
        size = this.AddText("--size", "K", "Report on a sweep of up to K defaulters, and not on the model's default.");
        plan = this.AddFlag("--plan", "Report on a sweep in which each default has its close-out plan.");
        replay = this.AddFlag("--replay", "Report on the close-out replayed through the model's history.");
        windows = new ReplayOptions(this);
        bids = new BidOptions(this);
        output = this.AddText("--out", "FILE.html", "The file to write, or - for standard output.", required: true);
    }

    public override void Execute(Invocation call)
    {
        var destination = new Destination(call.Text(output));
        if (!call.Flag(replay) && windows.Given(call) is { } stray)
        {
            throw stray.Fail("this chooses the windows of a replay. Add --replay, or remove it.");
        }

        (string html, ImmutableArray<Warning> warnings) =
            Directory.Exists(model.Path(call)) ? OfShards(call, destination)
            : call.Flag(replay) ? OfReplay(call, destination)
            : OfModel(call, destination);
        destination.Write(call, html);
        call.Streams.Remark([], warnings);
        if (destination.File is string path)
        {
            call.Streams.Say("done", $"wrote {path}.");
        }
    }

    private (string, ImmutableArray<Warning>) OfShards(Invocation call, Destination destination)
    {
        if (call.Text(size) is not null || call.Flag(plan) || call.Flag(replay) || model.ChangesResult(call) || bids.Given(call))
        {
            throw new Place(model.Path(call)).Fail("shards hold finished results, which no option can change. Give only --out.");
        }

        destination.Check(ShardMerger.Files(model.Path(call)));
        MergedShards merged = ShardMerger.Merge(model.Path(call));
        var provenance = new Provenance(Release, merged.Inputs, []);
        return merged.Plans is { } plans
            ? (HtmlReport.Of(plans, provenance), plans.Warnings)
            : (HtmlReport.Of(merged.Strategies!, provenance), merged.Strategies!.Warnings);
    }

    private (string, ImmutableArray<Warning>) OfReplay(Invocation call, Destination destination)
    {
        if (call.Text(size) is not null || call.Flag(plan) || bids.Given(call))
        {
            throw replay.Fail("a replay follows the plan of one default. Remove this, or the options for a sweep and for bids.");
        }

        (ResolutionOptions options, ReplaySettings settings) = (model.Options(call), windows.Settings(call));
        ModelFile file = model.Read(call, hash: true, replays: true);
        destination.Check(file.Inputs.Select(input => input.Path));
        ReplayResult result = file.Run(options, desk => desk.Replay(settings, call.Cancellation), call.Cancellation);
        return (HtmlReport.Of(result, file.Model.Plan, Provenance.Of(Release, file)), result.Warnings);
    }

    private (string, ImmutableArray<Warning>) OfModel(Invocation call, Destination destination)
    {
        ResolutionOptions options = model.Options(call);
        int? most = (int?)call.Whole(size, 1, SweepCommand.MaxSize) ?? (call.Flag(plan) ? 1 : null);
        if (most is not null && bids.Given(call))
        {
            Option sweeps = call.Text(size) is null ? plan : size;
            throw sweeps.Fail("a sweep has no one auction to take bids. Remove this, or the options for bids.");
        }

        ModelFile file = bids.Read(call, model.Read(call, needsDefaulters: most is null, hash: true));
        destination.Check(file.Inputs.Select(input => input.Path));
        var provenance = Provenance.Of(Release, file);
        if (most is int defaulters)
        {
            if (call.Flag(plan))
            {
                PlanSweep plans = file.Run(options, desk => desk.SweepPlans(defaulters, call.Cancellation), call.Cancellation);
                return (HtmlReport.Of(plans, provenance), plans.Warnings);
            }

            call.Streams.Remark(file.CanPlan ? [SweepCommand.ToPlans] : [], []);
            SweepResult result = file.Run(options, desk => desk.Sweep(defaulters, call.Cancellation), call.Cancellation);
            return (HtmlReport.Of(result, provenance), result.Warnings);
        }

        AuctionResult? Drill(Desk desk) =>
            bids.Given(call) ? desk.Auction(bids.Strategy(call), bids.Bids, call.Cancellation) : null;
        Analysis analysis = file.Run(options, desk => Analysis.Of(desk, call.Cancellation, Drill(desk)), call.Cancellation);
        return (HtmlReport.Of(analysis, provenance), analysis.Warnings);
    }
}
