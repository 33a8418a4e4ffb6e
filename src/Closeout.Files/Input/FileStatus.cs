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
    private const int CurrentFolder = -100;
    private const uint BasicFields = 0x7FF;

    /// <summary>Links are followed. Null if there is no such file, or if the system does not say.</summary>
    public static FileStatus? Of(string path)
    {
        var record = new byte[RecordBytes];
        uint Word(int at) => BitConverter.ToUInt32(record, at);
        ulong Long(int at) => BitConverter.ToUInt64(record, at);
        bool HasRegularMode(int at) => (BitConverter.ToUInt16(record, at) & TypeBits) == RegularType;
        try
        {
            if (OperatingSystem.IsWindows())
            {
                // The offsets are those of BY_HANDLE_FILE_INFORMATION.
                using SafeFileHandle file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
                bool known = GetFileInformationByHandle(file, record) != 0;
                return known ? new((Device: Word(28), Number: Long(44)), IsRegular: true, Owner: 0, Group: 0) : null;
            }

            if (OperatingSystem.IsMacOS())
            {
                // The offsets are those of struct stat with 64-bit file numbers.
                bool isIntel = RuntimeInformation.ProcessArchitecture == Architecture.X64;
                bool known = (isIntel ? IntelStat(path, record) : Stat(path, record)) == 0;
                return known
                    ? new((Device: Word(0), Number: Long(8)), HasRegularMode(4), Owner: Word(16), Group: Word(20))
                    : null;
            }

            // The offsets are those of struct statx, which is the same on every processor.
            return StatX(CurrentFolder, path, 0, BasicFields, record) == 0
                ? new((Device: Long(136), Number: Long(32)), HasRegularMode(28), Owner: Word(20), Group: Word(24))
                : null;
        }
        catch (Exception failure)
            when (failure is EntryPointNotFoundException or DllNotFoundException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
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
