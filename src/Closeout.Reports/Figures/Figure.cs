using Closeout.Reports.Charts;
using Closeout.Reports.Tables;

namespace Closeout.Reports.Figures;

/// <summary>One section of a page: a heading, a few words on how to read it, a chart, and the tables behind the chart.</summary>
public sealed record Figure(string Id, string Title, string Lead, Chart? Chart, params DataTable[] Tables);

/// <summary>One of the answers that a decision needs.</summary>
/// <param name="Label">The question.</param>
/// <param name="Value">The answer in a few words. Null if it takes sentences.</param>
/// <param name="Note">What it means.</param>
public sealed record KeyFigure(string Label, string? Value, string Note);

/// <summary>What a report and the what-if page both show. All but the figures make the first page.</summary>
/// <param name="Basis">The currency, and the date of the data.</param>
/// <param name="Verdict">What to do.</param>
/// <param name="Answers">The cash, how far it reaches, who pays, and what it rests on.</param>
/// <param name="Findings">Why, and how sure it is.</param>
/// <param name="Warnings">Shown beside the findings, so that none is missed.</param>
/// <param name="Figures">The sections.</param>
public sealed record View(
    string Basis,
    string Verdict,
    KeyFigure[] Answers,
    string[] Findings,
    string[] Warnings,
    Figure[] Figures
)
{
    /// <summary>It comes before anything that uses these words.</summary>
    public string Terms { get; init; } =
        "The funds transfer price (FTP) is what a default costs the survivors as a whole: market cost plus credit cost. "
        + "Credit cost is the change in their valuation adjustments (XVA): for expected default losses, for funding, and for "
        + "capital, which is the capital valuation adjustment (KVA). The all-in cost adds the risk left with whoever takes the "
        + "book, and any price gap between exchanges. Cash is what the clearing house itself pays.";
}
