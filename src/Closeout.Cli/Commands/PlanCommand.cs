using System.CommandLine;
using Closeout.Models;

namespace Closeout.Cli.Commands;

internal sealed class PlanCommand : ModelCommand
{
    private readonly PlanOptions plan;

    public PlanCommand()
        : base("plan", "Say what to trade each day, what to auction, and what it will cost.", "closeout plan model.json --days 5")
    {
        plan = new PlanOptions(this, "The days of trading that remain");
    }

    protected override Model Adjust(Invocation call, Model model) => plan.Apply(call, model);

    protected override Answer Calculate(Invocation call, Desk desk) => Answer.Of(desk.Plan(call.Cancellation));
}

/// <summary>The options that replace a plan's settings, and its stress.</summary>
internal sealed class PlanOptions(Command command, string meaningOfDays)
{
    private readonly Option<string> days = command.AddText("--days", "N", $"{meaningOfDays}, in place of the model's.");
    private readonly Option<string> participation = command.AddText(
        "--participation",
        "SHARE",
        "The largest share of a day's volume, in place of the model's."
    );

    private readonly StressOption stress = new(command);

    public Model Apply(Invocation call, Model model)
    {
        PlanSettings plan = model.Plan with
        {
            DaysLeft = (int?)call.Whole(days, "plan.days"),
            Participation = call.Number(participation, "plan.participation") ?? model.Plan.Participation,
        };
        return stress.Apply(call, plan == model.Plan ? model : model with { Plan = plan });
    }
}
