using System.CommandLine;
using Closeout.Files.Input;
using Closeout.Files.ModelFiles;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Cli.Commands;

internal sealed class AuctionCommand : ModelCommand
{
    private readonly Option<string> strategy;
    private readonly Option<string> bidsFile;
    private readonly Option<string> sheet;
    private readonly Option<string> decimalMark;
    private readonly StressOption stress;

    /// <summary>Null unless a file of bids is named.</summary>
    private IReadOnlyList<Bid>? bids;

    public AuctionCommand()
        : base(
            "auction",
            "Clear an auction in lots on the bids received, rank the members, and say who pays.",
            "closeout auction model.json --bids bids.csv"
        )
    {
        strategy = this.AddText("--strategy", "NAME", "A strategy with lots. Default: the first.");
        bidsFile = this.AddText(
            "--bids",
            "FILE",
            "A table with the columns bidder, lots and premium. Default: the model's own bids."
        );
        sheet = this.AddText("--sheet", "NAME", "The worksheet that holds the bids. Default: the one whose header fits.");
        decimalMark = this.AddText("--decimal", ".|,", "The decimal mark of the bids. Default: detected.");
        stress = new StressOption(this);
    }

    protected override ModelFile ReadMore(Invocation call, ModelFile file)
    {
        if (call.Text(bidsFile) is not string path)
        {
            Option<string>? idle = Array.Find([sheet, decimalMark], option => call.Text(option) is not null);
            return idle is null ? file : throw idle.Fail("this applies only with --bids. Remove it.");
        }

        var source = new TableSource(path)
        {
            NamedAt = new Place(bidsFile.Name),
            Sheet = call.Text(sheet),
            DecimalMark = call.Choice(decimalMark)?[0],
        };
        (bids, ModelFile withBids) = BidFile.Read(source, file);
        call.Streams.Remark(withBids.Notes.Except(file.Notes), []);
        return withBids;
    }

    protected override Model Adjust(Invocation call, Model model) => stress.Apply(call, model);

    protected override Answer Calculate(Invocation call, Desk desk) =>
        Answer.Of(desk.Auction(call.Text(strategy), bids, call.Cancellation));
}
