using System.Globalization;
using System.IO.Compression;
using System.Text;
using Closeout.Files.Starters;

namespace Closeout.Files.Tests.Support;

/// <summary>A made-up book and made-up prices, to be written out in many ways and read back.</summary>
internal static class Exports
{
    public const string Positions = "Member,Oil,Gas\nA,30,-5\nB,-10,-15\nC,-20,20\n";

    /// <summary>Forty weekdays from Monday 5 January 2026.</summary>
    public static DateOnly[] Days { get; } =
    [.. Enumerable.Range(0, 56).Where(day => day % 7 < 5).Select(new DateOnly(2026, 1, 5).AddDays)];

    /// <summary>Moves of about 1% a day, in multiples of 1/32 so that every notation holds them exactly.</summary>
    public static double[] Oil { get; } = Walk(110, seed: 1);

    public static double[] Gas { get; } = Walk(64, seed: 2);

    public static string Prices => Lines("Date,Oil,Gas", t => $"{Days[t]:yyyy-MM-dd},{Oil[t]},{Gas[t]}");

    /// <summary>A header, and what a function writes for each day.</summary>
    public static string Lines(string header, Func<int, FormattableString> day) =>
        string.Join(
            '\n',
            Days.Select((_, t) => FormattableString.Invariant(day(t))).Where(line => line.Length > 0).Prepend(header)
        ) + "\n";

    /// <summary>Reads files as init does: the first holds the positions, and the others the history.</summary>
    public static ModelFile Init(string settings, params (string Name, object Content)[] files)
    {
        using var scratch = new Scratch();
        string[] paths = [.. files.Select(file => scratch.Write(file.Name, Bytes(file.Content)))];
        Dictionary<string, string> set = settings
            .Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .ToDictionary(setting => setting.Split('=')[0], setting => setting.Split('=')[1]);
        set.Remove("rest", out string? rest);
        var tables = new Dictionary<string, string[]> { ["positions"] = paths[..1], ["history"] = paths[1..] };
        return Starter.Draft(new StarterRequest(scratch.Path("model.json"), tables, set) { RestOfMarket = rest });
    }

    public static ModelFile WithPositions(object positions, string settings = "") =>
        Init(settings, ("p", positions), ("h", Prices));

    public static ModelFile WithPrices(object prices, string settings = "") => Init(settings, ("p", Positions), ("h", prices));

    /// <summary>Each participant's oil and gas, in order of name, and whom it clears through.</summary>
    public static string Books(ModelFile file)
    {
        ImmutableArray<string> assets = file.Model.Market.Assets;
        string Book(Participant holder) =>
            string.Join(
                ' ',
                ((ObservedPosition)holder.Exposure)
                    .Position.Zip(assets)
                    .OrderByDescending(each => each.Second, StringComparer.Ordinal)
                    .Select(each => (each.First + 0).ToString(CultureInfo.InvariantCulture))
            ) + (holder.ClearsThrough is FixedClearing clearing ? $" via {clearing.Shares.Single().Member}" : "");
        return string.Join(
            "; ",
            file.Model.Exchanges[0].Participants.Select(each => $"{each.Name} {Book(each)}").Order(StringComparer.Ordinal)
        );
    }

    /// <summary>
    /// The market is the last prices, and five times the sample covariance of these days' returns times those prices.
    /// </summary>
    public static void AssertMarket(ModelFile file, IEnumerable<(int From, int To)>? changes = null)
    {
        (int From, int To)[] steps = [.. changes ?? Between(_ => true)];
        double[][] series = [Oil, Gas];
        double[][] moves =
        [
            .. series.Select(prices => steps.Select(step => (prices[step.To] / prices[step.From]) - 1).ToArray()),
        ];
        double[] last = [Oil[steps[^1].To], Gas[steps[^1].To]];
        var market = (EllipticalMarket)file.Model.Market;
        Assert.Equal(last, market.Mean);
        foreach ((int j, int k) in new[] { (0, 0), (0, 1), (1, 1) })
        {
            double sum = moves[j].Zip(moves[k], (x, y) => x * y).Sum() - (moves[j].Sum() * moves[k].Sum() / steps.Length);
            Assert.Equal(5 * last[j] * last[k] * sum / (steps.Length - 1), market.Covariance[j][k], 1e-10); // rounding only
        }
    }

    /// <summary>The steps from each day that is kept to the next.</summary>
    public static IEnumerable<(int From, int To)> Between(Func<int, bool> kept)
    {
        int[] days = [.. Enumerable.Range(0, Days.Length).Where(kept)];
        return days.Zip(days.Skip(1));
    }

    public static void Warns(string expected, ModelFile file) =>
        Assert.Contains(expected, string.Join('\n', file.Warnings), StringComparison.Ordinal);

    public static void IsQuiet(ModelFile file) => Assert.Equal("", string.Join('\n', file.Warnings));

    public static byte[] Gzip(string text)
    {
        using var bytes = new MemoryStream();
        using (var packer = new GZipStream(bytes, CompressionMode.Compress))
        {
            packer.Write(Bytes(text));
        }

        return bytes.ToArray();
    }

    public static byte[] Zip(params (string Name, object Content)[] files)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, object content) in files)
            {
                using Stream entry = archive.CreateEntry(name).Open();
                entry.Write(Bytes(content));
            }
        }

        return bytes.ToArray();
    }

    /// <summary>A workbook with one of its parts rewritten, or with all of them renamed.</summary>
    public static byte[] Rewritten(byte[] workbook, Func<string, string> xml, Func<string, string>? name = null)
    {
        using var archive = new ZipArchive(new MemoryStream(workbook));
        (string, object) Part(ZipArchiveEntry entry)
        {
            using var reader = new StreamReader(entry.Open());
            return (name?.Invoke(entry.FullName) ?? entry.FullName, xml(reader.ReadToEnd()));
        }

        return Zip([.. archive.Entries.Select(Part)]);
    }

    /// <summary>A worksheet whose cells of style 2 have this format.</summary>
    public static byte[] Formatted(string format, params object?[][] rows) =>
        Rewritten(
            Reading.Workbook(("S", rows)),
            xml =>
                xml.Replace("<cellXfs", $"<numFmts><numFmt numFmtId='164' formatCode='{format}'/></numFmts><cellXfs")
                    .Replace("<xf numFmtId='10'/>", "<xf numFmtId='164'/>")
        );

    /// <summary>Comma-separated text as a worksheet's rows, with its numbers and dates as such.</summary>
    public static object?[][] Cells(string text)
    {
        static object? Cell(string cell) =>
            cell switch
            {
                "" => null,
                _ when double.TryParse(cell, CultureInfo.InvariantCulture, out double number) => number,
                [_, _, _, _, '-', _, _, '-', _, _] => DateTime.Parse(cell, CultureInfo.InvariantCulture),
                _ => cell,
            };
        return [.. text.Split('\n').Select(line => Array.ConvertAll(line.Split(','), Cell))];
    }

    private static byte[] Bytes(object content) => content as byte[] ?? Encoding.UTF8.GetBytes((string)content);

    private static double[] Walk(double price, int seed)
    {
        var random = new Random(seed);
        return [.. Days.Select(_ => price += (random.Next(2) == 0 ? 1 : -1) * random.Next(1, (int)price / 2) / 32.0)];
    }
}
