using System.CommandLine;
using Closeout.Models;

namespace Closeout.Cli.Commands;

internal sealed class PlanCommand : ModelCommand
{
    private readonly Option<string> days;
    private readonly Option<string> participation;
    private readonly StressOption stress;

    public PlanCommand()
        : base("plan", "Say what to trade each day, what to auction, and what it will cost.", "closeout plan model.json --days 5")
    {
        days = this.AddText("--days", "N", "The days of trading that remain, in place of the model's.");
        participation = this.AddText("--participation", "SHARE", "The largest share of a day's volume, in place of the model's.");
        stress = new StressOption(this);
    }

    protected override Model Adjust(Invocation call, Model model)
    {
        PlanSettings plan = model.Plan with
        {
            DaysLeft = (int?)call.Whole(days, "plan.days"),
            Participation = call.Number(participation, "plan.participation") ?? model.Plan.Participation,
        };
        return stress.Apply(call, plan == model.Plan ? model : model with { Plan = plan });
    }

    protected override Answer Calculate(Invocation call, Desk desk) => Answer.Of(desk.Plan(call.Cancellation));
}
