using System.Text.RegularExpressions;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>
/// What a sheet of prices says of each series' unit: in its cells, a column beside them, its header, a row of units, or else a
/// title or a footnote. The figures stay as they are written, and the binders hold the unit against the market's.
/// </summary>
internal sealed partial class PriceUnits(PriceSheet sheet)
{
    private const int MostFootnotes = 10;
    private const int LongestTitle = 1000;

    private static readonly Role Label = Role.Currency.Or("unit|units|price unit|quote unit|quoted in|uom|einheit|unité");
    private static readonly Vocabulary Activity = new("volume|volumes|turnover|open interest");

    private readonly Table table = sheet.Table;

    /// <summary>A long table's column of currencies, where only its cells show it.</summary>
    private int? codes;

    /// <summary>What each clause of a title or a footnote says, with the assets that it names.</summary>
    private List<(Unit Unit, int[] Assets)> Titles =>
        field ??= [
            .. from row in sheet.Head.Concat(table.Body.TakeLast(MostFootnotes))
            where IsTitle(row) && row.Texts.Sum(text => text.Length) <= LongestTitle
            from clause in Clauses().Split(string.Join(": ", row.Texts))
            let unit = Said(Stating().Match(clause).Value)
            where !unit.IsNone && !Activity.IsIn(clause)
            select (unit, sheet.AssetsIn(clause[..Stating().Match(clause).Index])),
        ];

    private List<Row> RowsOfUnits =>
        field ??= sheet.Head.FindAll(row => row.Line != table.HeaderPlace.Line && (Label.Matches(row.Text(0)) || !IsTitle(row)));

    /// <summary>Each different unit that is given for a series, the nearest first.</summary>
    public List<Unit> Of(PriceSeries series)
    {
        Offer price = series.Price;
        bool IsQuoted(Row row) => row.StartsAsFigure(price.Column) || PriceLayout.IsQuote(row[price.Column]);
        IEnumerable<Row> quoted = series.Rows.Where(IsQuoted);
        IEnumerable<Unit> near =
        [
            .. quoted.Take(1).Concat(series.Rows.TakeLast(1).Where(IsQuoted)).Select(row => InCell(row, price.Column)),
            .. Beside(price).SelectMany(column => InColumn([.. quoted], column)),
            Said(price.Heading.Field),
            Names.Fold(price.Heading.Name) == Names.Fold(sheet.Assets[price.Asset]) ? default : InBrackets(price.Heading.Name),
            .. RowsOfUnits.Select(row => InRow(row, price)),
        ];
        List<Unit> units = [.. near.Where(unit => !unit.IsNone).Distinct()];
        string asset = Words.Quote(price.Heading.Name);
        if (units.Find(unit => unit.Scale is not null) is { IsNone: false } scaled)
        {
            string fault = $"the prices of {asset} are said to be in {scaled}. Write them in full, and remove that unit.";
            table.Log.Error(table.AtHeader(price.Column), fault, kind: "scaled prices");
        }

        Unit title = Titles
            .Where(each => each.Assets.Length == 0 || each.Assets.Contains(price.Asset))
            .OrderBy(each => each.Assets.Length == 0)
            .Aggregate(default(Unit), (unit, each) => unit.Or(each.Unit));
        if (units.Find(unit => !title.Agrees(new(Currency: unit.Currency))).Currency is string other)
        {
            Doubt($"a title says {title.Currency}, but ", $"{asset} is said to be in {other}, and was read so.");
        }

        units.Add(units.Exists(unit => unit.Currency is not null) ? title with { Currency = null } : title);
        bool lacksTicks =
            units.Exists(unit => unit.Part == Part.Ticks) && !quoted.Any(row => Fractions.IsFraction(row[price.Column]));
        if (title.Scale is not null || (lacksTicks && table.Source.Fractions is null))
        {
            Doubt(
                $"figures are said to be in {(lacksTicks ? new Unit(Part: Part.Ticks) : title)}, but ",
                $"prices such as those of {asset} were read as plain numbers. Convert them, or remove that unit."
            );
        }

        return units;
    }

    /// <summary>A header that "columns" gives an asset may have a unit. An asset's own name has none.</summary>
    private static Unit InBrackets(string name) => name.IndexOf('(') is >= 0 and int at ? Said(name[at..]) : default;

    /// <summary>What follows "per" is the thing that is priced, and a pair such as EUR/USD names a rate.</summary>
    private static Unit Said(string text) =>
        text.Length == 0 || Code().Matches(text).Count(code => CurrencyCodes.IsCode(code.Value)) > 1
            ? default
            : Unit.In(Per().Replace(text, ""));

    /// <summary>Under a label for currencies, any code is one.</summary>
    private static Unit Labelled(string label, string text) =>
        NumberText.IsGap(text) || text.Length == 0 ? default
        : Role.Currency.Matches(label) ? new(Currency: Said($"({text})").Currency ?? CurrencyCodes.Code(text))
        : Said($"({text})");

    private void Doubt(string start, string rest) =>
        table.Log.WarnOnce(WarningCode.ReadingAssumed, $"{table.Grid.Label}: {start}", rest);

    private bool IsTitle(Row row) =>
        row.Line < table.HeaderPlace.Line
            ? row.Texts.Take(3).Count() <= (row.Has(0) ? 2 : 1) || row.Cells.Count(DateText.IsSpeltOut) == 1
            : row.Has(0) && row.Texts.Take(2).Count() == 1;

    /// <summary>A cell that shows its % has been divided already. Spreadsheets put a $ on any price.</summary>
    private Unit InCell(Row row, int column)
    {
        Unit shown = row[column] is string cell ? Unit.Of(Unit.Split(cell).Words) ?? default : table.Grid.FormatOf(row, column);
        return row.IsPercentage(column) ? new(Part: Part.Fraction)
            : CurrencyCodes.IsVague(shown.Currency ?? "") ? default
            : shown;
    }

    /// <summary>Where each asset has a column with the same header, its own is the nearest on that side.</summary>
    private int[] Beside(Offer price)
    {
        int Own(IEnumerable<int> same) =>
            same.First() < sheet.Offers[0].Column
                ? same.LastOrDefault(column => column < price.Column, same.First())
                : same.FirstOrDefault(column => column > price.Column, same.Last());
        int[] headed = [.. sheet.Beside(price, Label).GroupBy(column => table.Headers[column]).Select(Own)];
        return headed.Length > 0 || price.Rows is null || (codes ??= table.CurrencyColumn(sheet.AssetColumn)) < 0
            ? headed
            : [codes!.Value];
    }

    /// <summary>A lookup that failed on some rows leaves the others to tell. On all of them, it is a fault.</summary>
    private IEnumerable<Unit> InColumn(List<Row> rows, int column)
    {
        string[] texts = [.. rows.Select(row => row.Text(column)).Distinct().Where(text => text is [not '#', ..])];
        if (texts.Length == 0 && rows.Count > 0)
        {
            table.Optional(rows[0], column);
        }

        table.UnitColumns.Add(column);
        return texts.Select(text => Labelled(table.Headers[column], text));
    }

    /// <summary>With no label, a cell must be a unit and no more. M and B may then be frequencies, and USD an asset.</summary>
    private Unit InRow(Row row, Offer price)
    {
        string text = row.Text(price.Column);
        if (Label.Matches(row.Text(0)))
        {
            return Labelled(row.Text(0), text);
        }

        bool isUnit = Unit.Of(text.Split('/')[0]) is { Scale: null } && sheet.AssetsIn(text).Length == 0;
        return isUnit ? Said($"({text})") : default;
    }

    [GeneratedRegex("[A-Z]{3}")]
    private static partial Regex Code();

    [GeneratedRegex("(?i)[ _]per[ _](?!cent).*")]
    private static partial Regex Per();

    /// <summary>A comma or an "and" ends a clause only after its unit. Before, it parts names.</summary>
    [GeneratedRegex(@";|(?<=(?:\b(?:in|en)\b|[(\[])(?:(?!\band\b)[^,;])*)(?:,|\band\b)")]
    private static partial Regex Clauses();

    /// <summary>A title states a unit only after one of these, since "Japanese Yen" is a contract's name.</summary>
    [GeneratedRegex(@"(?i)(\b(in|en)\b|[(\[]|(?<=\b(currency|ccy|units?):*):).*")]
    private static partial Regex Stating();
}
