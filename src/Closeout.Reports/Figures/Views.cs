using System.Globalization;
using Closeout.Auctions;
using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.ModelFiles;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Plans;
using Closeout.Replays;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Reports.Figures;

/// <summary>Where a page's figures came from.</summary>
/// <param name="Release">Closeout's version.</param>
/// <param name="Inputs">Each file, with its hash.</param>
/// <param name="Notes">How the files were read.</param>
internal sealed record Provenance(string Release, ImmutableArray<InputRecord> Inputs, ImmutableArray<string> Notes)
{
    /// <summary>Null for shards, which do not hold it.</summary>
    public Market? Market { get; init; }

    /// <summary>Null if the default has no marks.</summary>
    public DateOnly? LastMarks { get; init; }

    public static Provenance Of(string release, ModelFile file) =>
        new(release, file.Inputs, file.Notes)
        {
            Market = file.Model.Market,
            LastMarks = file.Model.Default.Marks.Max(mark => (DateOnly?)mark.Date),
        };

    public string Basis()
    {
        string currency = Market?.Currency is string code
            ? $"Amounts are in {code}."
            : "Amounts are in the currency of the prices.";
        static string Long(DateOnly date) => date.ToString("d MMMM yyyy", CultureInfo.InvariantCulture);
        return (Market?.AsOf, LastMarks) switch
        {
            (DateOnly start, DateOnly last) => $"{currency} The default was on {Long(start)}; the marks are to {Long(last)}.",
            (DateOnly date, null) => $"{currency} The data are as of {Long(date)}.",
            _ => currency,
        };
    }
}

/// <summary>Puts figures in order, and ends with what a validator needs.</summary>
internal static class Views
{
    public static View Of(Analysis analysis, Provenance provenance)
    {
        Resolution result = analysis.Resolution;
        string simulated = result.Simulation is { } simulation
            ? $"Seed {simulation.Seed}; {Words.Count(simulation.Paths, "path")}, of at most {Words.Count(simulation.MaxPaths)}; "
                + $"the largest relative standard error of a KVA is {Words.Percent(simulation.WorstRelativeError)}."
            : "None: credit cost is not included, and no figure is simulated.";
        AuctionResult? final = analysis.Drill is { Waterfall.IsFinal: true } ? analysis.Drill : null;
        WaterfallResult? over = final?.Waterfall ?? (result.IsFlat() ? analysis.Waterfall : null);
        List<string> findings = over is null ? Findings(analysis) : Findings(over, final);
        return new View(
            provenance.Basis(),
            findings[0],
            over is null ? [.. Decision.Answers(analysis)] : Decision.Answers(over, final),
            [.. findings[1..]],
            [.. analysis.Warnings.Select(warning => warning.Text)],
            [
                .. Sections(analysis, over),
                Validation(
                    [
                        .. ModelSummary.Of(analysis.Model, analysis.Overview),
                        ("Waterfall", ModelSummary.Waterfall(analysis.Model, analysis.Overview)),
                        ("Ranked by", result.RankBy.Name() + "."),
                        ("Simulation", simulated),
                    ],
                    analysis.Warnings,
                    provenance,
                    new ResultTables(Outputs.Report).Residuals(result)
                ),
            ]
        );
    }

    public static View Of(SweepResult sweep, Provenance provenance)
    {
        string? currency = provenance.Market?.Currency;
        List<string> findings = SweepVerdict.Of(sweep, currency);
        Money money = SweepVerdict.Unit(sweep, currency);
        (string, string)[] porting = SweepVerdict.Porting(sweep) is string ported ? [("Porting", ported)] : [];
        return new View(
            provenance.Basis(),
            findings[0],
            [.. Decision.Answers(sweep, money)],
            [.. findings[1..].Except(GroupVerdict.Of(sweep, money)), string.Join(' ', Verdict.Depths(sweep.Assumptions))],
            [.. sweep.Warnings.Select(warning => warning.Text)],
            [
                SweepFigures.CoverTwo(sweep, currency),
                .. GroupFigures.Of(sweep, currency),
                SweepFigures.Worst(sweep, currency),
                SweepFigures.Pairs(sweep, currency),
                Validation(
                    [
                        ("Defaults", $"Every set of up to {sweep.Size} of {Words.Count(sweep.Members.Length, "member")}."),
                        ("Strategies", Words.List(sweep.Strategies, most: 20) + "."),
                        .. sweep.Assumptions.Select(assumption => ("Depth", assumption)),
                        .. porting,
                        ("Conventions", sweep.Conventions.Key() + "."),
                        ("Ranked by", sweep.RankBy.Name() + "."),
                        (
                            "Simulation",
                            sweep.Seed is long seed
                                ? $"Seed {seed.ToString(CultureInfo.InvariantCulture)}."
                                : "None: credit cost is not included."
                        ),
                        (
                            "Residuals",
                            "Each equilibrium was checked for convergence, and any that failed is among the warnings. "
                                + "Running one default alone shows its residuals."
                        ),
                    ],
                    sweep.Warnings,
                    provenance
                ),
            ]
        );
    }

    public static View Of(PlanSweep sweep, Provenance provenance)
    {
        string? currency = provenance.Market?.Currency;
        List<string> findings = SweepVerdict.Of(sweep, currency);
        string assumed = PlanVerdict.Assumed(sweep.Settings);
        return new View(
            provenance.Basis(),
            findings[0],
            Decision.Answers(sweep.Furthest.Members, CaseLoss.Of(sweep.Furthest), SweepVerdict.Unit(sweep, currency)),
            [.. findings[1..], assumed],
            [.. sweep.Warnings.Select(warning => warning.Text)],
            [SweepFigures.Worst(sweep, currency), Validation([("Plans", assumed)], sweep.Warnings, provenance)]
        );
    }

    public static View Of(ReplayResult replay, PlanSettings settings, Provenance provenance)
    {
        List<string> breaches = ReplayVerdict.Breaches(replay);
        List<string> worst = ReplayVerdict.Worst(replay);
        string[] unsaid = replay.IsBackTest() ? [worst[^1]] : [.. worst[1..], string.Join(' ', breaches)];
        List<(string, string)> assumed = [("Windows", ReplayVerdict.Windows(replay)), ("Plans", PlanVerdict.Assumed(settings))];
        return new View(
            provenance.Basis(),
            replay.IsBackTest() ? breaches[0] : worst[0],
            ReplayFigures.Answers(replay),
            [.. unsaid, .. ReplayVerdict.Alternatives(replay)],
            [.. replay.Warnings.Select(warning => warning.Text)],
            [.. ReplayFigures.Of(replay), Validation(assumed, warnings: null, provenance)]
        )
        {
            Terms = ReplayVerdict.Terms,
        };
    }

    /// <summary>A default that is over leaves nothing to decide, so it has no plan and no strategies.</summary>
    private static Figure[] Sections(Analysis analysis, WaterfallResult? over)
    {
        Resolution result = analysis.Resolution;
        if (over?.Standing is { } standing)
        {
            Figure dates = StandingFigures.Dates(standing, result.Currency);
            IEnumerable<Figure> paid = result.IsFlat() ? [WaterfallFigures.Of(over)] : AuctionFigures.Of(analysis);
            return [dates, .. paid, .. GroupFigures.Of(over)];
        }

        return
        [
            .. StandingFigures.Of(analysis.Waterfall, result.Plan),
            WaterfallFigures.Of(analysis.Waterfall),
            .. GroupFigures.Of(analysis.Waterfall),
            .. GreekFigures.Of(BookGreeks.Of(result)),
            .. PlanFigures.Of(result),
            CostFigures.Strategies(result),
            .. AuctionFigures.Of(analysis),
            ImpactFigures.Payers(result),
            ImpactFigures.Takers(result),
            ImpactFigures.Prices(result),
            CostFigures.Fractions(analysis),
        ];
    }

    private static List<string> Findings(WaterfallResult over, AuctionResult? auction)
    {
        Money money = WaterfallVerdict.Unit(over);
        List<string> bids = auction is null ? [] : AuctionVerdict.Of(auction)[2..];
        return [.. WaterfallVerdict.Loss(over, money), .. WaterfallVerdict.Payers(over, money), .. bids];
    }

    /// <summary>The headline, and then what the answers under it leave unsaid.</summary>
    private static List<string> Findings(Analysis analysis)
    {
        Resolution result = analysis.Resolution;
        Money money = Verdict.Unit(result);
        List<string> strategies = Verdict.Strategies(result);
        List<string> apart = WaterfallVerdict.Loss(analysis.Waterfall, money)[1..];
        string grounds = string.Join(' ', Verdict.Grounds(result));
        string[] greeks = GreeksVerdict.Of(BookGreeks.Of(result)) is [_, ..] said ? [string.Join(' ', said)] : [];
        string Headline(string advice) => string.Join(' ', [.. StandingVerdict.Of(result.Standing, result.Currency), advice]);
        if (result.Plan is not { } plan)
        {
            strategies.Remove(Verdict.AtOtherDepths(result, money) ?? "");
            return [Headline(strategies[0]), .. strategies[1..], .. greeks, .. apart, grounds];
        }

        List<string> steps = PlanVerdict.Of(plan, money);
        return
        [
            Headline(steps[0]),
            string.Join(' ', steps[1..]),
            .. greeks,
            .. apart,
            string.Join(' ', strategies),
            $"{PlanVerdict.Assumed(plan.Settings)} {grounds}",
        ];
    }

    /// <summary>With null for the warnings, they are left to the first page.</summary>
    private static Figure Validation(
        List<(string Label, string Text)> assumptions,
        ImmutableArray<Warning>? warnings,
        Provenance provenance,
        params DataTable[] more
    ) =>
        new(
            "validation",
            "For the validator",
            $"Computed by Closeout {provenance.Release}, after Bastide, Crépey, Drapeau and Tadese, "
                + "\"Resolving a Clearing Member's Default: A Radner Equilibrium Approach\".",
            null,
            [
                DataTable.OfText(
                    "Assumptions",
                    ["Item", "Value"],
                    [
                        .. assumptions.Select(each => new[] { each.Label, each.Text }),
                        .. provenance.Notes.Select(note => new[] { "Reading", note }),
                        .. (warnings?.Select(warning => warning.Text).DefaultIfEmpty("None.") ?? [])
                            .Select(warning => new[] { "Warning", warning }),
                    ]
                ),
                .. more,
                DataTable.OfText(
                    "Inputs",
                    ["File", "SHA-256"],
                    [.. provenance.Inputs.Select(input => new[] { Path.GetFileName(input.Path), input.Sha256 ?? "" })]
                ),
            ]
        );
}
