namespace NNNMesh.Cli.Deploying;

/// <summary>Who must be able to read a file, whatever the umask.</summary>
internal enum FileAccessRule
{
    Usual,

    /// <summary>A container's user, who is neither its owner nor in its group.</summary>
    Mounted,

    /// <summary>The same, for its folder too. The folders above that still keep this machine's users out.</summary>
    MountedWithFolder,

    /// <summary>Only the owner may enter its folder.</summary>
    PrivateFolder,
}

/// <summary>One file of a deployment. Its path is relative to the output folder, with forward slashes.</summary>
internal sealed record DeploymentFile(string Path, byte[] Content)
{
    public DeploymentFile(string path, string text)
        : this(path, System.Text.Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\n") + "\n"))
    {
    }

    public FileAccessRule Access { get; init; }

    /// <summary>Call it once the file is written.</summary>
    public void SetAccess()
    {
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        var file = new FileInfo(Path);
        if (Access is FileAccessRule.Mounted or FileAccessRule.MountedWithFolder)
        {
            file.UnixFileMode |= UnixFileMode.GroupRead | UnixFileMode.OtherRead;
        }

        if (Access == FileAccessRule.MountedWithFolder)
        {
            file.Directory!.UnixFileMode |= UnixFileMode.GroupRead | UnixFileMode.GroupExecute | UnixFileMode.OtherRead | UnixFileMode.OtherExecute;
        }

        if (Access == FileAccessRule.PrivateFolder)
        {
            file.Directory!.UnixFileMode = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
        }
    }
}
