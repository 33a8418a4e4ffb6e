using System.Globalization;

namespace Closeout.Files.Tables;

/// <summary>Finds a model's names in a table that was sent out as CSV, and has come back through a spreadsheet.</summary>
internal sealed class Spellings
{
    private readonly NameIndex names;
    private readonly ILookup<string, string> changed;

    /// <param name="known">The names, which may repeat.</param>
    /// <param name="written">How a name was written.</param>
    public Spellings(IEnumerable<string> known, Func<string, string> written)
    {
        names = new NameIndex(known.Distinct());
        changed = (
            from name in names.All
            from form in new[] { written(name), AsNumber(name) }.Distinct()
            select (Form: Names.Fold(form), Name: name)
        ).ToLookup(each => each.Form, each => each.Name);
    }

    /// <summary>The one name that a cell stands for, or else the cell as it is.</summary>
    public string Find(string cell) =>
        names.Find(cell) is >= 0 and int place ? names.All[place]
        : changed[Names.Fold(cell)].ToArray() is [string only] ? only
        : cell;

    /// <summary>A spreadsheet saves the code 007 as 7.</summary>
    private static string AsNumber(string name) =>
        long.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out long code)
            ? code.ToString(CultureInfo.InvariantCulture)
            : name;
}
