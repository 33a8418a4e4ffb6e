using System.Globalization;
using System.Text.Json;
using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>Traces a place in a model back to where it was written: the model file, a default, a table or an option.</summary>
internal sealed class Origins(Node root)
{
    private readonly Dictionary<string, Node> nodes = new() { [""] = root };
    private readonly Dictionary<string, Func<int, string, Place?>> lists = [];

    /// <summary>Says that a path, and all under it, comes from a node that is not at that path in the file.</summary>
    public void Set(string path, Node node) => nodes[path] = node;

    public void Set(string path, Place place) => Set(path, Node.Container(place));

    /// <summary>Says how to find an item of a long list, given its index and its key. Null leaves it to the list.</summary>
    public void SetEach(string path, Func<int, string, Place?> find) => lists[path] = find;

    /// <summary>Says that faults at and under a path only follow from one that has been reported.</summary>
    public void Silence(string path) => Set(path, new Node(JsonValueKind.Null, "", 0) { Faulty = true });

    /// <summary>The problem as an error in a file. Null if it only follows from a fault that has been reported.</summary>
    public InputError? Locate(ModelProblem problem)
    {
        if (
            problem.Path.Split(['[', ']'], 3) is [string list, string item, string key]
            && lists.TryGetValue(list, out Func<int, string, Place?>? find)
            && int.TryParse(item, CultureInfo.InvariantCulture, out int place)
            && find(place, key.TrimStart('.')) is { } found
        )
        {
            return found.Error(problem.Message);
        }

        int end = problem.Path.Length;
        while (!nodes.ContainsKey(problem.Path[..end]))
        {
            end = Math.Max(0, problem.Path.LastIndexOfAny(['.', '['], end - 1));
        }

        Node node = nodes[problem.Path[..end]];
        string rest = problem.Path[end..];
        while (rest.Length > 0 && !node.Faulty)
        {
            rest = rest.TrimStart('.');

            // A member's name, as the key of a share, may itself hold dots.
            int stop =
                node.Find(rest) is null && rest.Length > 0 && rest.IndexOfAny(['.', '['], 1) is > 0 and int next
                    ? next
                    : rest.Length;
            string step = rest[..stop];
            Node? child =
                step is ['[', .. var digits, ']'] && int.TryParse(digits, CultureInfo.InvariantCulture, out int index)
                    ? node.Items().ElementAtOrDefault(index)
                    : node.Find(step);
            if (child is null)
            {
                return node.Missing?.Contains(step) == true ? null : node.Place.Error(problem.Message);
            }

            (node, rest) = (child, rest[stop..]);
        }

        return node.Faulty ? null : node.Place.Error(problem.Message);
    }
}
