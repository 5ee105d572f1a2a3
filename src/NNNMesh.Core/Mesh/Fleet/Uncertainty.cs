using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.History;

namespace NNNMesh.Core.Mesh.Fleet;

/// <summary>A commit that an agent has neither acknowledged nor passed over.</summary>
internal sealed record PendingCommit(string DispatchId, long Run, Choice[] Choices, long SentAtMs);

/// <summary>
/// The ways in which an agent's devices may have left their last reported states. One lasts from a hello to the next.
/// <list type="bullet">
/// <item>Until the agent has answered its assignment nothing is known: the hello may be a replay, and a stored roster old.</item>
/// <item>An order counts from when it is sent until the agent vouches for a later moment. Streams keep their order.</item>
/// <item>Fallbacks count from a release, or from when the lease may have ended: a crashed agent applies none, and a cut-off one does.</item>
/// </list>
/// </summary>
internal sealed class Uncertainty
{
    private readonly Dictionary<int, long> overridesSentAtMs = [];

    /// <summary>The number of the last release order, until a later commit is acknowledged.</summary>
    private long? release;

    /// <summary>The agent's status shows the effect of every order sent before this time, when its lease was renewed too.</summary>
    private long? vouchedForMs;

    public PendingCommit? Commit { get; private set; }

    public bool IsConfirmed => vouchedForMs is not null;

    public void SentOverride(int device, long nowMs) => overridesSentAtMs[device] = nowMs;

    /// <summary>The agent has answered the order that was sent at this time, after a status that shows its effect.</summary>
    public void OverrideAnswered(int device, long sentAtMs)
    {
        if (overridesSentAtMs.GetValueOrDefault(device) == sentAtMs)
        {
            overridesSentAtMs.Remove(device);
        }
    }

    public void SentRelease(long number) => release = number;

    public void SentCommit(PendingCommit commit) => Commit = commit;

    public void CommitAcknowledged()
    {
        release = release < Commit!.Run ? null : release;
        Commit = null;
    }

    public void CommitPassedOver() => Commit = null;

    public void Vouch(long forMs)
    {
        vouchedForMs = Math.Max(vouchedForMs ?? forMs, forMs);
        foreach (var (device, sentAtMs) in overridesSentAtMs)
        {
            if (sentAtMs < forMs)
            {
                overridesSentAtMs.Remove(device);
            }
        }
    }

    public PowerRange Range(KnownAgent agent, MeshTiming timing, long nowMs)
    {
        var devices = agent.Devices;
        var status = agent.Status;
        var silentMs = agent.Session is not null && vouchedForMs is { } forMs ? nowMs - forMs : long.MaxValue;
        var leaseMayBeOver = (status.UnderCommand || Commit is not null) && silentMs >= timing.LeaseMs;

        // An agent that is alone may switch any device that is free, or hear from a neighbour that the fleet was released.
        var mayBeAlone = agent.HoldEndsAtMs > long.MinValue && silentMs >= timing.GraceMs;
        var mayFallBack = leaseMayBeOver || mayBeAlone || status.Releasing || release is not null;

        // A connected agent flags an override that is about to end. One that is silent cannot.
        var overridden = overridesSentAtMs.Keys.ToHashSet();
        var isSilent = silentMs >= Math.Min(timing.GraceMs, StatusBuilder.NoticeMs);
        if (mayFallBack || isSilent)
        {
            overridden.UnionWith(status.OverrideEnds.Select(end => end.Device));
        }

        // It sheds by itself: for a base load that has risen, or to make room for an owner's device.
        var mayShed = agent.Wiring.Circuits.Count > 0 && (overridden.Count > 0 || isSilent);
        if (IsConfirmed && Commit is null && !mayFallBack && !isSilent && overridden.Count == 0)
        {
            return PowerRange.Of(devices, status);
        }

        var sum = default(PowerRange);
        for (var i = 0; i < status.Flags.Length; i++)
        {
            var device = devices[i];
            var flags = status.Flags[i];
            var isOn = flags.HasAny(DeviceFlags.On);
            var maySwitch = !IsConfirmed
                || (mayBeAlone && !flags.HasAny(DeviceFlags.Forced))
                || (Commit is not null && Commit.Choices[i].HasFlag(Choice.On) != isOn)
                || (mayFallBack && !flags.HasAny(DeviceFlags.Forced) && device.Fallback == (isOn ? Fallback.Off : Fallback.On))
                || (overridden.Count > 0 && overridden.Contains(i))
                || ((isSilent || mayFallBack) && flags.HasAny(DeviceFlags.HasNeed))
                || (mayShed && isOn && agent.Wiring.CircuitOf(i) != CircuitTree.None);
            sum += PowerRange.Of(status.PowerKwOf(i, device.PowerKw), flags, maySwitch);
        }

        return sum;
    }
}
