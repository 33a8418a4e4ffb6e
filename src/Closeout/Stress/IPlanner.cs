using Closeout.Equilibria;
using Closeout.Models;
using Closeout.Pricing;
using Closeout.Strategies;

namespace Closeout.Stress;

/// <summary>Makes a close-out for each default, which a sweep then takes in place of the model's strategies.</summary>
internal interface IPlanner
{
    const string PlanName = "plan";

    /// <summary>What holds whoever defaults.</summary>
    List<Warning> Warnings();

    /// <summary>One default's plan, priced on one thread.</summary>
    (PricedDefault Priced, PlanFigures Figures, WarningCode[] Warnings) Plan(DefaultCase @default);
}

/// <summary>The objective of a plan, in its parts: see docs/plan.md.</summary>
/// <param name="TradingCost">What the trades cost on the screen.</param>
/// <param name="Risk">k·√v, or ϱ·v/2.</param>
/// <param name="BiddersCost">What holding the package costs its bidders.</param>
/// <param name="PackageSpread">Half the spread on the package.</param>
internal readonly record struct PlanObjective(double TradingCost, double Risk, double BiddersCost, double PackageSpread)
{
    /// <summary>One price for many lots pays the bidders about twice their own cost.</summary>
    public const double BiddersWeight = 2;

    public double Total => TradingCost + Risk + (BiddersWeight * BiddersCost) + PackageSpread;
}

/// <summary>What a sweep keeps of one plan, beside the figures that every case has.</summary>
/// <param name="Objective">What it minimises.</param>
/// <param name="Premium">What its auction's winners are paid.</param>
/// <param name="Days">Its days of trading.</param>
/// <param name="DaysNeeded">The days that selling the slowest of its contracts with a volume would take.</param>
/// <param name="WithoutVolume">How many of its contracts have none.</param>
/// <param name="Gap">How far the objective can be above its least value.</param>
/// <param name="Status">How the solver ended.</param>
internal sealed record PlanFigures(
    PlanObjective Objective,
    double Premium,
    int Days,
    double DaysNeeded,
    int WithoutVolume,
    double Gap,
    SolveStatus Status
);
