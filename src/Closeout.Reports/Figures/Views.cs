using System.Globalization;
using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Reports.Figures;

/// <summary>Where a page's figures came from.</summary>
/// <param name="Release">Closeout's version.</param>
/// <param name="Inputs">Each file, with its hash.</param>
/// <param name="Notes">How the files were read.</param>
internal sealed record Provenance(string Release, ImmutableArray<InputRecord> Inputs, ImmutableArray<string> Notes);

/// <summary>Puts figures in order, and ends with what a validator needs.</summary>
internal static class Views
{
    public static View Of(Analysis analysis, Provenance provenance)
    {
        Resolution result = analysis.Resolution;
        string simulated = result.Simulation is { } simulation
            ? $"Seed {simulation.Seed}; {Words.Count(simulation.Paths, "path")}, of at most {Words.Count(simulation.MaxPaths)}; the largest relative standard error of a KVA is {Words.Percent(simulation.WorstRelativeError)}."
            : "None: credit cost is not included, and no figure is simulated.";
        return new View(
            [.. Verdict.Of(result), string.Join(' ', Verdict.Grounds(result))],
            [.. analysis.Warnings.Select(warning => warning.Text)],
            [
                CostFigures.Strategies(result),
                ImpactFigures.Prices(result),
                ImpactFigures.Payers(result),
                ImpactFigures.Takers(result),
                .. ImpactFigures.Auctions(result),
                CostFigures.Fractions(analysis),
                CostFigures.Waterfall(analysis.Waterfall),
                Validation(
                    [
                        .. ModelSummary.Of(analysis.Model, analysis.Overview),
                        ("Waterfall", ModelSummary.Waterfall(analysis.Model, analysis.Overview)),
                        ("Ranked by", result.RankBy.Name() + "."),
                        ("Simulation", simulated),
                    ],
                    analysis.Warnings,
                    provenance,
                    ResultTables.Report.Residuals(result)
                ),
            ]
        );
    }

    public static View Of(SweepResult sweep, Provenance provenance)
    {
        return new View(
            [.. StressVerdict.Of(sweep), string.Join(' ', sweep.Assumptions)],
            [.. sweep.Warnings.Select(warning => warning.Text)],
            [
                SweepFigures.Worst(sweep),
                SweepFigures.Pairs(sweep),
                Validation(
                    [
                        ("Defaults", $"Every set of up to {sweep.Size} of {Words.Count(sweep.Members.Length, "member")}."),
                        ("Strategies", Words.List(sweep.Strategies, most: 20) + "."),
                        .. sweep.Assumptions.Select(assumption => ("Depth", assumption)),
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
                            "Each equilibrium was checked for convergence, and any that failed is among the warnings. Running one default alone shows its residuals."
                        ),
                    ],
                    sweep.Warnings,
                    provenance
                ),
            ]
        );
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
            $"Computed by Closeout {provenance.Release}, after Bastide, Crépey, Drapeau and Tadese, \"Resolving a Clearing Member's Default: A Radner Equilibrium Approach\".",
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
