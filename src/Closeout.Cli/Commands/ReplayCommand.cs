using System.CommandLine;
using System.Globalization;
using Closeout.Models;

namespace Closeout.Cli.Commands;

internal sealed class ReplayCommand : ModelCommand
{
    private readonly ReplayOptions windows;
    private readonly PlanOptions plan;

    public ReplayCommand()
        : base(
            "replay",
            "Close out today's book through each past window, and count the breaches.",
            "closeout replay model.json --from 2020-02-01 --to 2020-04-30 --window all"
        )
    {
        windows = new ReplayOptions(this);
        plan = new PlanOptions(this, "The days of trading");
    }

    protected override ReplaySettings Replay(Invocation call) => windows.Settings(call);

    protected override Model Adjust(Invocation call, Model model) => plan.Apply(call, model);

    protected override Answer Calculate(Invocation call, Desk desk)
    {
        PlanSettings given = desk.Model.Plan;
        return Answer.Of(desk.Replay(Replay(call), call.Cancellation), given with { Days = given.DaysLeft ?? given.Days });
    }
}

/// <summary>The options that choose a replay's windows.</summary>
internal sealed class ReplayOptions(Command command)
{
    private static readonly ReplaySettings Usual = new();

    private readonly Option<string> from = command.AddText("--from", "DATE", "A replay's first start date. Default: earliest.");
    private readonly Option<string> to = command.AddText("--to", "DATE", "Its last start date. Default: latest.");
    private readonly Option<string> window = command.AddText(
        "--window",
        "N|all",
        $"The daily changes behind each start's law, or all for the model's own law. Default: {Usual.Window}."
    );

    /// <summary>The first of these options that was given, if any was.</summary>
    public Option? Given(Invocation call) => Array.Find([from, to, window], option => call.Text(option) is not null);

    public ReplaySettings Settings(Invocation call) =>
        new()
        {
            From = Date(call, from),
            To = Date(call, to),
            Window = call.Text(window) switch
            {
                null => Usual.Window,
                "all" => null,
                var text when int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int changes) => changes,
                var text => throw window.Fail(
                    $"expected a number of daily changes, such as {Usual.Window}, or 'all', but found {Words.Quote(text)}."
                ),
            },
        };

    private static DateOnly? Date(Invocation call, Option<string> option) =>
        call.Text(option) is not string text ? null
        : DateOnly.TryParseExact(text, "O", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateOnly date) ? date
        : throw option.Fail($"expected a date as year-month-day, such as 2020-03-09, but found {Words.Quote(text)}.");
}
