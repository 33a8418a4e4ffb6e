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

    /// <summary>Says that a path, and all under it, comes from a node that is not at that path in the file.</summary>
    public void Set(string path, Node node) => nodes[path] = node;

    public void Set(string path, Place place) => Set(path, Node.Container(place));

    /// <summary>Says that faults at and under a path only follow from one that has been reported.</summary>
    public void Silence(string path) => Set(path, new Node(JsonValueKind.Null, "", 0) { Faulty = true });

    /// <summary>The problem as an error in a file. Null if it only follows from a fault that has been reported.</summary>
    public InputError? Locate(ModelProblem problem)
    {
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
