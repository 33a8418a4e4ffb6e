using Closeout.Files.Tables;

namespace Closeout.Files.Sources;

/// <summary>The columns of a price table that hold its dates: one for all, or one for each block of prices.</summary>
internal sealed class DateColumns
{
    /// <summary>How many rows are looked at to tell what a column holds.</summary>
    public const int SampleRows = 100;

    /// <summary>Words in a header that tell of some other date than that of the price.</summary>
    private static readonly Vocabulary Aside = new(
        "expiry|expiration|maturity|delivery|settlement|value|update|updated|modified"
    );

    private readonly Table table;
    private readonly Heading[] headings;
    private readonly Row[] sample;

    /// <summary>One column for each block, from left to right.</summary>
    private readonly List<int> axes = [];

    /// <summary>True where every block ends with its dates.</summary>
    private readonly bool afterPrices;

    /// <summary>Finds them among the columns that are not taken. It throws if there is none.</summary>
    public DateColumns(Table table, Heading[] headings, IEnumerable<int> taken)
    {
        this.table = table;
        this.headings = headings;
        sample = [.. table.Body.Take(SampleRows)];
        int[] dated = Candidates([
            .. Enumerable.Range(0, table.Headers.Length + 1).Except(taken).Where(column => !table.IsIgnored(column)),
        ]);
        Main = dated.MinBy(Merit);
        if (dated.Length == 1)
        {
            axes.Add(Main);
            return;
        }

        // Dates with no figure between them, such as a day and its time stamp, are one block's.
        int[] figures =
        [
            .. Enumerable
                .Range(0, table.Headers.Length + 1)
                .Except(dated)
                .Where(column => Count(column, PriceLayout.IsQuote) > 0),
        ];
        axes.AddRange(
            dated
                .Where(column => column == Main || IsAxis(column))
                .GroupBy(column => figures.Count(figure => figure < column))
                .Select(block => block.MinBy(Merit))
        );
        afterPrices = figures.Length > 0 && figures[0] < axes[0] && figures[^1] < axes[^1];
    }

    /// <summary>The likeliest of them, which is the one that a long table uses.</summary>
    public int Main { get; }

    /// <summary>
    /// True if a column's first cells are dates. As bare numbers they must run on by a few days each, as no price does.
    /// </summary>
    public static bool HoldsDates(IEnumerable<object?> cells)
    {
        const int Enough = 8;
        const int LongestStep = 31;
        object?[] first = [.. cells.Where(cell => cell is not null).Take(2 * Enough)];
        if (first.Length > 2 && first.Take(3).All(DateText.IsSpeltOut))
        {
            return true;
        }

        int[] days =
        [
            .. first
                .Select(cell => DateText.Parse(cell, DateOrder.Ymd))
                .TakeWhile(date => date?.Year >= 1970)
                .Select(date => date!.Value.DayNumber),
        ];
        int[] steps = [.. days.Zip(days.Skip(1), (one, next) => next - one)];
        return days.Length >= Enough
            && days.Length == first.Length
            && steps.All(step => Math.Abs(step) is > 0 and <= LongestStep && Math.Sign(step) == Math.Sign(steps[0]));
    }

    /// <summary>The column with the dates of a price's column.</summary>
    public int Of(int price) =>
        afterPrices ? axes.FirstOrDefault(axis => axis > price, axes[^1]) : axes.LastOrDefault(axis => axis < price, axes[0]);

    private Heading At(int column) => headings.ElementAtOrDefault(column) ?? new("");

    private int Count(int column, Func<object?, bool> test) => sample.Count(row => test(row[column]));

    private int Distinct(int column) =>
        sample.Where(row => DateText.IsDate(row[column])).DistinctBy(row => row.Text(column)).Count();

    /// <summary>Least for the most usual header, and then for the most dates.</summary>
    private (int Rank, int Dates) Merit(int column)
    {
        int rank = Math.Max(PriceLayout.Date.Rank(At(column).Name), PriceLayout.Date.Rank(At(column).Field));
        int others = PriceLayout.Date.Headers.Length + (Aside.IsIn(At(column).Text) ? 1 : 0);
        return (rank >= 0 ? rank : others, -Distinct(column));
    }

    /// <summary>A column of expiries, or of remarks with a date in them, has few different dates.</summary>
    private bool IsAxis(int column) =>
        2 * Distinct(column) > Count(column, cell => !NumberText.IsGap(cell))
        && (PriceLayout.Date.Matches(At(column).Field) || !Aside.IsIn(At(column).Text));

    private int[] Candidates(int[] free)
    {
        if (table.Source.Gives(Role.Date))
        {
            string given = Names.Fold(table.Source.Spelling(Role.Date.Name));
            int[] named = Array.FindAll(free, column =>
                given == Names.Fold(At(column).Name) || given == Names.Fold(At(column).Field)
            );
            return named.Length > 0 ? named : [table.Require(Role.Date)];
        }

        // Bare numbers count under a header that says so, where they run as dates do, or where nothing else is a date.
        bool IsNamed(int column) => Vocabulary.WordsOf(At(column).Text).Append(At(column).Text).Any(PriceLayout.Date.Matches);
        bool Runs(int column) =>
            HoldsDates(sample.Select(row => row[column])) && PriceFields.Of(At(column).Field) == PriceField.Unknown;
        int[] dated = Array.FindAll(free, column =>
            Count(column, IsNamed(column) ? DateText.IsDate : DateText.IsSpeltOut) > 0 || Runs(column)
        );
        if (dated.Length > 0)
        {
            return dated;
        }

        int most = free.MaxBy(column => Count(column, DateText.IsDate));
        return Count(most, DateText.IsDate) > 0
            ? [most]
            : throw table.HeaderPlace.Fail(
                "no column holds dates. Give each row a date, such as 2026-01-31, or join its parts with this table's "
                    + "\"columns\": {\"date\": [\"year\", \"month\", \"day\"]}."
            );
    }
}
