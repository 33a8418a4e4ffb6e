using System.CommandLine;
using System.Globalization;
using Closeout.Files.ModelFiles;
using Closeout.Files.Shards;
using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Cli.Commands;

internal sealed class SweepCommand : Verb
{
    /// <summary>No model has more members than this.</summary>
    public const int MaxSize = 10_000;

    /// <summary>It is a note, since shards must give the same result, and do not hold the market.</summary>
    public const string ToPlans =
        "These cases follow the strategies, as if there were no screen. This model has volumes: to give each default its plan, "
        + "add --plan.";

    private readonly ModelOptions model;
    private readonly OutputOptions output;
    private readonly Option<string> size;
    private readonly Option<bool> plan;
    private readonly Option<string> shard;

    public SweepCommand()
        : base(
            "sweep",
            "Resolve the default of each member, each pair and so on, the worst first.",
            "closeout sweep model.json --size 2 --market-only"
        )
    {
        model = new ModelOptions(this);
        size = this.AddText("--size", "K", "The most members that default together. Default: 1.");
        plan = this.AddFlag("--plan", "Give each default its close-out plan, and the add-on and days that it needs.");
        shard = this.AddText(
            "--shard",
            "I/N",
            "Do only part I of N, counting from 0, into the folder --out. It resumes if stopped."
        );
        output = new OutputOptions(this, "Write to this file, whole or not at all. With --shard, a folder.");
    }

    public override void Execute(Invocation call)
    {
        ResolutionOptions options = model.Options(call);
        int most = (int)(call.Whole(size, 1, MaxSize) ?? 1);
        (int Index, int Count)? part = Part(call);
        ModelFile file = model.Read(call, needsDefaulters: false, hash: part is not null);
        if (part is not var (index, count))
        {
            output.Check(call, file.Inputs.Select(input => input.Path));
            Answer Sweep(Desk desk) =>
                call.Flag(plan)
                    ? Answer.Of(desk.SweepPlans(most, call.Cancellation))
                    : Answer.Of(desk.Sweep(most, call.Cancellation));
            output.Write(call, file.Run(options, Sweep, call.Cancellation));
            call.Streams.Remark(file.CanPlan && !call.Flag(plan) ? [ToPlans] : [], []);
            return;
        }

        var request = new ShardRequest(most, call.Flag(plan), index, count, output.Target(call)!, file.Inputs, Release);
        ShardRunner.MakeFolder(request);
        ShardDone done = file.Run(options, desk => ShardRunner.Run(desk, request, call.Cancellation), call.Cancellation);
        call.Streams.Say(
            "done",
            $"{done.Path} holds {Words.Count(done.Cases, "case")}"
                + (done.Resumed > 0 ? $"; resumed with {Words.Count(done.Resumed)} already done." : ".")
        );
    }

    private (int Index, int Count)? Part(Invocation call)
    {
        if (call.Text(shard) is not string text)
        {
            return null;
        }

        int[] numbers = Array.ConvertAll(text.Split('/'), each =>
            int.TryParse(each, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : -1
        );
        if (numbers is not [>= 0 and int index, <= Shard.MaxCount and int count] || index >= count)
        {
            throw shard.Fail($"expected I/N, with I from 0 to N - 1, such as 0/8, but found {Words.Quote(text)}.");
        }

        if (string.IsNullOrWhiteSpace(new Destination(output.Target(call)).File))
        {
            throw shard.Fail("a shard goes into a folder. Add --out FOLDER.");
        }

        return (index, count);
    }
}

internal sealed class MergeCommand : Verb
{
    private readonly Argument<string> folder;
    private readonly OutputOptions output;

    public MergeCommand()
        : base(
            "merge",
            "Put a sweep's shards together, giving exactly the unsharded result.",
            "closeout merge shards --format csv --out sweep.csv"
        ) => (folder, output) = (this.AddPath("FOLDER", "The folder that holds every shard."), new OutputOptions(this));

    public override void Execute(Invocation call)
    {
        string path = call.Parsed.GetRequiredValue(folder);
        output.Check(call, ShardMerger.Files(path));
        MergedShards merged = ShardMerger.Merge(path);
        output.Write(call, merged.Plans is null ? Answer.Of(merged.Strategies!) : Answer.Of(merged.Plans));
    }
}
