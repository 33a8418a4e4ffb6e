using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Closeout.Files.Input;

/// <summary>What the system knows of a file, and .NET does not tell.</summary>
/// <param name="Identity">Its device and its number there, which all of a file's names share.</param>
/// <param name="IsRegular">False for a folder, a device or a pipe.</param>
/// <param name="Owner">On Unix, its user.</param>
/// <param name="Group">On Unix, its group.</param>
internal sealed partial record FileStatus((ulong Device, ulong Number) Identity, bool IsRegular, uint Owner, uint Group)
{
    private const int RecordBytes = 256;
    private const int TypeBits = 0xF000;
    private const int RegularType = 0x8000;

    /// <summary>Links are followed. Null if there is no such file, or if the system does not say.</summary>
    public static FileStatus? Of(string path)
    {
        try
        {
            if (OperatingSystem.IsWindows())
            {
                return OnWindows(path);
            }

            return OperatingSystem.IsMacOS() ? OnMac(path) : OnLinux(path);
        }
        catch (Exception failure)
            when (failure is EntryPointNotFoundException or DllNotFoundException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>The offsets are those of <c>struct statx</c>, which is the same on every processor.</summary>
    private static FileStatus? OnLinux(string path)
    {
        const int CurrentFolder = -100;
        const uint BasicFields = 0x7FF;
        var record = new byte[RecordBytes];
        if (StatX(CurrentFolder, path, 0, BasicFields, record) != 0)
        {
            return null;
        }

        return new FileStatus(
            (Device: BitConverter.ToUInt64(record, 136), Number: BitConverter.ToUInt64(record, 32)),
            IsRegular: (BitConverter.ToUInt16(record, 28) & TypeBits) == RegularType,
            Owner: BitConverter.ToUInt32(record, 20),
            Group: BitConverter.ToUInt32(record, 24)
        );
    }

    /// <summary>The offsets are those of <c>struct stat</c> with 64-bit file numbers.</summary>
    private static FileStatus? OnMac(string path)
    {
        var record = new byte[RecordBytes];
        if ((RuntimeInformation.ProcessArchitecture == Architecture.X64 ? IntelStat(path, record) : Stat(path, record)) != 0)
        {
            return null;
        }

        return new FileStatus(
            (Device: BitConverter.ToUInt32(record, 0), Number: BitConverter.ToUInt64(record, 8)),
            IsRegular: (BitConverter.ToUInt16(record, 4) & TypeBits) == RegularType,
            Owner: BitConverter.ToUInt32(record, 16),
            Group: BitConverter.ToUInt32(record, 20)
        );
    }

    /// <summary>The offsets are those of <c>BY_HANDLE_FILE_INFORMATION</c>.</summary>
    private static FileStatus? OnWindows(string path)
    {
        var record = new byte[RecordBytes];
        using SafeFileHandle file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
        if (GetFileInformationByHandle(file, record) == 0)
        {
            return null;
        }

        return new FileStatus(
            (Device: BitConverter.ToUInt32(record, 28), Number: BitConverter.ToUInt64(record, 44)),
            IsRegular: true,
            Owner: 0,
            Group: 0
        );
    }

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int StatX(int folder, string path, int flags, uint fields, [Out] byte[] record);

    [LibraryImport("libc", EntryPoint = "stat", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Stat(string path, [Out] byte[] record);

    [LibraryImport("libc", EntryPoint = "stat$INODE64", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int IntelStat(string path, [Out] byte[] record);

    [LibraryImport("kernel32.dll")]
    private static partial int GetFileInformationByHandle(SafeFileHandle file, [Out] byte[] record);
}
