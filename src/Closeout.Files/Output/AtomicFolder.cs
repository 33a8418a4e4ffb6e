using Closeout.Files.Input;

namespace Closeout.Files.Output;

/// <summary>Writes a new folder whole or not at all. It takes the place of nothing but an empty folder.</summary>
internal static class AtomicFolder
{
    /// <summary>Finds out, before long work starts, whether the folder can be written.</summary>
    /// <param name="path">The folder.</param>
    /// <param name="option">Where it was named.</param>
    /// <param name="inputs">The files that were read.</param>
    public static void CheckTarget(string path, Place option, IEnumerable<string> inputs)
    {
        if (string.IsNullOrWhiteSpace(path) || path == "-" || path.Contains('\0'))
        {
            throw option.Fail($"'{path}' is not a folder's name. Name the folder to write.");
        }

        try
        {
            string target = Links.Follow(path);
            if (Obstacle(target, inputs) is string obstacle)
            {
                throw new Place(path).Fail(obstacle);
            }

            // The folder's own name is tried too, since it may be too long.
            using var trial = new Draft(target);
            Directory.CreateDirectory(Path.Join(trial.Path, Path.GetFileName(target)));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw AtomicFile.Unwritable(path, failure);
        }
    }

    /// <summary>True if a path leads to the folder, or to something in it.</summary>
    public static bool Holds(string folder, string path)
    {
        string target = Links.Follow(folder);
        for (string? above = Links.Follow(path); above is not null; above = Path.GetDirectoryName(above))
        {
            if (Links.AreOneFile(target, above))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Writes beside the folder's place, flushes each file to disk, and then renames.</summary>
    /// <param name="path">The folder. A link is followed.</param>
    /// <param name="files">Each with its own path within the folder, which the caller has made safe.</param>
    /// <param name="cancellation">Stops it before the next file.</param>
    public static void Write(string path, IEnumerable<(string Path, byte[] Bytes)> files, CancellationToken cancellation)
    {
        string target = Links.Follow(path);
        using var draft = new Draft(target);
        try
        {
            if (!OperatingSystem.IsWindows() && Directory.Exists(target))
            {
                Directory.CreateDirectory(draft.Path, FileAccessRules.OwnerOnly | UnixFileMode.UserExecute);
                FileAccessRules.Copy(target, draft.Path);
            }

            Directory.CreateDirectory(draft.Path);
            foreach ((string name, byte[] bytes) in files)
            {
                cancellation.ThrowIfCancellationRequested();
                string file = Path.Join(draft.Path, name);
                Directory.CreateDirectory(Path.GetDirectoryName(file)!);
                using FileStream stream = AtomicFile.Open(file, FileMode.CreateNew);
                new NamedOutput(stream, path).Write(bytes);
                stream.Flush(flushToDisk: true);
            }

            cancellation.ThrowIfCancellationRequested();
            if (Directory.Exists(target))
            {
                // This fails if anything has been put there since the check.
                Directory.Delete(target, recursive: false);
            }

            Directory.Move(draft.Path, target);
        }
        catch (Exception failure) when (failure is (IOException and not OutputException) or UnauthorizedAccessException)
        {
            throw new OutputException(path, failure);
        }
    }

    /// <summary>Why no folder can be renamed to a followed path, with the cure. Null if one can.</summary>
    private static string? Obstacle(string target, IEnumerable<string> inputs)
    {
        string? parent = Path.GetDirectoryName(target);
        if (File.Exists(target))
        {
            return "this is a file, and would be lost. Name a new folder.";
        }

        if (!Directory.Exists(target))
        {
            return Directory.Exists(parent) ? null : "the folder above it does not exist. Create that one, or choose another.";
        }

        if (inputs.Any(input => Holds(target, Links.ToRead(input))))
        {
            return "this folder holds one of the input files, which would be lost. Name a new folder.";
        }

        if (parent is null || Directory.EnumerateFileSystemEntries(target).Any())
        {
            return "this folder is not empty, and nothing in it is ever replaced. Name a new folder, or move this one away.";
        }

        bool mounted = FileStatus.Of(target)?.Identity.Device != FileStatus.Of(parent)?.Identity.Device;
        return mounted || Holds(target, Directory.GetCurrentDirectory())
            ? "this is the current folder or a mount point, and so cannot be replaced. Name a new folder inside it."
            : null;
    }
}
