using Closeout.Auctions;
using Closeout.Files.ModelFiles;
using Closeout.Models;

namespace Closeout.Cli.Commands;

internal sealed class AuctionCommand : ModelCommand
{
    private readonly BidOptions bids;
    private readonly StressOption stress;
    private readonly LetterOption invite;
    private readonly LetterOption notices;

    public AuctionCommand()
        : base(
            "auction",
            "Clear an auction in lots, on the bids received or the model's own, and say who pays.",
            "closeout auction model.json --bids bids.csv"
        )
    {
        bids = new BidOptions(this);
        stress = new StressOption(this);
        invite = new(this, "--invite", "A new folder for each bidder's invitation, with a table to bid in.");
        notices = new(this, "--notices", "With --bids, a new folder for each survivor's notice and each defaulter's statement.");
    }

    /// <summary>The option that writes letters at this stage of the auction.</summary>
    private LetterOption Letters => bids.Bids is null ? invite : notices;

    protected override ModelFile ReadMore(Invocation call, ModelFile file)
    {
        file = bids.Read(call, file);
        if (bids.Bids is null && notices.IsGiven(call))
        {
            throw notices.Fail(
                "notices give the result of real bids. Add --bids FILE, or use --invite to ask for them. "
                    + "For a book that is flat, use 'closeout waterfall' with --notices."
            );
        }

        if (bids.Bids is not null && invite.IsGiven(call))
        {
            throw invite.Fail("invitations come before the bids. Remove --bids, or use --notices for their result.");
        }

        Letters.Check(call, file, OutputFile(call));
        return file;
    }

    protected override Model Adjust(Invocation call, Model model) => stress.Apply(call, model);

    protected override Answer Calculate(Invocation call, Desk desk)
    {
        AuctionResult result = desk.Auction(bids.Strategy(call), bids.Bids, call.Cancellation);
        return Letters.IsGiven(call)
            ? Answer.Of(result) with { WriteMore = () => Letters.Write(call, result, desk.Model) }
            : Answer.Of(result);
    }
}
