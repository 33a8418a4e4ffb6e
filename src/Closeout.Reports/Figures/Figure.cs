using Closeout.Reports.Charts;
using Closeout.Reports.Tables;

namespace Closeout.Reports.Figures;

/// <summary>One section of a page: a heading, a few words on how to read it, a chart, and the tables behind the chart.</summary>
public sealed record Figure(string Id, string Title, string Lead, Chart? Chart, params DataTable[] Tables);

/// <summary>What a report and the what-if page both show.</summary>
/// <param name="Findings">The recommendation first, and then how sure it is.</param>
/// <param name="Warnings">Shown beside the findings, so that none is missed.</param>
/// <param name="Figures">The sections.</param>
public sealed record View(string[] Findings, string[] Warnings, Figure[] Figures);
