using System.CommandLine;
using Closeout.Cli.Terminal;
using Closeout.Files.ModelFiles;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;
using Closeout.Resolutions;
using OfAsset = Closeout.Files.Output.Columns<Closeout.Resolutions.AssetOverview>;

namespace Closeout.Cli.Commands;

internal sealed class CheckCommand : Verb
{
    private const int AssetsShown = 12;

    private readonly Argument<string> model;
    private readonly Option<string[]> defaulters;
    private readonly Option<string> exchange;

    public CheckCommand()
        : base("check", "Validate a model and its tables, and summarise what was read.", "closeout check model.json")
    {
        model = this.AddPath("MODEL", "The model file.");
        defaulters = this.AddList("--default", "NAME...", "The members that default, in place of the model's.");
        exchange = ModelOptions.AddExchange(this);
    }

    public override void Execute(Invocation call)
    {
        var file = ModelFile.Read(
            call.Parsed.GetRequiredValue(model),
            new ReadOptions
            {
                Defaulters = call.List(defaulters),
                Exchange = call.Text(exchange),
                Announce = call.Streams.Note,
            }
        );
        ModelOverview overview = file.Prepare(null, call.Cancellation).Overview;
        string[][] read =
        [
            .. ModelSummary.Of(file.Model, overview).Select(line => new[] { line.Label, line.Text }),
            .. file.Notes.Select(note => new[] { "Reading", note }),
        ];
        Column<AssetOverview>[] columns =
        [
            OfAsset.Text("", "Asset", asset => asset.Name),
            OfAsset.Number("", "Mean", CellKind.Figure, asset => asset.Mean),
            OfAsset.Number("", "Volatility", CellKind.Figure, asset => asset.Volatility),
            OfAsset.Number("", "Price at home", CellKind.Figure, asset => asset.Price),
            OfAsset.Number("", "Open interest at home", CellKind.Figure, asset => asset.OpenInterest),
        ];
        int count = overview.Assets.Length;
        string title = count > AssetsShown ? $"The first {AssetsShown} of {Words.Count(count)} assets" : "Assets";
        title += file.Model.Default.Marks.IsEmpty ? "" : ", at the last marks";
        Page page = new Page()
            .Table(DataTable.OfText($"{file.Path} is valid.", ["Part", "What was read"], read))
            .Table(DataTable.Of(title, columns, overview.Assets.Take(AssetsShown), Outputs.Terminal));
        string[][] understood = [.. file.Understood.Select(line => new[] { line.Label, line.Text })];
        if (understood.Length > 0)
        {
            page = page.Table(DataTable.OfText("To hold against the source", ["Part", "What was understood"], understood));
        }

        call.Streams.Remark([], overview.Warnings);
        call.Streams.Write(page.ToString());
    }
}
