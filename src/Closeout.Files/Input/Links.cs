namespace Closeout.Files.Input;

/// <summary>Where paths lead. .NET takes <c>link/..</c> for the link's folder, and a shell for its target's.</summary>
internal static class Links
{
    /// <summary>As in Linux. Past this, the links form a loop.</summary>
    private const int MaxLinks = 40;

    private static readonly char[] Separators = [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar];

    /// <summary>The full path with no link in it. It need not exist. The name of an open descriptor is not followed.</summary>
    public static string Follow(string path)
    {
        int links = 0;
        string Walk(string from, string rest)
        {
            string root = Path.GetPathRoot(rest) ?? "";
            string reached = root.Length > 0 ? Path.GetFullPath(root) : from;
            foreach (string part in rest[root.Length..].Split(Separators, StringSplitOptions.RemoveEmptyEntries))
            {
                string next = Path.GetFullPath(Path.Join(reached, part));
                string? target = Descriptor(next) is null ? new FileInfo(next).LinkTarget : null;
                if (target is not null && ++links > MaxLinks)
                {
                    throw new Place(path).Fail("its links form a loop. Name the file itself.");
                }

                reached = target is null ? next : Walk(reached, target);
            }

            return reached;
        }

        return Walk("", Path.IsPathRooted(path) ? path : Path.Join(Directory.GetCurrentDirectory(), path));
    }

    /// <summary>
    /// The path by which to read a file: the one given, unless it steps up out of a linked folder to something that exists.
    /// </summary>
    public static string ToRead(string path)
    {
        if (!path.Contains("..", StringComparison.Ordinal) || path.Contains('\0'))
        {
            return path;
        }

        try
        {
            string real = Follow(path);
            return Path.Exists(real) && real != Follow(Path.GetFullPath(path)) ? real : path;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // Opening the file meets the same fault, and reports it.
            return path;
        }
    }

    /// <summary>The number of the open descriptor that a followed path names, such as "1" for standard output; or null.</summary>
    public static string? Descriptor(string followed) =>
        followed.Split('/') is ["", "dev", "fd", _] or ["", "proc", _, "fd", _] ? Path.GetFileName(followed) : null;

    /// <summary>True for two names of one file: through links, hard or not, or in another letter case.</summary>
    public static bool AreOneFile(string first, string second)
    {
        // Some network file systems number every file 0.
        if (FileStatus.Of(first) is { Identity.Number: not 0 } one && FileStatus.Of(second) is { } other)
        {
            return one.Identity == other.Identity;
        }

        return first.Equals(second, OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);
    }
}
