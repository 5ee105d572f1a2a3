using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace NNNMesh.Files.Output;

/// <summary>
/// Replaces a file so that a power cut leaves the old content or the new, and the new once the call has returned.
/// </summary>
internal static class DurableFile
{
    public static void Replace(string path, Action<Stream> write)
    {
        // One fixed name, so that crashes cannot pile up drafts.
        var draftPath = path + ".new";
        using (var draft = new FileStream(draftPath, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0))
        {
            write(draft);
            draft.Flush(flushToDisk: true);
        }

        File.Move(draftPath, path, overwrite: true);
        if (!OperatingSystem.IsWindows())
        {
            FlushFolder(Path.GetDirectoryName(path)!);
        }
    }

    /// <summary>A rename is on the disk only once its folder is, and .NET cannot open a folder.</summary>
    private static void FlushFolder(string folder)
    {
        var descriptor = Open(Encoding.UTF8.GetBytes(folder + '\0'), flags: 0);
        using var handle = descriptor >= 0
            ? new SafeFileHandle(descriptor, ownsHandle: true)
            : throw new IOException(Marshal.GetLastPInvokeErrorMessage());
        RandomAccess.FlushToDisk(handle);
    }

    [DllImport("libc", EntryPoint = "open", SetLastError = true)]
    private static extern int Open(byte[] path, int flags);
}
