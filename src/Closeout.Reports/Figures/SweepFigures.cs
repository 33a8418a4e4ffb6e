using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Reports.Charts;
using Closeout.Stress;

namespace Closeout.Reports.Figures;

/// <summary>The figures of a sweep.</summary>
internal static class SweepFigures
{
    private const int CasesListed = 500;
    private const int MembersMapped = 14;

    public static Figure Worst(SweepResult sweep)
    {
        SweepHeader header = sweep.Header;
        SweepCase[] listed = sweep.Cases[..Math.Min(CasesListed, sweep.Cases.Length)];
        var money = new Money(listed.Select(each => each.Cost(header.RankBy)));
        var unit = new Money(listed.SelectMany(each => new[] { each.Ftp, each.AllIn, each.Margin }));
        return new Figure(
            "worst",
            "The dearest defaults",
            $"Each set of defaulters with its best strategy. The add-on is its {header.RankBy.Name()}, where that is positive: the close-out cost that margin does not cover."
                + (
                    listed.Length < sweep.Cases.Length
                        ? $" The table lists the dearest {listed.Length} of {Words.Count(sweep.Cases.Length)}."
                        : ""
                ),
            new BarChart(
                money.Axis(header.RankBy.Name()),
                [new(header.RankBy.Name(), Palette.Blue)],
                [
                    .. listed
                        .Take(DataTable.Largest)
                        .Select(each => new Bar(
                            Sheet.Text(header.Names(each)),
                            [money.Scale(each.Cost(header.RankBy))],
                            money.Format(each.Cost(header.RankBy))
                        )
                        {
                            Net = each.StandardError > 0 ? money.Scale(each.Cost(header.RankBy)) : null,
                            StandardError = money.Scale(each.StandardError),
                        }),
                ]
            ),
            new DataTable(
                unit.Title("Defaults"),
                StressVerdict.CaseHeadings,
                [.. listed.Select(each => StressVerdict.CaseRow(header, each, unit))]
            )
            {
                TextColumns = 2,
            }
        );
    }

    public static Figure Pairs(SweepResult sweep)
    {
        const string Title = "Pairs of defaulters";
        SweepHeader header = sweep.Header;
        if (header.Size < 2)
        {
            return new Figure("pairs", Title, "This sweep has no pairs. A size of 2 or more gives them.", null);
        }

        int count = header.Members.Length;
        double small = Subsets.Count(count, 2);
        Dictionary<(int, int), double> costs = sweep
            .Cases.Where(each => each.Index < small)
            .ToDictionary(
                each => Subsets.At(count, each.Index) is var set ? (set[0], set[^1]) : default,
                each => each.Cost(header.RankBy)
            );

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
        var money = new Money(values.SelectMany(row => row));
        string[] names = Array.ConvertAll(members, member => header.Members[member]);
        return new Figure(
            "pairs",
            Title,
            $"The {header.RankBy.Name()} of each pair's best strategy, with each member alone on the diagonal. Darker is dearer. A pair whose books offset costs less than its members do apart."
                + (
                    members.Length < count
                        ? $" These are the {members.Length} of {Words.Count(count)} members in the dearest cases."
                        : ""
                ),
            new HeatMap(
                money.Axis(header.RankBy.Name()),
                names,
                [.. values.Select(row => Array.ConvertAll(row, value => (money.Scale(value), money.Format(value))))]
            ),
            new DataTable(
                money.Title("The mapped pairs"),
                ["Member", "With", header.RankBy.Name()],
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
                TextColumns = 2,
            }
        );
    }
}
