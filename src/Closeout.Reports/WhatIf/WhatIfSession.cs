using Closeout.Files.ModelFiles;
using Closeout.Models;
using Closeout.Reports.Components;
using Closeout.Reports.Figures;
using Closeout.Resolutions;

namespace Closeout.Reports.WhatIf;

/// <summary>The page's answers for one model, which was read once, before any request. Nothing here opens a file.</summary>
internal sealed class WhatIfSession
{
    private readonly ModelFile file;
    private readonly ResolutionOptions options;
    private readonly Provenance provenance;
    private readonly ModelOverview overview;

    /// <summary>The starting case without credit cost, and with it once a request has finished it.</summary>
    private readonly Analysis?[] starts = new Analysis?[2];

    public WhatIfSession(ModelFile file, ResolutionOptions options, Provenance provenance, CancellationToken cancellation)
    {
        (this.file, this.options, this.provenance) = (file, options, provenance);
        Model model = file.Model;
        starts[0] = file.Run(each => Analyse(each, credit: false, null, cancellation));
        overview = starts[0]!.Overview;
        (string, bool)[] members = [.. overview.PossibleDefaulters.Select(name => (name, model.Default.Members.Contains(name)))];
        Page = Html.Render<WhatIfPage>(
            (nameof(WhatIfPage.Title), $"Resolving a default on {Words.Quote(model.Default.Exchange)}"),
            (nameof(WhatIfPage.Controls), Changes.Controls(model, overview)),
            (nameof(WhatIfPage.Members), members),
            (nameof(WhatIfPage.HasCredit), HasCredit)
        );
    }

    public string Page { get; }

    /// <summary>The ranking that an option named in place of the model's. Null if the model's own gives the same.</summary>
    private RankBy? NamedRanking
    {
        get
        {
            Resolution start = starts[0]!.Resolution;
            bool named = start.RankBy == start.Recommendation.Choice.By;
            return named && start.RankBy != file.Model.RankBy ? start.RankBy : null;
        }
    }

    private bool HasCredit => file.Model.Credit is not null && !options.MarketOnly;

    public string Download(Changes changes) =>
        ChangedModelFile.Text(file, file.Valid(changes.Apply(file.Model, overview)), options, NamedRanking);

    /// <summary>The views of a changed model, as HTML.</summary>
    public string Results(Changes changes, bool credit, IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        credit &= HasCredit;
        Model model = changes.Apply(file.Model, overview);
        Analysis start = starts[credit ? 1 : 0] ??= Analyse(file.Model, credit, progress, cancellation);
        bool changed = !changes.LeavesAlone(file.Model, overview);
        Analysis now = changed ? Analyse(model, credit, progress, cancellation) : start;
        View view = Views.Of(
            now,
            changed
                ? provenance with
                {
                    Notes = provenance.Notes.Add("The hashes are of the files as they were read, before this page's changes."),
                }
                : provenance
        );
        if (HasCredit && !credit)
        {
            view = view with
            {
                Findings = [$"Provisional, until credit cost arrives. {view.Findings[0]}", .. view.Findings[1..]],
            };
        }

        return Html.Render<ViewBody>(
            (nameof(ViewBody.View), view with { Figures = [Comparison.Of(now.Resolution, start.Resolution), .. view.Figures] })
        );
    }

    /// <summary>While credit cost is on its way, auctions wait for it without a warning. If nothing else is listed, each type stands in.</summary>
    private Analysis Analyse(Model model, bool credit, IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        if (HasCredit && !credit && model.Strategies.Any(strategy => strategy.NeedsCredit))
        {
            model = model with { Strategies = model.Strategies.RemoveAll(strategy => strategy.NeedsCredit) };
        }

        return Analysis.Of(
            file.Prepare(model, options with { MarketOnly = !credit, Progress = progress }, cancellation),
            cancellation
        );
    }
}
