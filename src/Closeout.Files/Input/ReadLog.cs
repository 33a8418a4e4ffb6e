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

    /// <summary>Past this many different ones in all, reading stops: the file is not what it was taken for.</summary>
    private const int MaxErrors = 20_000;

    /// <summary>A shorter file is read in less time than it takes to start a thread.</summary>
    private const int LongFileBytes = 1 << 18;

    /// <summary>Each fault as it was first found, and the other lines that have it.</summary>
    private readonly OrderedDictionary<InputError, (InputError First, SortedSet<int> Lines)> errors = [];
    private readonly Dictionary<string, int> counts = [];
    private int distinctErrors;

    /// <summary>Changes to the user's figures, which belong in every result.</summary>
    public List<Warning> Warnings { get; } = [];

    /// <summary>How files were read: what was used and what was passed over.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>What the tables were taken to say, in lines to hold against their source.</summary>
    public List<(string Label, string Text)> Understood { get; } = [];

    /// <summary>Where each table first gives amounts of money in a currency, which must be the market's.</summary>
    public OrderedDictionary<(string Table, string Currency), Place> Amounts { get; } = [];

    /// <summary>What each table's columns were read as.</summary>
    public List<(string Table, string Roles)> Columns { get; } = [];

    /// <summary>All that was understood. Tables whose columns were read alike share a line.</summary>
    public IEnumerable<(string Label, string Text)> Summary =>
        Understood.Concat(
            Columns
                .GroupBy(each => each.Roles, each => each.Table)
                .Select(same =>
                    ("Columns", $"{same.First()}{(same.Count() > 1 ? $" and {same.Count() - 1} more" : "")}: {same.Key}.")
                )
        );

    /// <summary>False if nobody will see what was understood, so that totals over every position may be left out.</summary>
    public bool Summarises { get; init; } = true;

    /// <summary>True if long files may be read on other threads.</summary>
    public bool ReadsAhead { get; init; }

    public List<InputRecord> Inputs { get; } = [];

    public int ErrorCount { get; private set; }

    /// <summary>Logs a fault. Those with one message, or one kind, in one column are reported once, with a count.</summary>
    public void Add(InputError error, string? kind = null)
    {
        ErrorCount++;
        InputError key = error with
        {
            Line = error.Place.Length > 0 || kind is not null ? 0 : error.Line,
            Message = kind ?? error.Message,
        };
        if (errors.TryGetValue(key, out (InputError First, SortedSet<int> Lines) known))
        {
            if (known.First.Line != error.Line)
            {
                known.Lines.Add(error.Line);
            }

            return;
        }

        counts[error.File] = counts.GetValueOrDefault(error.File) + 1;
        if (counts[error.File] <= MaxErrorsInFile)
        {
            errors.Add(key, (error, []));
        }

        if (++distinctErrors > MaxErrors)
        {
            ThrowIfFailed();
        }
    }

    public void Warn(WarningCode code, string text) => Warnings.Add(new Warning(code, text));

    /// <summary>Warns, unless a warning with this start has been given.</summary>
    public void WarnOnce(WarningCode code, string start, string rest)
    {
        if (!Warnings.Exists(warning => warning.Text.StartsWith(start, StringComparison.Ordinal)))
        {
            Warn(code, start + rest);
        }
    }

    public void Error(Place place, string message, string? kind = null) => Add(place.Error(message), kind);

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
        catch (InputException failure) when (distinctErrors <= MaxErrors)
        {
            foreach (InputError error in failure.Errors)
            {
                Add(error);
            }

            return null;
        }
    }

    /// <summary>
    /// Starts a step that reads a long file on another thread. What the step has to say is logged when its result is taken, so
    /// the order of messages stays. The result is null if it was not started or met a fault: take the step in the usual way.
    /// </summary>
    public Func<T?> Ahead<T>(string path, Func<ReadLog, T> step)
        where T : class
    {
        if (!ReadsAhead || !File.Exists(path) || new FileInfo(path).Length < LongFileBytes)
        {
            return () => null;
        }

        var own = new ReadLog(hash);
        Task<T>? running = Task.Run(() => step(own));
        return () =>
        {
            // The result is handed over once, so that it is not kept alive.
            (Task<T>? task, running) = (running, null);
            Task.WaitAny(task ?? Task.CompletedTask);
            if (task is not { IsCompletedSuccessfully: true } || own.ErrorCount > 0)
            {
                return null;
            }

            Warnings.AddRange(own.Warnings);
            Notes.AddRange(own.Notes);
            Understood.AddRange(own.Understood);
            Columns.AddRange(own.Columns);
            Inputs.AddRange([.. own.Inputs.ExceptBy(Inputs.Select(input => input.Path), input => input.Path)]);
            return task.Result;
        };
    }

    public void ThrowIfFailed()
    {
        if (ErrorCount > 0)
        {
            throw new InputException([
                .. errors.Values.Select(fault => WithCount(fault.First, fault.Lines)),
                .. counts
                    .Where(file => file.Value > MaxErrorsInFile)
                    .Select(file => new InputError(
                        file.Key,
                        0,
                        "",
                        $"{Words.Count(file.Value - MaxErrorsInFile)} more problems are not shown."
                    )),
            ]);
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

            using var stream = new FileStream(Links.ToRead(path), FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            byte[] bytes =
                ReadCapped(stream, MaxFileBytes)
                ?? throw place.Fail(
                    $"{subject} is larger than the limit of {MaxFileBytes >> 20} MB. "
                        + "Keep only the rows and columns that are needed."
                );
            if (!Inputs.Exists(input => input.Path == path))
            {
                Inputs.Add(new InputRecord(path, hash ? Convert.ToHexStringLower(SHA256.HashData(bytes)) : null));
            }

            return bytes;
        }
        catch (Exception failure) when (failure is FileNotFoundException or DirectoryNotFoundException)
        {
            bool inModel = namedAt is not null && !place.File.StartsWith("--", StringComparison.Ordinal);
            throw place.Fail(
                $"{subject} does not exist. Check its name{(inModel ? "; paths are relative to the model file" : "")}."
            );
        }
        catch (Exception failure)
            when (failure is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            throw place.Fail(
                $"{subject} cannot be read ({failure.Message.TrimEnd('.')}). Check its name and its permissions, "
                    + "and close any program that holds it."
            );
        }
    }

    /// <summary>Null past the cap. Pipes and packed files do not know their length, so it is also kept while reading.</summary>
    public static byte[]? ReadCapped(Stream stream, long cap)
    {
        long known = stream.CanSeek ? stream.Length : 0;
        if (known > cap)
        {
            return null;
        }

        // A file is read straight into its array. Whatever follows its stated length is gathered after it.
        byte[] stated = GC.AllocateUninitializedArray<byte>((int)known);
        int filled = stream.ReadAtLeast(stated, stated.Length, throwOnEndOfStream: false);
        using var more = new MemoryStream();
        Span<byte> buffer = stackalloc byte[1 << 14];
        for (int read = stream.Read(buffer); read > 0; read = stream.Read(buffer))
        {
            if (filled + more.Length + read > cap)
            {
                return null;
            }

            more.Write(buffer[..read]);
        }

        return filled == known && more.Length == 0
            ? stated
            : [.. stated.AsSpan(0, filled), .. more.GetBuffer().AsSpan(0, (int)more.Length)];
    }

    private static InputError WithCount(InputError first, SortedSet<int> lines)
    {
        const int Shown = 3;
        string where = string.Join(", ", lines.Take(Shown)) + (lines.Count > Shown ? ", ..." : "");
        return lines.Count == 0
            ? first
            : first with
            {
                Message = $"{first.Message} The same fault is on {Words.Count(lines.Count, "more line")} ({where}).",
            };
    }
}
