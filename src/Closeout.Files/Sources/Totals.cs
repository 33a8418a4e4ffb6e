using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Files.Sources;

/// <summary>A row or a column of positions that may be a total.</summary>
/// <param name="Name">Its label.</param>
/// <param name="Place">Where that is written.</param>
/// <param name="Values">Its figures; NaN where a cell has none.</param>
internal sealed record Tally(string Name, Place Place, SparseVector Values);

/// <summary>Knows totals and subtotals by their words and by their sums.</summary>
internal static class Totals
{
    private const double Tolerance = 1e-9;

    /// <summary>A total of rounded figures may miss their sum by this share of their gross size.</summary>
    private const double Rounding = 1e-3;

    /// <summary>
    /// With no word to go by, the rows that are added and the figures that agree must come to this, or it may be chance.
    /// </summary>
    private const int BeyondChance = 5;

    /// <summary>The rows that may be added up in vain in the search for totals. Past that, a total must say so.</summary>
    private const int SearchEffort = 5_000_000;

    private const string Cure = "Settle it with this table's \"totals\": the names of the totals, or [] if there are none.";

    public static bool Agree(double one, double other) => Math.Abs(one - other) <= Tolerance * (Math.Abs(one) + Math.Abs(other));

    /// <summary>True if a label says that it is a total, or says nothing.</summary>
    public static bool IsWorded(string name, TableSource source) =>
        source.Totals?.Any(total => Names.Fold(total) == Names.Fold(name)) ?? (name.Length == 0 || PositionWords.IsTotal(name));

    /// <summary>The places of the totals among what a table gives as members. It says what it passes over.</summary>
    public static HashSet<int> Among(List<Tally> members, Table table)
    {
        HashSet<int> worded = [.. Enumerable.Range(0, members.Count).Where(i => IsWorded(members[i].Name, table.Source))];
        HashSet<int> totals = table.Source.Totals is null ? Unworded(members, worded, table) : [];
        bool[] counts = [.. members.Select((_, i) => !worded.Contains(i) && !totals.Contains(i))];
        List<SparseVector> values = members.ConvertAll(member => member.Values);
        int[] summed = [.. worded.Where(i => table.Source.Totals is not null || IsSum(values, counts, i)).Order()];
        totals.UnionWith(summed);
        if (summed.Length > 0)
        {
            table.Log.Notes.Add(
                $"{table.Grid.Label}: passed over {List(summed.Select(i => members[i]))}, as the total of others."
            );
        }

        // Where the market balances with it, a name such as Total is a firm's.
        foreach (int i in worded.Except(summed).Where(i => members[i].Name.Length > 0 && !Balances(values, totals)).ToArray())
        {
            string what = $"{Words.Quote(members[i].Name)} looks like a total, but is not the sum of the others";
            if (!PositionWords.Total.Has(members[i].Name))
            {
                table.Log.Warn(WarningCode.ReadingAssumed, $"{table.Grid.Label}: {what}, and was read as a member. {Cure}");
            }
            else if (IsSum(values, counts, i, Rounding))
            {
                table.Log.Warn(
                    WarningCode.RowsLeftOut,
                    $"{table.Grid.Label}: {what}, except roughly. It was passed over. {Cure}"
                );
                totals.Add(i);
            }
            else
            {
                table.Log.Error(members[i].Place, $"{what}: rows may be missing. {Cure}");
            }
        }

        return totals;
    }

    /// <summary>A test of whether a row is the sum of those beside it, in any of several readings of a table's figures.</summary>
    public static Func<int, bool> Search(bool[] counts, params List<SparseVector>[] readings)
    {
        long effort = 0;
        int latest = 0;
        return at =>
        {
            // The reading that fits one total is tried first for the next.
            for (int tried = 0; tried < readings.Length && effort < SearchEffort; tried++, latest++, effort += counts.Length)
            {
                if (IsSum(readings[latest % readings.Length], counts, at))
                {
                    return true;
                }
            }

            return false;
        };
    }

    /// <summary>For a row, how many rows that count share its label, if it is their sum; and otherwise −1.</summary>
    public static Func<int, int> ByLabel(List<SparseVector> rows, bool[] counts, Func<int, string> label)
    {
        IEnumerable<int> parts = Enumerable.Range(0, rows.Count).Where(i => counts[i]);
        var runs = parts.GroupBy(label, i => rows[i]).ToDictionary(own => own.Key, own => Run.Of(own, rows[0].Length));
        return at =>
            (runs.GetValueOrDefault(label(at)) ?? new Run(rows[0].Length)) is var run
            && !rows[at].Values.Contains(double.NaN)
            && run.Equals(rows[at], Tolerance)
                ? run.Count
                : -1;
    }

    /// <summary>True if a row is the sum of some rows that count next above it, or next below it, or of them all.</summary>
    private static bool IsSum(List<SparseVector> rows, bool[] counts, int at, double tolerance = Tolerance)
    {
        foreach (int step in new[] { -1, 1 })
        {
            var run = new Run(rows[at].Length);
            for (int i = at + step; i >= 0 && i < rows.Count; i += step)
            {
                if (counts[i] && run.Add(rows[i]).Equals(rows[at], tolerance))
                {
                    return true;
                }
            }
        }

        return Run.Of(rows.Where((_, i) => counts[i]), rows[at].Length) is { Count: > 0 } all && all.Equals(rows[at], tolerance);
    }

    private static string List(IEnumerable<Tally> tallies) =>
        string.Join(", ", tallies.Take(3).Select(each => $"{Words.Quote(each.Name)} on line {each.Place.Line}"))
        + (tallies.Count() > 3 ? $" and {tallies.Count() - 3} more" : "");

    private static int Figures(SparseVector row) => row.Values.Length - row.Values.Count(0.0);

    private static bool Balances(List<SparseVector> rows, HashSet<int> without) =>
        Run.Of(rows.Where((_, i) => !without.Contains(i)), rows[0].Length).Equals(SparseVector.Sum(rows[0].Length, []), 1e-6);

    /// <summary>Rows with an ordinary name that add up the group above them, or below them.</summary>
    private static HashSet<int> Unworded(List<Tally> members, HashSet<int> worded, Table table)
    {
        List<SparseVector> rows = members.ConvertAll(member => member.Values);
        Dictionary<int, int> evidence = Sums(rows, worded);
        HashSet<int> without = [.. worded, .. evidence.Keys];
        if (evidence.Count == 0 || (Balances(rows, worded) && !Balances(rows, without)))
        {
            return [];
        }

        bool sure = Balances(rows, without) || evidence.Values.Sum() >= BeyondChance;
        sure &= evidence.Keys.All(i => Figures(rows[i]) > 1);
        table.Log.Warn(
            sure ? WarningCode.RowsLeftOut : WarningCode.ReadingAssumed,
            $"{table.Grid.Label}: {List(evidence.Keys.Select(i => members[i]))} is the sum of others, "
                + $"{(sure ? "and was passed over as their total" : "like a total, but was read as a member")}. {Cure}"
        );
        return sure ? [.. evidence.Keys] : [];
    }

    /// <summary>For each such row, how many rows it adds and how many of its figures are not 0, together.</summary>
    private static Dictionary<int, int> Sums(List<SparseVector> rows, HashSet<int> worded)
    {
        var evidence = new Dictionary<int, int>();
        int width = rows[0].Length;
        int others = rows.Count - worded.Count - 1;
        var group = new Run(width);
        var all = new Run(width);
        int groupEnd = -1;
        for (int i = 0; i < rows.Count; i++)
        {
            int figures = Figures(rows[i]);

            // One figure agrees with some sum by chance too often, unless it is the sum of everything else.
            bool Matches(Run run) =>
                (figures > 1 ? run.Count > 1 : figures == 1 && run.Count == others && others > 2)
                && run.Equals(rows[i], Tolerance);
            bool isPart = !worded.Contains(i);
            Run? sum = isPart ? Array.Find([group, all], Matches) : null;
            Run? below = null;
            for (int k = i + 1; sum is null && group.Count == 0 && isPart && k < rows.Count && !worded.Contains(k); k++)
            {
                below ??= new Run(width);
                sum = Matches(below.Add(rows[k])) ? below : null;
                groupEnd = sum is null ? groupEnd : k;
            }

            if (sum is not null)
            {
                evidence[i] = sum.Count + figures;
            }
            else if (isPart)
            {
                group.Add(rows[i]);
                all.Add(rows[i]);
            }

            group = sum is not null || !isPart || i == groupEnd ? new Run(width) : group;
        }

        return evidence;
    }

    /// <summary>
    /// A running sum of rows. One figure mostly shows that it is not some row, so a few rows wait to be added up.
    /// </summary>
    private sealed class Run(int width)
    {
        private const int MostWaiting = 200;

        private readonly List<SparseVector> waiting = [];
        private double[] sum = [];
        private double[] gross = [];

        public int Count { get; private set; }

        public static Run Of(IEnumerable<SparseVector> rows, int width) =>
            rows.Aggregate(new Run(width), (run, row) => run.Add(row));

        public Run Add(SparseVector row)
        {
            waiting.Add(row);
            if (++Count > MostWaiting)
            {
                AddUp();
            }

            return this;
        }

        /// <summary>A cell with no value, such as a total's formula that was never calculated, contradicts nothing.</summary>
        public bool Equals(SparseVector row, double tolerance)
        {
            bool Agrees(int j, double value) => double.IsNaN(value) || Math.Abs(sum[j] - value) <= tolerance * gross[j];

            (int first, double figure) = row.NonZeros.FirstOrDefault();
            double[] parts = width == 0 ? [] : [.. waiting.Select(each => each[first])];
            if (waiting.Count == Count && Math.Abs(parts.Sum() - figure) > tolerance * parts.Sum(Math.Abs))
            {
                return false;
            }

            // The row's own entries come before the rest of a wide market.
            AddUp();
            return row.NonZeros.All(each => Agrees(each.Index, each.Value))
                && Enumerable.Range(0, width).All(j => Agrees(j, 0) || row[j] != 0);
        }

        private void AddUp()
        {
            if (sum.Length < width)
            {
                (sum, gross) = (new double[width], new double[width]);
            }

            waiting.ForEach(row => row.AddTo(sum, gross));
            waiting.Clear();
        }
    }
}
