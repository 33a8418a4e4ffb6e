using System.CommandLine;
using System.Text.RegularExpressions;
using Closeout.Auctions;
using Closeout.Cli.Notices;
using Closeout.Files.Input;
using Closeout.Files.ModelFiles;
using Closeout.Files.Output;
using Closeout.Models;

namespace Closeout.Cli.Commands;

internal sealed class AuctionCommand : ModelCommand
{
    private readonly BidOptions bids;
    private readonly StressOption stress;
    private readonly Option<string> invite;
    private readonly Option<string> notices;
    private Units units = new([], []);

    public AuctionCommand()
        : base(
            "auction",
            "Clear an auction in lots, on the bids received or the model's own, and say who pays.",
            "closeout auction model.json --bids bids.csv"
        )
    {
        bids = new BidOptions(this);
        stress = new StressOption(this);
        invite = this.AddText("--invite", "FOLDER", "A new folder for each bidder's invitation, with a table to bid in.");
        notices = this.AddText(
            "--notices",
            "FOLDER",
            "With --bids, a new folder for each survivor's notice and each defaulter's statement."
        );
    }

    /// <summary>The option that writes letters at this stage of the auction.</summary>
    private Option<string> Letters => bids.Bids is null ? invite : notices;

    protected override ModelFile ReadMore(Invocation call, ModelFile file)
    {
        file = bids.Read(call, file);
        units = file.Units;
        if (bids.Bids is null && call.Text(notices) is not null)
        {
            throw notices.Fail("notices give the result of real bids. Add --bids FILE, or use --invite to ask for them.");
        }

        if (bids.Bids is not null && call.Text(invite) is not null)
        {
            throw invite.Fail("invitations come before the bids. Remove --bids, or use --notices for their result.");
        }

        if (call.Text(Letters) is string folder)
        {
            AtomicFolder.CheckTarget(folder, new Place(Letters.Name), file.Inputs.Select(input => input.Path));
            if (OutputFile(call) is string output && !output.Contains('\0') && AtomicFolder.Holds(folder, output))
            {
                throw Letters.Fail("--out would put the whole result, which no member may see, in this folder. Choose another.");
            }
        }

        return file;
    }

    protected override Model Adjust(Invocation call, Model model) => stress.Apply(call, model);

    protected override Answer Calculate(Invocation call, Desk desk)
    {
        AuctionResult result = desk.Auction(bids.Strategy(call), bids.Bids, call.Cancellation);
        return call.Text(Letters) is string folder
            ? Answer.Of(result) with { WriteMore = () => Write(call, folder, new Letterhead(result, desk.Model)) }
            : Answer.Of(result);
    }

    /// <summary>The defaulters and their clients whose names are words of an exchange's or a package's.</summary>
    private static string[] GivenAway(Letterhead head)
    {
        string shown = string.Join('\n', head.Auction.Packages.Select(package => package.Name).Append(head.Waterfall.Exchange));
        return
        [
            .. from account in head.Waterfall.Statements
            let name = account.Client ?? account.Member
            where shown.Contains(name, StringComparison.OrdinalIgnoreCase)
            where Regex.IsMatch(shown, $@"(?<![\p{{L}}\p{{N}}]){Regex.Escape(name)}(?![\p{{L}}\p{{N}}])", RegexOptions.IgnoreCase)
            select name,
        ];
    }

    private void Write(Invocation call, string folder, Letterhead head)
    {
        var table = new LotTable(head, units);
        AuctionResult result = head.Auction;
        IEnumerable<Letter> letters = result.RealBids
            ? Notice.All(head, table).Concat(Statement.All(head))
            : Invitation.All(head, table);
        AtomicFolder.Write(folder, Letter.Files(letters), call.Cancellation);
        string written = result.RealBids
            ? $"{Words.Count(result.Members.Length, result.Waterfall.IsFinal ? "final notice" : "provisional notice")} and "
                + Words.Count(result.Waterfall.Defaulters.Length, "statement")
            : Words.Count(result.Members.Count(member => member.Invited), "invitation");
        call.Streams.Note(
            $"{folder}: wrote {written}. Send each firm its own folder, and nothing else. {Letter.Index} says whose each is."
        );
        if (GivenAway(head) is [_, ..] named)
        {
            call.Streams.Note(
                $"{folder}: the name of a package or of the exchange gives away {Words.List(named.Distinct())}. "
                    + "Rename it, and write the folder again, before anything is sent."
            );
        }
    }
}
