using Closeout.Files.Input;
using Closeout.Models;

namespace Closeout.Files.Tables;

/// <summary>Finds names in a list: as written if possible, and otherwise whatever their case, if that is unambiguous.</summary>
internal sealed class NameIndex
{
    /// <summary>So many unknown names each get a message with a cure. The rest are only counted.</summary>
    private const int MostSuggestions = 10;

    /// <summary>Of a longer list, only so many names that start or end most like an unknown one are compared with it.</summary>
    private const int MostCompared = 2_000;

    private readonly List<string> names;

    /// <summary>−1 where names differ only in case or padding. Those are in <see cref="exact"/>.</summary>
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> loose;
    private readonly Dictionary<string, int> exact = [];
    private readonly Dictionary<string, string> suggestions = [];

    public NameIndex(int capacity)
    {
        names = new(capacity);
        loose = new Dictionary<string, int>(capacity, StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();
    }

    public NameIndex(IEnumerable<string> names)
        : this(names.TryGetNonEnumeratedCount(out int count) ? count : 0)
    {
        foreach (string name in names)
        {
            if (!TryAdd(name))
            {
                this.names.Add(name);
            }
        }
    }

    public IReadOnlyList<string> All => names;

    /// <summary>Puts a name at the end, unless it is there already, exactly as it is written.</summary>
    public bool TryAdd(string name)
    {
        string key = NeedsFolding(name) ? Names.Fold(name) : name;
        if (!loose.Dictionary.TryAdd(key, names.Count))
        {
            int first = loose.Dictionary[key];
            if (first >= 0 && names[first] != name)
            {
                exact[names[first]] = first;
                loose.Dictionary[key] = first = -1;
            }

            if (first >= 0 || !exact.TryAdd(name, names.Count))
            {
                return false;
            }
        }

        names.Add(name);
        return true;
    }

    /// <summary>The name's place, or −1.</summary>
    public int Find(ReadOnlySpan<char> name) =>
        !TryFind(name, out int place) ? -1
        : place >= 0 ? place
        : exact.GetValueOrDefault(name.ToString(), -1);

    /// <summary>True if some name is this one but for its case, even if several are.</summary>
    public bool HasLike(string name) => TryFind(name, out _);

    /// <summary>The cure for a name that is not in the list.</summary>
    public string Suggest(string name)
    {
        int Likeness(string other)
        {
            int end = 0;
            while (end < Math.Min(name.Length, other.Length) && name[^(end + 1)] == other[^(end + 1)])
            {
                end++;
            }

            return name.AsSpan().CommonPrefixLength(other) + end;
        }

        return names.Count <= MostCompared ? Words.Suggest(name, names)
            : Words.Nearest(name, names.OrderByDescending(Likeness).Take(MostCompared)) is string nearest
                ? $"Did you mean {Words.Quote(nearest)}?"
            : $"Use one of its {Words.Count(names.Count)}, such as {Words.Quote(names[^1])}.";
    }

    /// <summary>Logs a name that is not in the list. The message is given the cure, such as the nearest name.</summary>
    public void ReportUnknown(string name, Place place, Func<string, string> message, ReadLog log)
    {
        if (!suggestions.TryGetValue(name, out string? cure) && suggestions.Count < MostSuggestions)
        {
            suggestions[name] = cure = Suggest(name);
        }

        log.Error(place, message(cure ?? "Correct it."), kind: cure is null ? "unknown name" : null);
    }

    /// <summary>False if folding could only change its case: it is no tenor, and has only single spaces between words.</summary>
    private static bool NeedsFolding(ReadOnlySpan<char> name) =>
        name is [' ' or (>= '0' and <= '9'), ..] or [.., ' ']
        || name.ContainsAnyExceptInRange(' ', '~')
        || name.Contains("  ", StringComparison.Ordinal);

    private bool TryFind(ReadOnlySpan<char> name, out int place) =>
        loose.TryGetValue(name, out place)
        || (NeedsFolding(name) && loose.TryGetValue(Names.Fold(name.ToString()), out place));
}
