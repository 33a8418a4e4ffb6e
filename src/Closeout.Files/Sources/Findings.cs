using Closeout.Files.Input;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>Doubts about a history's data. Those of one kind become one warning, however many assets have them.</summary>
internal sealed class Findings(string label)
{
    private const int Shown = 8;

    private readonly OrderedDictionary<string, List<string>> byAdvice = [];

    /// <summary>The first of some dates, and how many follow.</summary>
    public static string On(DateOnly first, int count) =>
        Words.Date(first) + (count == 1 ? "" : $" (and on {Words.Count(count - 1, "more date")})");

    /// <summary>Adds what was found, with what is said of all such findings.</summary>
    public void Add(string finding, string advice)
    {
        byAdvice.TryAdd(advice, []);
        byAdvice[advice].Add(finding);
    }

    public void Warn(ReadLog log)
    {
        foreach ((string advice, List<string> found) in byAdvice)
        {
            string more = found.Count > Shown ? $"; and {Words.Count(found.Count - Shown)} more like these" : "";
            log.Warn(WarningCode.SuspectData, $"{label}: {string.Join("; ", found.Take(Shown))}{more}. {advice}");
        }
    }
}
