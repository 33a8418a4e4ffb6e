using Closeout.Files.ModelFiles;
using Closeout.Models;

namespace Closeout.Cli.Commands;

internal sealed class AuctionCommand : ModelCommand
{
    private readonly BidOptions bids;
    private readonly StressOption stress;

    public AuctionCommand()
        : base(
            "auction",
            "Clear an auction in lots, on the bids received or the model's own, and say who pays.",
            "closeout auction model.json --bids bids.csv"
        )
    {
        bids = new BidOptions(this);
        stress = new StressOption(this);
    }

    protected override ModelFile ReadMore(Invocation call, ModelFile file) => bids.Read(call, file);

    protected override Model Adjust(Invocation call, Model model) => stress.Apply(call, model);

    protected override Answer Calculate(Invocation call, Desk desk) =>
        Answer.Of(desk.Auction(bids.Strategy(call), bids.Bids, call.Cancellation));
}
