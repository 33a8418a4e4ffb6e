using Closeout.Files.Input;
using Closeout.Files.Sources;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>The bids that an auction received, beside the model that they are for.</summary>
internal static class BidFile
{
    /// <summary>
    /// Reads them whole, and gives the model file that also carries their notes and warnings, and traces their faults.
    /// </summary>
    public static (ImmutableArray<Bid> Bids, ModelFile File) Read(TableSource source, ModelFile file)
    {
        var log = new ReadLog(hash: file.Inputs.Any(input => input.Sha256 is not null));
        string[] firms = [.. file.Model.Home.Participants.Concat(file.Model.Outsiders).Select(participant => participant.Name)];
        List<BidRow> rows = log.Try(() => BidTable.Read(source, firms, log)) ?? [];
        log.ThrowIfFailed();
        var places = new Dictionary<string, Place>();
        foreach ((int i, BidRow row) in rows.Index())
        {
            places[$"bids[{i}].bidder"] = row.Bidder;
            places[$"bids[{i}].lots"] = row.Lots;
            places[$"bids[{i}].premium"] = row.Premium;
        }

        return ([.. rows.Select(row => row.Bid)], file.With(log, places));
    }
}
