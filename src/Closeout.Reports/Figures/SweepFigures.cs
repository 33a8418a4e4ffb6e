using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Reports.Charts;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;
using Closeout.Stress;

namespace Closeout.Reports.Figures;

/// <summary>The figures of a sweep.</summary>
internal static class SweepFigures
{
    private const int CasesListed = 500;
    private const int MembersMapped = 14;

    public static Figure Worst(SweepResult sweep)
    {
        SweepCase[] listed = [.. sweep.Cases.Take(DataTable.Largest)];
        var money = new Money(listed.Select(each => each.Costs.By(sweep.RankBy)));
        return new Figure(
            "worst",
            "The dearest defaults",
            $"Each set of defaulters with its best strategy. {StressVerdict.AddOn(sweep)}",
            new BarChart(
                money.Axis(sweep.RankBy.Name()),
                [new(sweep.RankBy.Name(), Palette.Blue)],
                [
                    .. listed.Select(each => new Bar(
                        Sheet.Text(each.Members.ToArray()),
                        [money.Scale(each.Costs.By(sweep.RankBy))],
                        money.Format(each.Costs.By(sweep.RankBy))
                    )
                    {
                        Net = each.Costs.StandardError > 0 ? money.Scale(each.Costs.By(sweep.RankBy)) : null,
                        StandardError = money.Scale(each.Costs.StandardError),
                    }),
                ]
            ),
            new ResultTables(Outputs.Report, CasesListed).Cases(sweep)
        );
    }

    public static Figure Pairs(SweepResult sweep)
    {
        const string Title = "Pairs of defaulters";
        if (sweep.Size < 2)
        {
            return new Figure("pairs", Title, "This sweep has no pairs. A size of 2 or more gives them.", null);
        }

        int count = sweep.Members.Length;
        Dictionary<string, int> indices = sweep.Members.Index().ToDictionary(member => member.Item, member => member.Index);
        var costs = new Dictionary<(int, int), double>();
        foreach (SweepCase each in sweep.Cases)
        {
            if (each.Members is { Length: <= 2 } set)
            {
                costs[(indices[set[0]], indices[set[^1]])] = each.Costs.By(sweep.RankBy);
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
        var money = new Money(values.SelectMany(row => row));
        string[] names = Array.ConvertAll(members, member => sweep.Members[member]);
        return new Figure(
            "pairs",
            Title,
            $"The {sweep.RankBy.Name()} of each pair's best strategy, with each member alone on the diagonal. Darker is dearer. A pair whose books offset costs less than its members do apart."
                + (
                    members.Length < count
                        ? $" These are the {members.Length} of {Words.Count(count)} members in the dearest cases."
                        : ""
                ),
            new HeatMap(
                money.Axis(sweep.RankBy.Name()),
                names,
                [.. values.Select(row => Array.ConvertAll(row, value => (money.Scale(value), money.Format(value))))]
            ),
            new DataTable(
                money.Title("The mapped pairs"),
                ["Member", "With", sweep.RankBy.Name()],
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
}
