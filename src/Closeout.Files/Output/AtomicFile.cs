using Closeout.Files.Input;

namespace Closeout.Files.Output;

/// <summary>Replaces a file whole or not at all.</summary>
internal static class AtomicFile
{
    /// <summary>Finds out, before long work starts, whether its result can be written, and would destroy no input.</summary>
    public static void CheckTarget(string path, IEnumerable<string> inputs)
    {
        if (path.Length == 0 || path.Contains('\0') || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            throw new Place("--out").Fail($"'{path}' is not a file's name. Name the file to write.");
        }

        string target = Resolve(path);
        if (!Directory.Exists(Path.GetDirectoryName(target)))
        {
            throw new Place(path).Fail("its folder does not exist. Create the folder, or choose another.");
        }

        if (inputs.Any(input => Resolve(input) == target))
        {
            throw new Place(path).Fail("this is one of the input files, and would be lost. Choose another name for the output.");
        }
    }

    /// <summary>Writes beside the file, flushes to disk, and then renames. A device or a pipe is written to directly.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        string target = Resolve(path);
        if (File.Exists(path))
        {
            using var existing = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            if (
                !existing.CanSeek
                || (
                    target.StartsWith("/dev/", StringComparison.Ordinal)
                    && !target.StartsWith("/dev/shm/", StringComparison.Ordinal)
                )
            )
            {
                write(existing);
                return;
            }
        }

        string temporary = Path.Combine(Path.GetDirectoryName(target)!, $".closeout-{Path.GetRandomFileName()}.tmp");
        void Discard(object? sender, EventArgs e) => File.Delete(temporary);
        AppDomain.CurrentDomain.ProcessExit += Discard;
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
                }

                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, target, overwrite: true);
        }
        finally
        {
            AppDomain.CurrentDomain.ProcessExit -= Discard;
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }

    /// <summary>A link is followed, so that the file is replaced and not the link.</summary>
    private static string Resolve(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link
            ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName
            : Path.GetFullPath(path);
}
