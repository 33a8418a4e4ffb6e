using System.Text.RegularExpressions;
using Closeout.Files.Input;
using Closeout.Files.Sources;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>The bids that an auction received, beside the model that they are for.</summary>
internal static class BidFile
{
    private const string SaveAgain = "Save the file again as xlsx, or as CSV in UTF-8.";

    private static readonly (string Key, string Instead)[] Advice =
    [
        ("columns", "In the file, head the columns bidder, lots and premium."),
        ("sheet", "Choose one with --sheet."),
        ("decimal", "Give the decimal mark with --decimal."),
        ("hidden", "Unhide or delete them."),
        ("separator", SaveAgain),
        ("encoding", SaveAgain),
    ];

    /// <summary>
    /// Reads them whole, and gives the model file that also carries their notes and warnings, and traces their faults.
    /// </summary>
    /// <param name="sources">Each table of bids. Their order breaks the last ties.</param>
    /// <param name="file">The model.</param>
    /// <param name="written">How a name is written in the table that a bidder is sent.</param>
    public static (ImmutableArray<Bid> Bids, ModelFile File) Read(
        TableSource[] sources,
        ModelFile file,
        Func<string, string> written
    )
    {
        var log = new ReadLog(hash: file.Inputs.Any(input => input.Sha256 is not null));
        Model model = file.Model;
        var firms = new Spellings(model.Home.Participants.Concat(model.Outsiders).Select(each => each.Name), written);
        var packages = new Spellings(model.Market.Contracts.Select(contract => contract.Package).OfType<string>(), written);
        List<BidRow> rows = [];
        List<Place> unpriced = [];
        foreach ((int k, TableSource source) in sources.Index())
        {
            if (sources.Take(k).FirstOrDefault(earlier => Links.AreOneFile(earlier.Path, source.Path)) is { } same)
            {
                string how = same.Path == source.Path ? "" : $", first as '{same.Path}'";
                log.Error(new Place(source.Path), $"this file is named twice{how}, which would double its bids. Name it once.");
            }
            else
            {
                rows.AddRange(log.Try(() => BidTable.Read(source, firms, packages, unpriced, log)) ?? []);
            }
        }

        Currencies.CheckAmounts(model.Market.Currency, log);
        try
        {
            log.ThrowIfFailed();
        }
        catch (InputException failure)
        {
            throw new InputException([.. failure.Errors.Select(each => each with { Message = AtTheCommandLine(each.Message) })]);
        }

        for (int w = 0; w < log.Warnings.Count; w++)
        {
            log.Warnings[w] = new Warning(log.Warnings[w].Code, AtTheCommandLine(log.Warnings[w].Text));
        }

        if (unpriced is [var first, ..])
        {
            log.Warn(
                WarningCode.RowsLeftOut,
                $"Passed over {Words.Count(unpriced.Count, "row")} of bids with no premium, "
                    + $"from line {first.Line} of {first.File}. They count as no bid."
            );
        }

        bool hasPackages = model.Market.Contracts.Any(contract => contract.Package is not null);
        if (!hasPackages && rows.Select(row => row.Bid.Package).Distinct().ToArray() is [string label])
        {
            string text = $"{rows[0].Package.File}: every bid is for {Words.Quote(label)}, which was taken to be the whole book.";
            log.Warn(WarningCode.ReadingAssumed, text);
            rows = rows.ConvertAll(row => row with { Bid = row.Bid with { Package = null } });
        }

        WarnOfSecondFiles(rows, log);
        var places = new Dictionary<string, Place>();
        foreach ((int i, BidRow row) in rows.Index())
        {
            places[$"bids[{i}].bidder"] = row.Bidder;
            places[$"bids[{i}].package"] = row.Package;
            places[$"bids[{i}].lots"] = row.Lots;
            places[$"bids[{i}].premium"] = row.Premium;
        }

        return ([.. rows.Select(row => row.Bid)], file.With(log, places));
    }

    /// <summary>
    /// Bids have no settings in the model file, so a sentence that names one gives way to what can be done here.
    /// </summary>
    private static string AtTheCommandLine(string message) =>
        Advice.Aggregate(
            message,
            (text, each) => Regex.Replace(text, $"(?<=[.?] )[A-Z](?:(?![.?] ).)*\"{each.Key}\".*?\\.(?= [A-Z]|$)", each.Instead)
        );

    /// <summary>A second file from one bidder may be meant to replace its first.</summary>
    private static void WarnOfSecondFiles(List<BidRow> rows, ReadLog log)
    {
        BidRow[][] split =
        [
            .. rows.GroupBy(row => (row.Bid.Bidder, row.Bid.Package))
                .Select(own => own.DistinctBy(row => row.Bidder.File).ToArray())
                .Where(firstInEachFile => firstInEachFile.Length > 1),
        ];
        if (split is [[var first, var second, ..], ..])
        {
            log.Warn(
                WarningCode.ReadingAssumed,
                $"The bids of {Words.List(split.Select(each => each[0].Bid.Bidder).Distinct())} are in more than one file, "
                    + $"such as {first.Bidder.File} and {second.Bidder.File}. All count: leave out any file that is replaced."
            );
        }
    }
}
