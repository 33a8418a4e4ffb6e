using System.CommandLine;
using System.Globalization;
using Closeout.Cli.Terminal;
using Closeout.Files.ModelFiles;
using Closeout.Files.Output;
using Closeout.Files.Shards;
using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Cli.Commands;

internal sealed class SweepCommand : Verb
{
    private readonly ModelOptions model;
    private readonly OutputOptions output;
    private readonly Option<string> size;
    private readonly Option<string> shard;

    public SweepCommand()
        : base(
            "sweep",
            "Resolve the default of each member, each pair and so on, the dearest first.",
            "closeout sweep model.json --size 2 --market-only"
        )
    {
        model = new ModelOptions(this);
        size = this.AddText("--size", "K", "The most members that default together.", required: true);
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
        int most = (int)call.Whole(size, 1, Limits.Participants)!.Value;
        (int Index, int Count)? part = Part(call);
        ModelFile file = model.Read(call, needsDefaulters: false, hash: part is not null);
        if (part is null)
        {
            output.Check(call, file.Inputs.Select(input => input.Path));
        }

        Sweep sweep = file.Run(each => new Sweep(each, most, options, call.Cancellation));
        SweepHeader header = file.WithWarnings(sweep.Header);
        if (part is not var (index, count))
        {
            var result = new SweepResult(header, sweep.All());
            output.Write(call, StressDocuments.Of(result), details => StressPages.Of(result, details));
            return;
        }

        var own = Shard.Of(index, count, header, file.Inputs, Release);
        int resumed = ShardRunner.Run(sweep, own, output.Target(call)!);
        call.Streams.Say(
            "done",
            $"{Path.Combine(output.Target(call)!, own.FileName)} holds {Words.Count(own.CaseCount, "case")}"
                + (resumed > 0 ? $"; resumed with {Words.Count(resumed)} already done." : ".")
        );
    }

    private (int Index, int Count)? Part(Invocation call)
    {
        if (call.Text(shard) is not string text)
        {
            return null;
        }

        int[] numbers = Array.ConvertAll(
            text.Split('/'),
            each => int.TryParse(each, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : -1
        );
        return numbers is not [>= 0 and int index, <= Shard.MaxCount and int count] || index >= count
                ? throw shard.Fail($"expected I/N, with I from 0 to N - 1, such as 0/8, but found {Words.Quote(text)}.")
            : string.IsNullOrEmpty(output.Target(call)) ? throw shard.Fail("a shard goes into a folder. Add --out FOLDER.")
            : (index, count);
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
        SweepResult result = ShardMerger.Merge(path).Result;
        output.Write(call, StressDocuments.Of(result), details => StressPages.Of(result, details));
    }
}
