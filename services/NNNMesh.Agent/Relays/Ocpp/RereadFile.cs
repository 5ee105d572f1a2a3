using System.Security.Cryptography;
using NNNMesh.Core.Input;

namespace NNNMesh.Agent.Relays.Ocpp;

/// <summary>What some files hold, read again on use once they have changed. A change for the worse is passed over.</summary>
internal sealed class RereadFile<T>
{
    private const long LookEveryMs = 1000;

    private readonly Lock gate = new();
    private readonly string[] paths;
    private readonly Func<T> read;
    private T value;
    private (DateTime, long)[] stamps;
    private long lookedAtMs = Environment.TickCount64;

    /// <summary>Throws whatever the first reading does.</summary>
    public RereadFile(Func<T> read, params string[] paths)
    {
        this.read = read;
        this.paths = paths;
        stamps = Stamps();
        value = read();
    }

    /// <param name="warn">Hears once why a change is passed over.</param>
    public T Current(Action<string> warn)
    {
        lock (gate)
        {
            if (Environment.TickCount64 - lookedAtMs >= LookEveryMs)
            {
                lookedAtMs = Environment.TickCount64;
                Reread(warn);
            }

            return value;
        }
    }

    private void Reread(Action<string> warn)
    {
        try
        {
            if (Stamps() is var now && !now.SequenceEqual(stamps))
            {
                stamps = now;
                value = read();
            }
        }
        catch (Exception error)
            when (error is InputException or IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            warn(error.Message);
        }
    }

    /// <summary>Kubernetes renews a Secret by swapping links, which leaves the link's own time as it was.</summary>
    private (DateTime, long)[] Stamps() => Array.ConvertAll(paths, path =>
    {
        var file = new FileInfo(path);
        var target = file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo;
        return target is { Exists: true } ? (target.LastWriteTimeUtc, target.Length) : default;
    });
}
