using System.CommandLine;
using System.Text.RegularExpressions;
using Closeout.Auctions;
using Closeout.Cli.Notices;
using Closeout.Files.Input;
using Closeout.Files.ModelFiles;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Stress;

namespace Closeout.Cli.Commands;

/// <summary>An option that names a new folder for what each firm is sent.</summary>
internal sealed class LetterOption(Command command, string name, string help)
{
    private readonly Option<string> option = command.AddText(name, "FOLDER", help);
    private Units units = new([], []);

    public bool IsGiven(Invocation call) => call.Text(option) is not null;

    public Exception Fail(string message) => option.Fail(message);

    /// <summary>Finds out, before the work, whether the folder can be written.</summary>
    /// <param name="call">The command line.</param>
    /// <param name="file">With every input that was read.</param>
    /// <param name="output">The file of the whole result, if there is one.</param>
    public void Check(Invocation call, ModelFile file, string? output)
    {
        units = file.Units;
        if (call.Text(option) is not string folder)
        {
            return;
        }

        AtomicFolder.CheckTarget(folder, new Place(option.Name), file.Inputs.Select(input => input.Path));
        if (output is not null && !output.Contains('\0') && AtomicFolder.Holds(folder, output))
        {
            throw Fail("--out would put the whole result, which no member may see, in this folder. Choose another.");
        }
    }

    /// <summary>Invitations while the bids are the model's, and otherwise notices and statements.</summary>
    public void Write(Invocation call, AuctionResult result, Model model)
    {
        var head = new Letterhead(result.Waterfall.Own(), model, result);
        var table = new LotTable(head, units);
        if (result.RealBids)
        {
            Settle(call, head, Notice.All(head, table), result.Members.Length);
            return;
        }

        Send(call, head, Invitation.All(head, table), Words.Count(result.Members.Count(each => each.Invited), "invitation"));
    }

    /// <summary>The notices and statements of a book that was traded flat.</summary>
    public void Write(Invocation call, WaterfallResult result, Model model)
    {
        var head = new Letterhead(result.Own(), model, auction: null);
        Settle(call, head, Notice.WithoutAuction(head), result.Survivors.Length);
    }

    /// <summary>The defaulters and their clients whose names are words of an exchange's or a package's.</summary>
    private static string[] GivenAway(Letterhead head)
    {
        IEnumerable<string?> packages = head.HasPackages ? head.Auction.Packages.Select(package => package.Name) : [];
        string shown = string.Join('\n', packages.Append(head.Waterfall.Exchange));
        return
        [
            .. from account in head.Waterfall.Statements
            let name = account.Client ?? account.Member
            where shown.Contains(name, StringComparison.OrdinalIgnoreCase)
            where Regex.IsMatch(shown, $@"(?<![\p{{L}}\p{{N}}]){Regex.Escape(name)}(?![\p{{L}}\p{{N}}])", RegexOptions.IgnoreCase)
            select name,
        ];
    }

    private void Settle(Invocation call, Letterhead head, IEnumerable<Letter> notices, int count)
    {
        string written =
            $"{Words.Count(count, head.Waterfall.IsFinal ? "final notice" : "provisional notice")} and "
            + Words.Count(head.Waterfall.Defaulters.Length, "statement");
        Send(call, head, notices.Concat(Statement.All(head)), written);
    }

    private void Send(Invocation call, Letterhead head, IEnumerable<Letter> letters, string written)
    {
        string folder = call.Text(option)!;
        AtomicFolder.Write(folder, Letter.Files(letters), call.Cancellation);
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
