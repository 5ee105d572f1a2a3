using System.Text;
using NNNMesh.Core.Input;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Output;

/// <summary>A file that appears whole or not at all: it is written beside its place, and moved there by <see cref="Commit"/>.</summary>
internal sealed class AtomicFile : IDisposable
{
    private static readonly HashSet<string> Drafts = [];

    private readonly string path;
    private readonly string? draftPath;
    private readonly FileStream stream;

    /// <param name="secret">Only the owner may read the file.</param>
    public AtomicFile(string path, bool secret = false)
    {
        try
        {
            this.path = FinalPath(path);
            if (Directory.Exists(this.path) || Path.EndsInDirectorySeparator(path))
            {
                throw new IOException("It is a folder; give a file's name.");
            }

            if (IsDevice(path) || IsDevice(this.path))
            {
                stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
                return;
            }

            var folder = Directory.CreateDirectory(Path.GetDirectoryName(this.path)!).FullName;
            draftPath = Path.Combine(folder, $".{Path.GetRandomFileName()}.tmp");
            stream = new FileStream(draftPath, DraftOptions(this.path, secret));
            lock (Drafts)
            {
                Drafts.Add(draftPath);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"Cannot write '{SafeText.ForTerminal(path)}'. {(error is UnauthorizedAccessException ? "Permission is denied." : error.Message)}");
        }
    }

    public Stream Stream => stream;

    public static void Write(string path, Action<Stream> write, bool secret = false)
    {
        using var file = new AtomicFile(path, secret);
        write(file.Stream);
        file.Commit();
    }

    public static void WriteText(string path, string text, bool secret = false) => Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)), secret);

    /// <summary>Throws now if writing the file later would be refused.</summary>
    public static void CheckWritable(string path) => new AtomicFile(path).Dispose();

    /// <summary>The absolute path, past any symbolic link, so that the link survives a rewrite.</summary>
    public static string FinalPath(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName : Path.GetFullPath(path);

    /// <summary>Removes the unfinished files of a process that is about to end abruptly.</summary>
    public static void DiscardDrafts()
    {
        lock (Drafts)
        {
            foreach (var draft in Drafts)
            {
                File.Delete(draft);
            }
        }
    }

    public void Commit()
    {
        stream.Flush(flushToDisk: draftPath is not null);
        stream.Dispose();
        if (draftPath is not null)
        {
            File.Move(draftPath, path, overwrite: true);
        }
    }

    public void Dispose()
    {
        try
        {
            stream.Dispose();
        }
        finally
        {
            lock (Drafts)
            {
                if (draftPath is not null && Drafts.Remove(draftPath))
                {
                    File.Delete(draftPath);
                }
            }
        }
    }

    // Moving a file onto /dev/null or /dev/stdout would replace the device.
    private static bool IsDevice(string path) => path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal);

    private static FileStreamOptions DraftOptions(string path, bool secret)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, Share = FileShare.Delete, BufferSize = 1 << 16 };
        var exists = File.Exists(path);
        if (exists && OperatingSystem.IsWindows())
        {
            // Fails now, rather than at the end, when a spreadsheet has the file open.
            File.OpenHandle(path, FileMode.Open, FileAccess.Write).Dispose();
        }

        if (!OperatingSystem.IsWindows() && (secret || exists))
        {
            options.UnixCreateMode = secret ? UnixFileMode.UserRead | UnixFileMode.UserWrite : File.GetUnixFileMode(path);
        }

        return options;
    }
}
