using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;

namespace NNNMesh.Agent.Running;

/// <summary>
/// The agent's time. It runs on the monotonic clock, so setting the system's clock moves no timer.
/// Times are converted to the system's clock, as it then is, only when they leave the process.
/// </summary>
internal sealed class AgentClock
{
    /// <summary>Less than this is the jitter between reading two clocks.</summary>
    private const long LeastStepMs = 250;

    private readonly AgentOptions options;
    private readonly TimeProvider time;
    private readonly long startedAt;
    private readonly long startedAtUnixMs;

    public AgentClock(AgentOptions options, TimeProvider time)
    {
        this.options = options;
        this.time = time;
        startedAt = time.GetTimestamp();
        startedAtUnixMs = WallMs();
    }

    /// <summary>How far the system's clock is ahead of the device clock, as of the last <see cref="HasBeenSet"/>.</summary>
    public long OffsetMs { get; private set; }

    public AgentTime Now()
    {
        var elapsedMs = (long)time.GetElapsedTime(startedAt).TotalMilliseconds;
        return new AgentTime(elapsedMs, options.DeviceClock?.Invoke() ?? (startedAtUnixMs + elapsedMs));
    }

    /// <summary>Whether the system's clock has been set since the last call, which makes the saved times wrong.</summary>
    public bool HasBeenSet()
    {
        var offsetMs = options.DeviceClock is null ? WallMs() - Now().DeviceMs : 0;
        var hasMoved = Math.Abs(offsetMs - OffsetMs) >= LeastStepMs;
        OffsetMs = hasMoved ? offsetMs : OffsetMs;
        return hasMoved;
    }

    public AgentMemory ToSaved(AgentMemory memory) => (memory with { SavedAtMs = Now().DeviceMs }).Shifted(OffsetMs);

    /// <summary>A clock that shows a time before the save is behind, so no time is taken to have passed since.</summary>
    public AgentMemory? FromSaved(AgentMemory? saved) => saved?.Shifted(Math.Min(0, Now().DeviceMs - saved.SavedAtMs ?? 0));

    private long WallMs() => options.WallClock?.Invoke() ?? time.GetUtcNow().ToUnixTimeMilliseconds();
}
