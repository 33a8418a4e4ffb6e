using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>Finds where a table of positions names its members: down one column, or across the header.</summary>
internal sealed class MemberColumns(PositionColumns columns)
{
    private readonly Table table = columns.Table;

    /// <summary>The column that names the members; −1 if there is none.</summary>
    public int Find()
    {
        if (table.Source.Gives(Role.Member))
        {
            return table.Require(Role.Member);
        }

        int[] filled = [.. columns.Free.Where(column => table.Body.Exists(row => row.Has(column)))];
        int[] usual = [.. columns.Ranked(PositionWords.Member).Intersect(filled)];
        if (FirmOverAccounts(usual) is >= 0 and int firm)
        {
            return firm;
        }

        if (columns.Asset < 0)
        {
            // A less usual header gives way to a first column of names that tells the rows apart as well.
            bool isPlain = usual.Length > 0 && Role.Member.Matches(table.Headers[usual[0]]);
            int label = isPlain ? usual[0] : table.LabelColumn([.. columns.Roles.Select(each => each.Column)]);
            return usual.Length > 0 && columns.Says(label).Length < columns.Says(usual[0]).Length ? usual[0] : label;
        }

        // With no column of quantities, one that holds numbers under "Firm 1" is a member's positions, and not its code.
        bool hasQuantity = HasQuantity(filled);
        bool IsCode(int column) =>
            hasQuantity
            && !QuantityColumns.MayBe(table.Headers[column])
            && columns.Says(column).All(text => text.All(char.IsAsciiDigit));
        IEnumerable<int> labels = filled.Where(column =>
            (!columns.HoldsNumbers(column) || IsCode(column)) && !columns.Says(column).Any(DateText.IsSpeltOut)
        );
        int named = usual
            .Where(column => !columns.IsName(column) || !columns.DescribesAsset(column))
            .Concat(labels.Where(column => PositionWords.Holder.IsIn(table.Headers[column])))
            .FirstOrDefault(-1);
        return named >= 0 ? named : Guess([.. labels], hasQuantity ? usual : []);
    }

    /// <summary>Empty unless the members run across: no column is a quantity by its header, and several hold numbers.</summary>
    public List<QuantityColumn> Across(Heading[] headings)
    {
        bool HoldsFigures(int column) =>
            columns.HoldsNumbers(column) || columns.Says(column).All(text => NumberText.IsBlank(text) || text[0] is '#' or '=');
        int[] across = [.. columns.Free.Where(column => !table.IsSettled(column) && HoldsFigures(column) && !Describes(column))];
        if (across.Count(columns.HoldsNumbers) < 2 || HasQuantity(across))
        {
            return [];
        }

        if (across.Count(column => DateText.IsSpeltOut(table.Headers[column])) > 1)
        {
            throw table.HeaderPlace.Fail(
                "the columns are dates, and no column names the members. Give each row a member, and keep one date."
            );
        }

        Heading Split(int column) =>
            headings[column].Field.Length > 0
                ? headings[column]
                : Heading.Splits(table.Headers[column], PositionWords.IsField).FirstOrDefault() ?? headings[column];
        var values = new List<QuantityColumn>();

        // A column with nothing in one exchange's rows is a member of the others.
        bool IsMember(IEnumerable<int> own) => table.Exchange < 0 || own.Any(column => columns.Says(column, 1).Length > 0);
        foreach (IGrouping<string, int> member in across.GroupBy(column => Split(column).Name).Where(IsMember))
        {
            // "North Long" is a field of North only if North has another.
            int first = member.First();
            if (member.Count() == 1 && headings[first].Field.Length == 0)
            {
                values.Add(new(first) { Member = table.Headers[first] });
                continue;
            }

            List<QuantityColumn> fields = QuantityColumns.Among(table, [.. member], column => Split(column).Field);
            values.AddRange(
                fields.Count > 0
                    ? fields.Select(value => value with { Member = member.Key })
                    : throw table.HeaderPlace.Fail(
                        $"more than one column is named {Words.Quote(member.Key)}. Rename or remove all but one."
                    )
            );
        }

        return values;
    }

    /// <summary>
    /// A column of brokers, or −1. Accounts come before it, unless they have types and one of their ids is under two brokers.
    /// </summary>
    private int FirmOverAccounts(int[] usual)
    {
        string[] headers = table.Headers;
        bool hasTypes = columns.AccountType >= 0 || columns.Ranked(PositionWords.AccountType).Except(usual.Take(1)).Any();
        if (usual.Length == 0 || !PositionWords.Account.Matches(headers[usual[0]]) || !hasTypes)
        {
            return -1;
        }

        bool SharesIds(int firm) => columns.Sure.Where(row => row.Has(firm)).Split(row => row.Text(usual[0]), firm) is not null;
        return columns.Free.FirstOrDefault(column => PositionWords.Broker.Has(headers[column]) && SharesIds(column), -1);
    }

    /// <summary>"Net" does not count, as it may be the total of members that run across.</summary>
    private bool HasQuantity(int[] among) =>
        table.Source.Gives(Role.Position)
        || among
            .Select(column => table.Headers[column])
            .Any(header => QuantityColumns.IsUsual(header) && !PositionWords.IsTotal(header));

    /// <summary>
    /// The first column of labels that says more than the asset does, with a warning unless it is the one such text.
    /// </summary>
    private int Guess(int[] labels, int[] otherwise)
    {
        // In a pivot, a member is written once, beside the first of its assets.
        bool IsPivoted(int column) =>
            column < columns.Asset && 2 * columns.Sure.Count(row => !row.Has(column)) >= columns.Sure.Count;
        bool MayName(int column) =>
            (!columns.DescribesAsset(column) || IsPivoted(column))
            && (!columns.HoldsNumbers(column) || (column < columns.Asset && !table.IsRowCounter(column, table.Body)));
        int[] varying = [.. labels.Where(MayName).OrderBy(columns.HoldsNumbers)];
        int member = varying.Concat(otherwise).FirstOrDefault(-1);
        if (member >= 0 && (varying.Length != 1 || columns.HoldsNumbers(member)) && columns.Says(member).Length > 1)
        {
            table.Log.Warn(
                WarningCode.ReadingAssumed,
                $"{table.Grid.Label}: {table.Name(member)} was taken to name the members "
                    + $"({Words.List(columns.Says(member), most: 3)}). "
                    + "Name their column with this table's \"columns\": {\"member\": \"...\"}."
            );
        }

        return member;
    }

    /// <summary>True for a price, a code and the like. "Delta" may be a firm, if it holds more than one contract.</summary>
    private bool Describes(int column)
    {
        string header = table.Headers[column];
        if (PositionWords.Scale.Has(header))
        {
            return columns.Says(column).All(text => !(Math.Abs(NumberText.Parse(text, '.') ?? 0) > 1) || text.Contains('.'));
        }

        return header.Length == 0
            || PositionWords.NoQuantity.Has(header)
            || PositionWords.Asset.Matches(header)
            || PriceFields.Of(header) < PriceField.Unknown;
    }
}
