using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using Closeout.Files.Input;
using Microsoft.Win32.SafeHandles;

namespace Closeout.Files.Output;

/// <summary>Who may open a file or a folder on Unix: its owner, its group, its access control lists and its mode.</summary>
[UnsupportedOSPlatform("windows")]
internal static partial class FileAccessRules
{
    public const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    /// <summary>The extended attributes in which Linux keeps the lists, and the most bytes that one may have.</summary>
    private static readonly string[] Lists = ["system.posix_acl_access", "system.posix_acl_default", "system.nfs4_acl"];
    private const int MaxListBytes = 1 << 16;

    /// <summary>
    /// Gives a new file the rules of an old one. Only root may give a file away, so others stay its owner. False if the group or
    /// a list cannot be kept. The mode is then left as it was, since the old one would open the file to other people.
    /// </summary>
    public static bool Copy(string old, SafeFileHandle file)
    {
        const uint Unchanged = uint.MaxValue;
        int to = (int)file.DangerousGetHandle();
        bool hasGroup =
            FileStatus.Of(old) is not { } status
            || ChangeOwner(to, status.Owner, status.Group) == 0
            || ChangeOwner(to, Unchanged, status.Group) == 0;
        if (!hasGroup || (OperatingSystem.IsLinux() && !Array.TrueForAll(Lists, list => CopyList(old, to, list))))
        {
            return false;
        }

        // A change of owner clears some bits of the mode, so it comes last. To set it without need would rewrite a list on NFS.
        if (File.GetUnixFileMode(file) != File.GetUnixFileMode(old))
        {
            File.SetUnixFileMode(file, File.GetUnixFileMode(old));
        }

        return true;
    }

    /// <summary>.NET opens no folder.</summary>
    public static void Copy(string old, string folder)
    {
        const int ReadOnly = 0;
        using var handle = new SafeFileHandle(Open(folder, ReadOnly), ownsHandle: true);
        _ = !handle.IsInvalid && Copy(old, handle);
    }

    private static bool CopyList(string old, int to, string list)
    {
        var value = new byte[MaxListBytes];
        nint length = GetAttribute(old, list, value, MaxListBytes);
        if (length > 0)
        {
            return SetAttribute(to, list, value, length, flags: 0) == 0;
        }

        // The old file has none, but the new one may have inherited its folder's.
        _ = RemoveAttribute(to, list);
        return true;
    }

    [LibraryImport("libc", EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "fchown")]
    private static partial int ChangeOwner(int descriptor, uint owner, uint group);

    [LibraryImport("libc", EntryPoint = "getxattr", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint GetAttribute(string path, string name, [Out] byte[] value, nint size);

    [LibraryImport("libc", EntryPoint = "fsetxattr", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetAttribute(int descriptor, string name, [In] byte[] value, nint size, int flags);

    [LibraryImport("libc", EntryPoint = "fremovexattr", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int RemoveAttribute(int descriptor, string name);
}
