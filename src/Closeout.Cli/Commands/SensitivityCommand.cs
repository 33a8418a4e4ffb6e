using System.CommandLine;
using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Cli.Commands;

internal sealed class SensitivityCommand : ModelCommand
{
    private readonly Option<string> vary;
    private readonly Option<string> from;
    private readonly Option<string> to;
    private readonly Option<string> steps;

    public SensitivityCommand()
        : base(
            "sensitivity",
            "Vary one assumption, and show where the best strategy changes.",
            "closeout sensitivity model.json --vary depth --from 0.25 --to 4 --rank-by all-in"
        )
    {
        vary = this.AddText(
            "--vary",
            "WHAT",
            "volatility or depth, as a factor on the model's; default-probability or correlation, as a value.",
            required: true
        );
        from = this.AddText("--from", "X", "The lowest value.", required: true);
        to = this.AddText("--to", "X", "The highest value.", required: true);
        steps = this.AddText("--steps", "N", "How many evenly spaced values to try. Default: 9.");
    }

    protected override Answer Calculate(Invocation call, Desk desk)
    {
        Dictionary<string, Assumption> choices = Enum.GetValues<Assumption>().ToDictionary(each => each.Key());
        if (!choices.TryGetValue(call.Text(vary)!, out Assumption assumption))
        {
            throw vary.Fail($"{Words.Quote(call.Text(vary))} cannot be varied. {Words.Suggest(call.Text(vary), choices.Keys)}");
        }

        (double low, double high, int count) = (
            call.Number(from)!.Value,
            call.Number(to)!.Value,
            (int)(call.Whole(steps, 2, 1000) ?? 9)
        );
        if (high <= low)
        {
            throw to.Fail("this must be above --from.");
        }

        foreach ((Option<string> end, double value) in new[] { (from, low), (to, high) })
        {
            if (Resolver.Validate(desk.Model.With(assumption, value)) is [var problem, ..])
            {
                throw end.Fail(problem.Message);
            }
        }

        double[] values =
        [
            .. Enumerable.Range(0, count).Select(k => k == count - 1 ? high : low + ((high - low) * k / (count - 1))),
        ];
        return Answer.Of(desk.Sensitivity(assumption, values, call.Cancellation));
    }
}
