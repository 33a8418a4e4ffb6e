using System.Globalization;
using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.ModelFiles;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Plans;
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

    public static Provenance Of(string release, ModelFile file) =>
        new(release, file.Inputs, file.Notes) { Market = file.Model.Market };

    public string Basis()
    {
        string currency = Market?.Currency is string code
            ? $"Amounts are in {code}."
            : "Amounts are in the currency of the prices.";
        return Market?.AsOf is DateOnly date
            ? $"{currency} The data are as of {date.ToString("d MMMM yyyy", CultureInfo.InvariantCulture)}."
            : currency;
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
        List<string> findings = Findings(analysis);
        return new View(
            provenance.Basis(),
            findings[0],
            [.. Decision.Answers(analysis)],
            [.. findings[1..]],
            [.. analysis.Warnings.Select(warning => warning.Text)],
            [
                WaterfallFigures.Of(analysis.Waterfall),
                .. GreekFigures.Of(BookGreeks.Of(result)),
                .. PlanFigures.Of(result),
                CostFigures.Strategies(result),
                .. AuctionFigures.Of(analysis),
                ImpactFigures.Payers(result),
                ImpactFigures.Takers(result),
                ImpactFigures.Prices(result),
                CostFigures.Fractions(analysis),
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
        (string, string)[] porting = SweepVerdict.Porting(sweep) is string ported ? [("Porting", ported)] : [];
        return new View(
            provenance.Basis(),
            findings[0],
            [.. Decision.Answers(sweep, SweepVerdict.Unit(sweep, currency))],
            [.. findings[1..], string.Join(' ', sweep.Assumptions)],
            [.. sweep.Warnings.Select(warning => warning.Text)],
            [
                SweepFigures.CoverTwo(sweep, currency),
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

    /// <summary>The headline, and then what the answers under it leave unsaid.</summary>
    private static List<string> Findings(Analysis analysis)
    {
        Resolution result = analysis.Resolution;
        Money money = Verdict.Unit(result);
        List<string> strategies = Verdict.Strategies(result);
        List<string> apart = WaterfallVerdict.Loss(analysis.Waterfall, money)[1..];
        string grounds = string.Join(' ', Verdict.Grounds(result));
        string[] greeks = GreeksVerdict.Of(BookGreeks.Of(result)) is [_, ..] said ? [string.Join(' ', said)] : [];
        if (result.Plan is not { } plan)
        {
            strategies.Remove(Verdict.AtOtherDepths(result, money) ?? "");
            return [.. strategies, .. greeks, .. apart, grounds];
        }

        List<string> steps = PlanVerdict.Of(plan, money);
        return
        [
            steps[0],
            string.Join(' ', steps[1..]),
            .. greeks,
            .. apart,
            string.Join(' ', strategies),
            $"{PlanVerdict.Assumed(plan.Settings)} {grounds}",
        ];
    }

    private static Figure Validation(
        List<(string Label, string Text)> assumptions,
        ImmutableArray<Warning> warnings,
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
                        .. warnings
                            .Select(warning => warning.Text)
                            .DefaultIfEmpty("None.")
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
