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
    /// Writes beside the file, flushes to disk, and then renames. A link is followed, so that the file is replaced and not the
    /// link. A device, a pipe or an open descriptor is added to directly.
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

        File.Create(Beside(target), bufferSize: 1, FileOptions.DeleteOnClose).Dispose();
    }

    private static void Replace(string target, Action<Stream> write)
    {
        string temporary = Beside(target);
        void Discard(object? sender, EventArgs e) => File.Delete(temporary);
        AppDomain.CurrentDomain.ProcessExit += Discard;
        try
        {
            using (FileStream stream = Open(temporary, FileMode.CreateNew))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    // A change of owner clears some bits of the mode, so it comes first.
                    FileStatus.Of(target)?.GiveOwnerTo(stream.SafeFileHandle);
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
                }

                write(stream);
                stream.Flush(flushToDisk: true);
            }

            if (OperatingSystem.IsWindows() && File.Exists(target))
            {
                // Unlike a move, this keeps the file's access rules.
                File.Replace(temporary, target, destinationBackupFileName: null, ignoreMetadataErrors: true);
            }
            else
            {
                File.Move(temporary, target, overwrite: true);
            }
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

    /// <summary>With no buffer, so that a failure shows in the write that caused it.</summary>
    public static FileStream Open(string path, FileMode mode) =>
        new(path, mode, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    /// <summary>A free name in the same folder, from which a rename is atomic.</summary>
    public static string Beside(string target) =>
        Path.Combine(Path.GetDirectoryName(target)!, $".closeout-{Path.GetRandomFileName()}.tmp");
}
