using Closeout.Reports.Charts;

namespace Closeout.Reports.Figures;

/// <summary>A table whose first rows show, and whose other rows are folded away.</summary>
/// <param name="Caption">What it is, with its unit.</param>
/// <param name="Headings">One for each column.</param>
/// <param name="Rows">Its cells, as text.</param>
public sealed record DataTable(string Caption, string[] Headings, string[][] Rows)
{
    public const int Largest = 12;

    public int Shown { get; init; } = Largest;

    /// <summary>How many leading columns hold names. The rest hold figures.</summary>
    public int TextColumns { get; init; } = 1;
}

/// <summary>One section of a page: a heading, a few words on how to read it, a chart, and the tables behind the chart.</summary>
public sealed record Figure(string Id, string Title, string Lead, Chart? Chart, params DataTable[] Tables);

/// <summary>What a report and the what-if page both show.</summary>
/// <param name="Findings">The recommendation first, and then how sure it is.</param>
/// <param name="Warnings">Shown beside the findings, so that none is missed.</param>
/// <param name="Figures">The sections.</param>
public sealed record View(string[] Findings, string[] Warnings, Figure[] Figures);
