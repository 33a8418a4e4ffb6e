using Closeout.Auctions;
using Closeout.Cli.Terminal;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Plans;
using Closeout.Replays;
using Closeout.Reports.Wording;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Cli.Commands;

/// <summary>A command's result in every form that it can take.</summary>
/// <param name="Document">For files.</param>
/// <param name="Findings">In sentences, which a workbook carries beside its tables.</param>
/// <param name="Page">For the terminal, with or without its details.</param>
internal sealed record Answer(Document Document, Func<List<string>> Findings, Func<bool, Page> Page)
{
    /// <summary>Writes any other files, once it is known that the result itself can be given as asked.</summary>
    public Action? WriteMore { get; init; }

    /// <summary>People also see the waterfalls of a default at several clearing houses. JSON does not wait for those.</summary>
    public static Answer Of(Resolution result, Func<WaterfallResult> recommended)
    {
        WaterfallResult? Group() => result.Elsewhere.IsEmpty ? null : result.Plan?.Waterfall ?? recommended();
        return new(
            ResolutionDocument.Of(result),
            () =>
                [
                    .. StandingVerdict.Of(result.Standing, result.Currency),
                    .. Verdict.Of(result),
                    .. GreeksVerdict.Of(BookGreeks.Of(result)),
                    .. Group() is { } group ? GroupVerdict.Of(group) : [],
                ],
            details => ResolutionPage.Of(result, Group(), details)
        );
    }

    public static Answer Of(BestMix mix) =>
        new(ResolutionDocument.Of(mix), () => StressPages.Findings(mix), details => StressPages.Of(mix, details));

    public static Answer Of(AuctionResult result) =>
        new(
            AuctionDocument.Of(result),
            () =>
                [
                    .. AuctionVerdict.Of(result),
                    .. WaterfallVerdict.Of(result.Waterfall),
                    .. GroupVerdict.Of(result.Waterfall),
                    .. Verdict.Beside(result.Waterfall, hasOption: true),
                ],
            details => StressPages.Of(result, details)
        );

    public static Answer Of(WaterfallResult result) =>
        new(
            StressDocuments.Of(result),
            () => [.. GroupVerdict.Of(result), .. WaterfallVerdict.Of(result), .. Verdict.Beside(result, hasOption: true)],
            details => StressPages.Of(result, details)
        );

    public static Answer Of(SweepResult result) =>
        new(StressDocuments.Of(result), () => SweepVerdict.Of(result), details => StressPages.Of(result, details));

    public static Answer Of(SensitivityResult result) =>
        new(
            StressDocuments.Of(result),
            () => [.. StressVerdict.Of(result), .. Verdict.Beside(result.Start)],
            _ => StressPages.Of(result)
        );

    public static Answer Of(ReverseStressResult result) =>
        new(
            StressDocuments.Of(result),
            () => [.. StressVerdict.Of(result), .. Verdict.Beside(result.Waterfall, hasOption: false)],
            details => StressPages.Of(result, details)
        );

    public static Answer Of(PlanResult plan) =>
        new(
            PlanDocuments.Of(plan),
            () =>
                [
                    .. StandingVerdict.Of(plan.Waterfall.Standing, plan.Waterfall.Currency),
                    .. PlanVerdict.Of(plan),
                    .. GreeksVerdict.Of(BookGreeks.Of(plan)),
                    .. WaterfallVerdict.Of(plan.Waterfall),
                    .. GroupVerdict.Of(plan.Waterfall),
                    .. PlanVerdict.Grounds(plan),
                ],
            details => PlanPages.Of(plan, details)
        );

    public static Answer Of(PlanSweep sweep) =>
        new(
            PlanDocuments.Of(sweep),
            () => [.. SweepVerdict.Of(sweep), PlanVerdict.Assumed(sweep.Settings)],
            details => PlanPages.Of(sweep, details)
        );

    public static Answer Of(ReplayResult replay, PlanSettings settings) =>
        new(
            ReplayDocument.Of(replay, settings),
            () => [.. ReplayVerdict.Of(replay), ReplayVerdict.Windows(replay), PlanVerdict.Assumed(settings)],
            details => ReplayPage.Of(replay, settings, details)
        );

    public Sheet[] Sheets() => Document.Sheets(Findings().Select(finding => ("verdict", finding)));
}
