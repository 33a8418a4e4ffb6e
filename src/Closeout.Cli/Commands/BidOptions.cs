using System.CommandLine;
using Closeout.Files.Input;
using Closeout.Files.ModelFiles;
using Closeout.Files.Output;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Cli.Commands;

/// <summary>The options that name tables of bids, and the auction that they are for.</summary>
internal sealed class BidOptions(Command command)
{
    private readonly Option<string> strategy = command.AddText(
        "--strategy",
        "NAME",
        "The strategy with lots that is auctioned, or 'plan'. Default: the first with lots."
    );
    private readonly Option<string[]> files = command.AddList(
        "--bids",
        "FILE...",
        "The bids received: tables with the columns bidder, lots and premium, and package where there are several."
    );
    private readonly Option<string> sheet = command.AddText(
        "--sheet",
        "NAME",
        "The worksheet that holds the bids. Default: the one whose header fits."
    );
    private readonly Option<string> decimalMark = command.AddText(
        "--decimal",
        ".|,",
        "The decimal mark of the bids. Default: detected."
    );

    /// <summary>Null until a file of bids has been read.</summary>
    public IReadOnlyList<Bid>? Bids { get; private set; }

    public string? Strategy(Invocation call) => call.Text(strategy);

    /// <summary>True if any of them is given.</summary>
    public bool Given(Invocation call) =>
        call.List(files).Length > 0 || Array.Exists([strategy, sheet, decimalMark], option => call.Text(option) is not null);

    /// <summary>The model file with the bids among its inputs.</summary>
    public ModelFile Read(Invocation call, ModelFile model)
    {
        if (call.List(files) is not [_, ..] paths)
        {
            Option<string>? idle = Array.Find([sheet, decimalMark], option => call.Text(option) is not null);
            return idle is null ? model : throw idle.Fail("this applies only with --bids. Remove it.");
        }

        TableSource Source(string path) =>
            new(path)
            {
                NamedAt = new Place(files.Name),
                Sheet = call.Text(sheet),
                DecimalMark = call.Choice(decimalMark)?[0],
            };
        (Bids, ModelFile withBids) = BidFile.Read(Array.ConvertAll(paths, Source), model, CsvOutput.AsText);
        call.Streams.Remark(withBids.Notes.Except(model.Notes), []);
        return withBids;
    }
}
