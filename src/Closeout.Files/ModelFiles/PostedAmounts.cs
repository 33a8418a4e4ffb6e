using Closeout.Files.Json;
using Closeout.Files.Sources;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>The rows of a table of settings that are one participant's.</summary>
/// <param name="Name">The participant.</param>
/// <param name="Rows">Empty for a member that has only its clients' rows.</param>
/// <param name="IsClient">True if it clears through a member.</param>
internal sealed record HolderRows(string Name, List<Row> Rows, bool IsClient);

/// <summary>Gives each account's row to the participant that the positions made of it, and adds up what was posted.</summary>
internal sealed class PostedAmounts(SettingsColumns columns, NumberReader numbers)
{
    private readonly Table table = columns.Table;
    private readonly Accounts accounts = new(columns);

    /// <summary>One member's rows by participant, its own first.</summary>
    public List<HolderRows> Split(Entry member, IEnumerable<Row> rows)
    {
        List<HolderRows> holders = [new(member.Name, [], member.IsClient)];
        foreach (IGrouping<string?, Row> own in rows.GroupBy(row => Holder(member, row)).Where(own => own.Key is not null))
        {
            if (own.Key == member.Name)
            {
                holders[0].Rows.AddRange(own);
                continue;
            }

            holders.Add(new(own.Key!, [.. own], IsClient: true));
            Account first = accounts.Of(own.First());
            foreach (Row other in own.Where(row => !accounts.Of(row).Marks().SetEquals(first.Marks())).Take(1))
            {
                Refuse(
                    other,
                    $"this account and {Words.Quote(first.Label)} are both {Words.Quote(own.Key)} in the positions, and one "
                        + "client's margin never meets another's loss. Tell them apart in the positions too; "
                        + "or if they are one account, merge these rows."
                );
            }
        }

        return holders;
    }

    /// <summary>Null if no row gives one.</summary>
    public Node? Margin(HolderRows holder)
    {
        List<Row> given = Given(holder, SettingsColumns.Margin);
        if (given.Count > 0 && holder.Rows.Except(given).FirstOrDefault() is { } gap)
        {
            table.Log.WarnOnce(
                WarningCode.ReadingAssumed,
                $"{table.Grid.Label}: a row with no margin was counted as 0 beside its holder's other rows, ",
                $"as for {Words.Quote(holder.Name)} on line {gap.Line}. Write its margin, or 0."
            );
        }

        return Sum(holder, given, SettingsColumns.Margin);
    }

    /// <summary>True if a member's contribution stands on each of its rows, its clients' included.</summary>
    public bool Repeats(List<HolderRows> holders) =>
        holders.Count > 1 && holders.SelectMany(holder => holder.Rows).Select(Contribution).ToArray() is [> 0, _, ..] all
        && all.Distinct().Count() == 1;

    /// <summary>A member's contribution, which counts once however many of its rows repeat it.</summary>
    /// <param name="holders">Its rows, as <see cref="Split"/> gives them.</param>
    /// <param name="tableRepeats">True if some member's contribution stands on each of its rows.</param>
    public Node? Contribution(List<HolderRows> holders, bool tableRepeats)
    {
        Role role = SettingsColumns.Contribution;
        HolderRows member = holders[0];
        List<Row> all = [.. holders.SelectMany(holder => holder.Rows)];
        List<Row> paying = all.FindAll(row => Contribution(row) != 0);
        List<Row> ofClients = [.. paying.Except(member.Rows)];
        bool isMembers = ofClients.Count < paying.Count || (tableRepeats && paying.Count == all.Count);
        if (isMembers && paying.DistinctBy(Contribution).Count() == 1)
        {
            if (paying.Count > 1 && !tableRepeats && ofClients.Count == 0)
            {
                table.Log.WarnOnce(
                    WarningCode.ReadingAssumed,
                    $"{table.Grid.Label}: a contribution that is the same on several rows of a member was counted once, ",
                    $"as on lines {paying[0].Line} and {paying[1].Line}. Write each member's whole contribution on one row."
                );
            }
            else if (paying.Count > 1)
            {
                Note($"{table.Grid.Label}: a contribution that is repeated on a member's rows was counted once.");
            }

            return Sum(member, paying[..1], role);
        }

        foreach (Row row in ofClients)
        {
            table.Log.Error(
                table.At(row, columns[role]),
                "this is a client's account, and only members contribute to the fund. "
                    + $"Remove this, or move it to a house row of {Words.Quote(member.Name)}."
            );
        }

        // A table that has a contribution in every row shows a client's as nothing.
        return Sum(member, Given(member, role).FindAll(row => !member.IsClient || Contribution(row) != 0), role);
    }

    private double Contribution(Row row) =>
        NumberText.IsGap(row[columns[SettingsColumns.Contribution]])
            ? 0
            : numbers.Find(row, columns[SettingsColumns.Contribution]) ?? double.NaN;

    private List<Row> Given(HolderRows holder, Role role) =>
        holder.Rows.FindAll(row => !NumberText.IsGap(row[columns[role]]) || columns.IsDash(row, role));

    private Node? Sum(HolderRows holder, List<Row> rows, Role role)
    {
        int column = columns[role];
        if (rows.Count == 0)
        {
            return null;
        }

        if (rows.TrueForAll(row => columns.IsDash(row, role)))
        {
            table.Log.WarnOnce(
                WarningCode.ReadingAssumed,
                $"{table.Grid.Label}: a dash in {table.Name(column)} was read as nothing posted, ",
                $"as for {Words.Quote(holder.Name)} on line {rows[0].Line}. Write 0, or leave it empty for the model's amount."
            );
        }

        double[] amounts = [.. rows.Select(row => columns.IsDash(row, role) ? 0 : numbers.Number(row, column))];
        if (Array.FindIndex(amounts, amount => amount < 0) is >= 0 and int negative)
        {
            // Validation refuses it, which it could not do within a sum.
            return Node.Of(table.At(rows[negative], column), amounts[negative]);
        }

        return Node.Of(table.At(rows[0], column), amounts.Sum());
    }

    private void Note(string text)
    {
        if (!table.Log.Notes.Contains(text))
        {
            table.Log.Notes.Add(text);
        }
    }

    /// <summary>The participant that a row of a member belongs to; null after a fault.</summary>
    private string? Holder(Entry member, Row row)
    {
        Account account = accounts.Of(row);
        string[] holders = account.Label.Length == 0 ? [member.Name] : account.Holders(member.Accounts);
        if (holders is [string holder])
        {
            return holder;
        }

        // A house account may hold margin and no positions.
        Account[] clients = [.. member.Accounts.Select(each => each.Account).Where(each => each.IsClient == true)];
        bool hasClientsId = account.Id.Length > 0 && clients.Any(each => each.Marks().Contains(Names.Fold(account.Id)));
        if (holders.Length == 0 && (account.IsClient == false ? !hasClientsId : member.IsClient))
        {
            return member.Name;
        }

        if (account.IsClient is null && clients.Length == 0)
        {
            table.Log.WarnOnce(
                WarningCode.ReadingAssumed,
                $"{table.Grid.Label}: accounts that say neither house nor client were taken for the members' own, ",
                $"such as {Words.Quote(account.Label)} on line {row.Line}. Say which each is in a column 'Account Type'."
            );
            return member.Name;
        }

        string name = Words.Quote(member.Name);
        string label = Words.Quote(account.Label);
        string known = Words.Suggest(account.Label, member.Accounts.Select(each => each.Account.Label));
        Refuse(
            row,
            holders.Length > 1
                    ? $"{label} of {name} could be {Words.List(holders, "or")}. Give each a row, named as in the positions."
                : clients.Length == 0 ? $"the positions have no client account of {name}. Add its positions, or remove this row."
                : $"the positions have no account {label} of {name}. {known} If it holds nothing, remove this row."
        );
        return null;
    }

    private void Refuse(Row row, string message) =>
        table.Log.Error(table.At(row, row.Has(columns.Account) ? columns.Account : columns.AccountType), message);
}
