using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Plans;
using Closeout.Reports.Charts;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Reports.Figures;

/// <summary>The figures of a sweep.</summary>
internal static class SweepFigures
{
    private const int CasesListed = 500;
    private const int MembersMapped = 14;

    public static Figure CoverTwo(SweepResult sweep, string? currency)
    {
        string title = "Cover-2 against the fund" + (sweep.SystemCoverTwo is null ? "" : $" on {Words.Quote(sweep.Exchange)}");
        if (sweep.CoverTwo is not { } cover)
        {
            return new Figure("cover", title, "This sweep has no pairs. A size of 2 or more gives Cover-2.", null);
        }

        Money money = SweepVerdict.Unit(sweep, currency);
        List<(string Name, CoverTwoCase Case)> cases =
        [
            ("Without close-out costs", cover.WithoutCloseOutCosts),
            ("With close-out costs", cover.WithCloseOutCosts),
        ];
        if (cover.WithoutPorting is { } unported)
        {
            cases.Add(("With costs, and no client ported", unported));
        }

        Bar Exposure((string Name, CoverTwoCase Case) each)
        {
            double covered = Math.Min(each.Case.Exposure, cover.Fund ?? double.PositiveInfinity);
            return new Bar(
                each.Name,
                [0, money.Scale(covered), money.Scale(each.Case.Exposure - covered)],
                money.Format(each.Case.Exposure)
            );
        }

        Bar[] fund = cover.Fund is double size
            ?
            [
                new Bar(
                    sweep.FundModelled ? "The default fund (modelled)" : "The default fund",
                    [money.Scale(size), 0, 0],
                    money.Format(size)
                ),
            ]
            : [];
        Column<(string Name, CoverTwoCase Case)>[] columns =
        [
            Columns<(string Name, CoverTwoCase Case)>.Text("", "Cover-2", each => each.Name),
            .. StressColumns.CoverTwo.Select(column => column.Of<(string Name, CoverTwoCase Case)>(each => each.Case)),
            Columns<(string Name, CoverTwoCase Case)>.Number("", "Of the fund", CellKind.Share, each =>
                cover.Fund > 0 ? each.Case.Exposure / cover.Fund : null
            ),
        ];
        return new Figure(
            "cover",
            title,
            $"The greatest loss beyond margin{Verdict.Modelled(sweep.MarginModelled)} of any one or two members in the stress, "
                + $"which the default fund is meant to cover. {SweepVerdict.Porting(sweep)}".TrimEnd(),
            new BarChart(
                money.Axis("Amount"),
                [new("Fund", Palette.Grey), new("Loss beyond margin", Palette.Blue), new("Beyond the fund", Palette.Vermilion)],
                [.. fund, .. cases.Select(Exposure)]
            ),
            DataTable.Of(
                sweep.FundModelled ? "Exposure, against the modelled fund" : "Exposure",
                columns,
                cases,
                Outputs.Report,
                money
            )
        );
    }

    public static Figure Worst(SweepResult sweep, string? currency)
    {
        if (sweep.Furthest is not { } furthest)
        {
            return Dearest(sweep, currency);
        }

        Money money = SweepVerdict.Unit(sweep, currency);
        SweepCase[] drawn = ResultTables.Including(furthest, sweep.CasesByShortfall, DataTable.Largest, each => each.Members);
        return Worst(
            $"Each set of defaulters with its best strategy. {SweepVerdict.Key(sweep)}",
            drawn.Select(each => (each.Members, CaseLoss.Of(each))),
            sweep.MarginModelled || sweep.FundModelled,
            money,
            ResultTables.Report(money, CasesListed).Cases(sweep)
        );
    }

    public static Figure Worst(PlanSweep sweep, string? currency)
    {
        Money money = SweepVerdict.Unit(sweep, currency);
        PlanCase[] drawn = ResultTables.Including(sweep.Furthest, sweep.CasesByShortfall, DataTable.Largest, each =>
            each.Members
        );
        return Worst(
            $"Each set of defaulters with its plan. {SweepVerdict.PlanKey}",
            drawn.Select(each => (each.Members, CaseLoss.Of(each))),
            sweep.MarginModelled,
            money,
            ResultTables.Report(money, CasesListed).Cases(sweep)
        );
    }

    public static Figure Pairs(SweepResult sweep, string? currency)
    {
        const string Title = "Pairs of defaulters";
        if (sweep.Size < 2)
        {
            return new Figure("pairs", Title, "This sweep has no pairs. A size of 2 or more gives them.", null);
        }

        RankBy by = Measure(sweep);
        int count = sweep.Members.Length;
        Dictionary<string, int> indices = sweep.Members.Index().ToDictionary(member => member.Item, member => member.Index);
        var costs = new Dictionary<(int, int), double>();
        foreach (SweepCase each in sweep.Cases)
        {
            if (each.Members is { Length: <= 2 } set)
            {
                costs[(indices[set[0]], indices[set[^1]])] = each.Costs.By(by);
            }
        }

        // Members of the dearest cases are mapped, in order of what each costs alone.
        int[] members =
        [
            .. costs
                .OrderByDescending(pair => pair.Value)
                .SelectMany(pair => new[] { pair.Key.Item1, pair.Key.Item2 })
                .Distinct()
                .Take(MembersMapped)
                .OrderByDescending(member => costs[(member, member)]),
        ];
        double[][] values =
        [
            .. members.Select(
                (own, row) => members[..(row + 1)].Select(other => costs[(Math.Min(own, other), Math.Max(own, other))]).ToArray()
            ),
        ];
        var money = new Money(values.SelectMany(row => row), currency);
        string[] names = Array.ConvertAll(members, member => sweep.Members[member]);
        return new Figure(
            "pairs",
            Title,
            $"The {by.Name()} of each pair's best strategy, with each member alone on the diagonal. "
                + "Darker is dearer. A pair whose books offset costs less than its members do apart."
                + (
                    members.Length < count
                        ? $" These are the {members.Length} of {Words.Count(count)} members in the dearest cases."
                        : ""
                ),
            new HeatMap(
                money.Axis(by.Name()),
                names,
                [.. values.Select(row => Array.ConvertAll(row, value => (money.Scale(value), money.Format(value))))]
            ),
            new DataTable(
                money.Title("The mapped pairs"),
                ["Member", "With", by.Name()],
                [true, true, false],
                [
                    .. values
                        .SelectMany(
                            (row, i) =>
                                row.Select(
                                    (value, j) =>
                                        (value, Cells: new[] { names[i], i == j ? "alone" : names[j], money.Format(value) })
                                )
                        )
                        .OrderByDescending(each => each.value)
                        .Select(each => each.Cells),
                ]
            )
            {
                Shown = 0,
            }
        );
    }

    private static Figure Worst(
        string lead,
        IEnumerable<(ImmutableArray<string> Members, CaseLoss Case)> drawn,
        bool modelled,
        Money money,
        DataTable table
    )
    {
        Bar Row(ImmutableArray<string> members, CaseLoss each) =>
            new(
                Sheet.Text(members.ToArray()),
                Array.ConvertAll(
                    [each.Reach.Uncovered, each.Shortfall - each.Reach.Uncovered, each.Loss - each.Shortfall],
                    money.Scale
                ),
                $"{money.Format(each.Shortfall)} of {money.Format(each.Loss)}"
            );
        Series[] series =
        [
            new("Shortfall left uncovered", Palette.Vermilion),
            new("Shortfall that others pay", Palette.Blue),
            new($"Met by their own resources{Verdict.Modelled(modelled)}", Palette.Grey),
        ];
        var chart = new BarChart(money.Axis("Loss"), series, [.. drawn.Select(each => Row(each.Members, each.Case))]);
        return new Figure("worst", "The defaults with the greatest shortfall", lead, chart, table);
    }

    /// <summary>For old shards, which hold no losses.</summary>
    private static Figure Dearest(SweepResult sweep, string? currency)
    {
        RankBy by = Measure(sweep);
        IEnumerable<SweepCase> dearest =
            by == sweep.RankBy ? sweep.Cases : sweep.Cases.OrderByDescending(each => each.Costs.By(by));
        SweepCase[] listed = [.. dearest.Take(DataTable.Largest)];
        var money = new Money(listed.SelectMany(each => new[] { each.Costs.By(by), each.AddOn }), currency);
        return new Figure(
            "worst",
            "The dearest defaults",
            $"Each set of defaulters with its best strategy. {SweepVerdict.Key(sweep)}",
            new BarChart(
                money.Axis(by.Name()),
                [new(by.Name(), Palette.Blue)],
                [
                    .. listed.Select(each => new Bar(
                        Sheet.Text(each.Members.ToArray()),
                        [money.Scale(each.Costs.By(by))],
                        money.Format(each.Costs.By(by))
                    )
                    {
                        Net = each.Costs.StandardError > 0 ? money.Scale(each.Costs.By(by)) : null,
                        StandardError = money.Scale(each.Costs.StandardError),
                    }),
                ]
            ),
            ResultTables.Report(money, CasesListed).Cases(dearest, sweep.Count, by)
        );
    }

    /// <summary>
    /// The ranking's cost, unless it tells no case from another, as the FTP of an auction without credit cost does not.
    /// </summary>
    private static RankBy Measure(SweepResult sweep) =>
        sweep.Recommendation is not null && sweep.Cases.All(each => each.Costs.By(sweep.RankBy) == 0)
            ? RankBy.Cash
            : sweep.RankBy;
}
