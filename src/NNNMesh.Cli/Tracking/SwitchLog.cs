using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Cli.Tracking;

/// <summary>Counts the switches, and writes them in order of time and id. It also keeps the time of an embedded mesh's devices.</summary>
/// <param name="isRealTime">The devices' clock is the real one, not the signal's.</param>
/// <param name="hasCircuits">At each time what lowers the power comes first, so that a swap shows no overload.</param>
internal sealed class SwitchLog(CsvFile? file, bool isRealTime, bool hasCircuits = false)
{
    private readonly Lock gate = new();
    private readonly List<Entry> unwritten = [];
    private readonly long startedAtTicks = Environment.TickCount64;
    private readonly long startedAtUnixMs = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
    private long? signalStartMs;
    private double stepSeconds;
    private long written;

    public long Count => written + unwritten.Count;

    /// <summary>The device clock. On the signal's time it stands still through each step, so that a run gives one result at any speed.</summary>
    public long DeviceMs() => startedAtUnixMs + (isRealTime ? Environment.TickCount64 - startedAtTicks : (long)Math.Round(1000 * Volatile.Read(ref stepSeconds)));

    public void BeginStep(double timeSeconds)
    {
        lock (gate)
        {
            Flush();
            Volatile.Write(ref stepSeconds, timeSeconds);
            if (signalStartMs is null || timeSeconds == 0)
            {
                signalStartMs = DeviceMs() - (long)Math.Round(1000 * timeSeconds);
            }
        }
    }

    /// <summary>Switches as an embedded agent made them. Agents call it from their own threads.</summary>
    public void Add(long deviceMs, IReadOnlyList<SwitchAction> actions)
    {
        lock (gate)
        {
            var seconds = (deviceMs - (signalStartMs ?? deviceMs)) / 1000.0;
            foreach (var (device, isOn, _) in actions)
            {
                var raisesPower = isOn ? device.PowerKw > 0 : device.PowerKw < 0;
                unwritten.Add(new Entry(seconds, device.Id, isOn, GoesLast: hasCircuits && raisesPower));
            }
        }
    }

    /// <summary>Switches as a running mesh reports them.</summary>
    public void Add(AgentShare share)
    {
        if (share.State == ShareState.Acknowledged)
        {
            unwritten.AddRange(share.On.Except(share.Held).Select(id => new Entry(stepSeconds, id, IsOn: true)));
            unwritten.AddRange(share.Off.Except(share.Held).Select(id => new Entry(stepSeconds, id, IsOn: false)));
        }
    }

    public void Finish()
    {
        lock (gate)
        {
            Flush();
            file?.Commit();
        }
    }

    private void Flush()
    {
        written += unwritten.Count;
        var inOrder = unwritten
            .OrderBy(entry => entry.Seconds)
            .ThenBy(entry => entry.GoesLast)
            .ThenBy(entry => entry.Id, StringComparer.Ordinal);
        foreach (var (seconds, id, isOn, _) in inOrder)
        {
            file?.Rows.Number(seconds).Text(id).State(isOn).EndRow();
        }

        unwritten.Clear();
    }

    private readonly record struct Entry(double Seconds, string Id, bool IsOn, bool GoesLast = false);
}
