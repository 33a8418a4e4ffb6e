using Closeout.Files.Input;

namespace Closeout.Files.Output;

/// <summary>Replaces a file whole or not at all.</summary>
internal static class AtomicFile
{
    /// <summary>Finds out, before long work starts, whether its result can be written, and would destroy no input.</summary>
    public static void CheckTarget(string path, IEnumerable<string> inputs)
    {
        InputException NoFile() => new Place("--out").Fail($"'{path}' is not a file's name. Name the file to write.");
        if (string.IsNullOrWhiteSpace(path) || path.Contains('\0') || Path.EndsInDirectorySeparator(path))
        {
            throw NoFile();
        }

        try
        {
            string target = Links.Follow(path);
            if (Directory.Exists(target))
            {
                throw NoFile();
            }

            if (File.Exists(target) && inputs.Any(input => Links.AreOneFile(target, Links.Follow(Links.ToRead(input)))))
            {
                throw new Place(path).Fail(
                    "this is one of the input files, and would be lost. Choose another name for the output."
                );
            }

            // To open a pipe would wait for its reader, and to close it would end that reader's input.
            if (!IsStream(target))
            {
                TryOut(target);
            }
            else if (!OperatingSystem.IsWindows() && !File.Exists(target))
            {
                throw new FileNotFoundException();
            }
        }
        catch (DirectoryNotFoundException)
        {
            throw new Place(path).Fail("its folder does not exist. Create the folder, or choose another.");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw Unwritable(path, failure);
        }
    }

    /// <summary>True if writing would replace something.</summary>
    public static bool HasContents(string path) =>
        Links.Follow(path) is var target && !IsStream(target) && new FileInfo(target) is { Exists: true, Length: > 0 };

    public static InputException Unwritable(string path, Exception failure) =>
        new Place(path).Fail(
            $"this cannot be written ({NamedOutput.Reason(failure)}). Check its permissions and its folder's, "
                + "close any program that holds it, or choose another."
        );

    /// <summary>
    /// Writes beside the file, flushes to disk, and then renames, or copies where a rename fails or would change who has access.
    /// A link is followed, so that the file is replaced and not the link. A device, a pipe or an open descriptor is added to.
    /// </summary>
    public static void Write(string path, Action<Stream> write)
    {
        try
        {
            string target = Links.Follow(path);
            if (IsStream(target))
            {
                using FileStream stream = Open(target, FileMode.Open);
                if (stream.CanSeek)
                {
                    stream.Seek(0, SeekOrigin.End);
                }

                write(new NamedOutput(stream, path));
            }
            else
            {
                Replace(target, stream => write(new NamedOutput(stream, path)));
            }
        }
        catch (Exception failure) when (failure is (IOException and not OutputException) or UnauthorizedAccessException)
        {
            throw new OutputException(path, failure);
        }
    }

    private static bool IsStream(string target)
    {
        if (OperatingSystem.IsWindows())
        {
            return target.StartsWith(@"\\.\", StringComparison.Ordinal);
        }

        if (Links.Descriptor(target) is not null)
        {
            return true;
        }

        // Where the system does not say, only an empty file can be a device or a pipe.
        return FileStatus.Of(target) is { } status ? !status.IsRegular : new FileInfo(target) is { Exists: true, Length: 0 };
    }

    /// <summary>Does what writing will need, and leaves no trace.</summary>
    private static void TryOut(string target)
    {
        try
        {
            Open(target, FileMode.Open).Dispose();
        }
        catch (FileNotFoundException)
        {
            // A new file needs only its folder.
        }

        using var draft = new Draft(target);
        Create(draft, target).Dispose();
    }

    /// <summary>
    /// A draft that replaces a file starts private. If the folder takes no new file, it goes among the system's temporary ones.
    /// </summary>
    private static FileStream Create(Draft draft, string target)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, BufferSize = 0 };
        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            options.UnixCreateMode = FileAccessRules.OwnerOnly;
        }

        try
        {
            return new FileStream(draft.Path, options);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException && File.Exists(target))
        {
            draft.Path = Path.Join(Path.GetTempPath(), Path.GetFileName(draft.Path));
            return new FileStream(draft.Path, options);
        }
    }

    private static void Replace(string target, Action<Stream> write)
    {
        using var draft = new Draft(target);
        bool mayRename;
        using (FileStream stream = Create(draft, target))
        {
            mayRename =
                Path.GetDirectoryName(draft.Path) == Path.GetDirectoryName(target)
                && (OperatingSystem.IsWindows() || !File.Exists(target) || FileAccessRules.Copy(target, stream.SafeFileHandle));
            write(stream);
            stream.Flush(flushToDisk: true);
        }

        if (!mayRename || !TryRename(draft.Path, target))
        {
            Overwrite(draft.Path, target);
        }
    }

    /// <summary>False if the old file cannot give up its name, as when it is mounted into a container.</summary>
    private static bool TryRename(string draft, string target)
    {
        try
        {
            if (OperatingSystem.IsWindows() && File.Exists(target))
            {
                // Unlike a move, this keeps the file's access rules.
                File.Replace(draft, target, destinationBackupFileName: null, ignoreMetadataErrors: true);
            }
            else
            {
                File.Move(draft, target, overwrite: true);
            }

            return true;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException && File.Exists(target))
        {
            return false;
        }
    }

    /// <summary>Copies into the old file. What lies past its end goes first, so that a full disk leaves it as it was.</summary>
    private static void Overwrite(string draft, string target)
    {
        using FileStream from = File.OpenRead(draft);
        using FileStream to = Open(target, FileMode.Open);
        long oldLength = to.Length;
        try
        {
            from.Position = to.Position = oldLength;
            from.CopyTo(to);
            to.Flush(flushToDisk: true);
        }
        catch (IOException)
        {
            to.SetLength(oldLength);
            throw;
        }

        from.Position = to.Position = 0;
        from.CopyTo(to);
        to.SetLength(from.Length);
        to.Flush(flushToDisk: true);
    }

    /// <summary>With no buffer, so that a failure shows in the write that caused it.</summary>
    public static FileStream Open(string path, FileMode mode) =>
        new(path, mode, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
}

/// <summary>
/// A free name beside a target, from which a rename is atomic. What is left under it is deleted, even if the process is stopped.
/// </summary>
internal sealed class Draft : IDisposable
{
    public Draft(string target)
    {
        Path = System.IO.Path.Join(System.IO.Path.GetDirectoryName(target), $".closeout-{Guid.NewGuid():N}.tmp");
        AppDomain.CurrentDomain.ProcessExit += Discard;
    }

    public string Path { get; set; }

    public void Dispose()
    {
        AppDomain.CurrentDomain.ProcessExit -= Discard;
        Discard(null, EventArgs.Empty);
    }

    private void Discard(object? sender, EventArgs e)
    {
        if (Directory.Exists(Path))
        {
            Directory.Delete(Path, recursive: true);
        }
        else if (File.Exists(Path))
        {
            File.Delete(Path);
        }
    }
}
