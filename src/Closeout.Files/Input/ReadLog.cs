using System.Security.Cryptography;
using Closeout.Models;

namespace Closeout.Files.Input;

/// <summary>A file that was read, with its SHA-256 if that was asked for.</summary>
internal sealed record InputRecord(string Path, string? Sha256);

/// <summary>All that reading a model has to say, and the one way that it opens files.</summary>
/// <param name="hash">Whether to hash each file.</param>
internal sealed class ReadLog(bool hash = false)
{
    public const long MaxFileBytes = 512L << 20;

    /// <summary>Past this many faults in one file, the rest are only counted.</summary>
    private const int MaxErrorsInFile = 100;

    /// <summary>Past this many in all, reading stops: the file is not what it was taken for.</summary>
    private const int MaxErrors = 20_000;

    private readonly List<InputError> errors = [];
    private readonly HashSet<InputError> seen = [];
    private readonly Dictionary<string, int> counts = [];

    /// <summary>Changes to the user's figures, which belong in every result.</summary>
    public List<Warning> Warnings { get; } = [];

    /// <summary>How files were read: what was used and what was passed over.</summary>
    public List<string> Notes { get; } = [];

    public List<InputRecord> Inputs { get; } = [];

    public int ErrorCount { get; private set; }

    public void Add(InputError error)
    {
        ErrorCount++;
        int count = counts.GetValueOrDefault(error.File);
        if (count >= MaxErrorsInFile || seen.Add(error))
        {
            counts[error.File] = count + 1;
            if (count < MaxErrorsInFile)
            {
                errors.Add(error);
            }
        }

        if (ErrorCount > MaxErrors)
        {
            ThrowIfFailed();
        }
    }

    public void Warn(WarningCode code, string text) => Warnings.Add(new Warning(code, text));

    public void Error(Place place, string message) => Add(place.Error(message));

    /// <summary>Runs one step of reading. If it finds any fault the faults are kept, and the result is null.</summary>
    public T? Try<T>(Func<T?> step)
        where T : class
    {
        int before = ErrorCount;
        try
        {
            T? result = step();
            return ErrorCount == before ? result : null;
        }
        catch (InputException failure) when (ErrorCount <= MaxErrors)
        {
            foreach (InputError error in failure.Errors)
            {
                Add(error);
            }

            return null;
        }
    }

    public void ThrowIfFailed()
    {
        if (ErrorCount > 0)
        {
            throw new InputException(
                [
                    .. errors,
                    .. counts
                        .Where(file => file.Value > MaxErrorsInFile)
                        .Select(file => new InputError(
                            file.Key,
                            0,
                            "",
                            $"{Words.Count(file.Value - MaxErrorsInFile)} more problems are not shown."
                        )),
                ]
            );
        }
    }

    /// <summary>A whole file, or a clear reason why not.</summary>
    /// <param name="path">The file.</param>
    /// <param name="namedAt">Where it was named, which is where a missing file is reported.</param>
    public byte[] ReadBytes(string path, Place? namedAt = null)
    {
        Place place = namedAt ?? new Place(path);
        string subject = namedAt is null ? "the file" : $"'{path}'";
        try
        {
            if (Directory.Exists(path))
            {
                throw place.Fail($"{subject} is a folder. Name a file.");
            }

            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            byte[] bytes =
                ReadCapped(stream)
                ?? throw place.Fail(
                    $"{subject} is larger than the limit of {MaxFileBytes >> 20} MB. Keep only the rows and columns that are needed."
                );
            if (!Inputs.Exists(input => input.Path == path))
            {
                Inputs.Add(new InputRecord(path, hash ? Convert.ToHexStringLower(SHA256.HashData(bytes)) : null));
            }

            return bytes;
        }
        catch (Exception failure) when (failure is FileNotFoundException or DirectoryNotFoundException)
        {
            throw place.Fail(
                $"{subject} does not exist. Check its name{(namedAt is null ? "" : "; paths are relative to the model file")}."
            );
        }
        catch (Exception failure)
            when (failure is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            throw place.Fail(
                $"{subject} cannot be read ({failure.Message.TrimEnd('.')}). Check its name and its permissions, and close any program that holds it."
            );
        }
    }

    /// <summary>Pipes and devices do not know their length, so the cap is also kept while reading.</summary>
    private static byte[]? ReadCapped(FileStream stream)
    {
        long known = stream.CanSeek ? stream.Length : 0;
        if (known > MaxFileBytes)
        {
            return null;
        }

        using var copy = new MemoryStream((int)known);
        var buffer = new byte[1 << 16];
        for (int read = stream.Read(buffer); read > 0; read = stream.Read(buffer))
        {
            if (copy.Length + read > MaxFileBytes)
            {
                return null;
            }

            copy.Write(buffer, 0, read);
        }

        return copy.Length == copy.Capacity ? copy.GetBuffer() : copy.ToArray();
    }
}
