using Closeout.Files.ModelFiles;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Reports.Components;
using Closeout.Reports.Figures;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Reports.WhatIf;

/// <summary>The page's answers for one model, which was read once, before any request. Nothing here opens a file.</summary>
internal sealed class WhatIfSession
{
    private const string HeldThroughShock =
        "Margin or fund that is modelled, not posted, stays at what the model would call before the shock.";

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
        starts[0] = file.Run(each => Analyse(each, options with { MarketOnly = true }, cancellation));
        overview = starts[0]!.Overview;
        Page = Html.Render<WhatIfPage>(
            (nameof(WhatIfPage.Title), $"Resolving a default on {Words.Quote(model.Default.Exchange)}"),
            (nameof(WhatIfPage.Rankings), Controls.Rankings(NamedRanking)),
            (nameof(WhatIfPage.Controls), Controls.Numbers(model, overview, file.CanPlan)),
            (nameof(WhatIfPage.Lists), Controls.Names(model, overview)),
            (nameof(WhatIfPage.HasCredit), HasCredit)
        );
    }

    public string Page { get; }

    /// <summary>
    /// The ranking that an option or the model names. With none, lists follow the FTP and advice the all-in cost.
    /// </summary>
    private RankBy? NamedRanking
    {
        get
        {
            Resolution start = starts[0]!.Resolution;
            return start.RankBy == start.Recommendation.Choice.By ? start.RankBy : null;
        }
    }

    private bool HasCredit => file.Model.Credit is not null && !options.MarketOnly;

    /// <summary>A shock writes such amounts in as if posted, so the results no longer mark them.</summary>
    private bool HasModelledCollateral =>
        starts[0]!.Waterfall.Houses().SelectMany(house => house.Layers).Any(layer => layer.Modelled);

    public string Download(Changes changes, CancellationToken cancellation)
    {
        Model changed = file.Valid(Apply(changes, options, cancellation));
        return ChangedModelFile.Text(file, changed with { RankBy = changes.Ranking ?? NamedRanking }, options.MarketOnly);
    }

    /// <summary>The views of a changed model, as HTML.</summary>
    public string Results(Changes changes, bool credit, IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        credit &= HasCredit;
        ResolutionOptions work = options with { MarketOnly = !credit, Progress = progress };
        Analysis start = starts[credit ? 1 : 0] ??= Analyse(file.Model, work, cancellation);
        Model model = Apply(changes, work, cancellation);
        bool changed = !ReferenceEquals(model, file.Model);
        if (changes.Ranking is RankBy ranking && ranking != NamedRanking)
        {
            work = work with { RankBy = ranking };
            changed = true;
        }

        Analysis now = changed ? Analyse(model, work, cancellation) : start;
        View view = Views.Of(
            now,
            changed
                ? provenance with
                {
                    Notes = provenance.Notes.Add("The hashes are of the files as they were read, before this page's changes."),
                }
                : provenance
        );
        if (changes.Volatility != 1 && HasModelledCollateral)
        {
            view = view with { Verdict = $"{view.Verdict} {HeldThroughShock}" };
        }

        if (HasCredit && !credit)
        {
            view = view with { Verdict = $"Provisional, until credit cost arrives. {view.Verdict}" };
        }

        return Html.Render<ViewBody>(
            (nameof(ViewBody.View), view with { Figures = [Comparison.Of(now.Resolution, start.Resolution), .. view.Figures] })
        );
    }

    /// <summary>A shock to volatility comes after margin and the fund have been posted, and leaves them as they are.</summary>
    private Model Apply(Changes changes, ResolutionOptions work, CancellationToken cancellation)
    {
        Model model = changes.BeforeShock(file.Model, overview);
        if (changes.Volatility == 1)
        {
            return model;
        }

        Model posted = Prepare(model, work, cancellation).AsPosted(cancellation);
        return (model with { Exchanges = posted.Exchanges }).With(Assumption.Volatility, changes.Volatility);
    }

    private Analysis Analyse(Model model, ResolutionOptions work, CancellationToken cancellation) =>
        Analysis.Of(Prepare(model, work, cancellation), cancellation);

    /// <summary>
    /// While credit cost is on its way, auctions wait for it without a warning. If nothing else is listed, each type stands
    /// in.
    /// </summary>
    private Desk Prepare(Model model, ResolutionOptions work, CancellationToken cancellation)
    {
        if (HasCredit && work.MarketOnly && model.Strategies.Any(strategy => strategy.NeedsCredit))
        {
            model = model with { Strategies = model.Strategies.RemoveAll(strategy => strategy.NeedsCredit) };
        }

        return file.Prepare(model, work, cancellation);
    }
}
