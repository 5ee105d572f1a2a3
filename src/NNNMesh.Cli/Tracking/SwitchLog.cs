using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Cli.Tracking;

/// <summary>Counts the switches, and writes them in order of time and id. It moves the clock by which they are timed.</summary>
/// <param name="hasCircuits">At each time what lowers the power comes first, so that a swap shows no overload.</param>
internal sealed class SwitchLog(CsvFile? file, TrackClock clock, bool hasCircuits = false)
{
    private readonly Lock gate = new();
    private readonly List<Entry> unwritten = [];
    private long written;
    private bool isFinished;

    public long Count => written + unwritten.Count;

    /// <summary>The switches to on, of those that have been written.</summary>
    public long Starts { get; private set; }

    public void BeginStep(double timeSeconds)
    {
        lock (gate)
        {
            // What needs switched as the agents started belongs to the first step, and is sorted with it.
            if (timeSeconds != clock.StepSeconds)
            {
                Flush();
            }

            clock.BeginStep(timeSeconds);
        }
    }

    /// <summary>Switches as an embedded agent made them. Agents call it from their own threads.</summary>
    public void Add(long deviceMs, IReadOnlyList<SwitchAction> actions)
    {
        lock (gate)
        {
            if (isFinished)
            {
                return;
            }

            var seconds = clock.SecondsOf(deviceMs);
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
            unwritten.AddRange(share.On.Except(share.Held).Select(id => new Entry(clock.StepSeconds, id, IsOn: true)));
            unwritten.AddRange(share.Off.Except(share.Held).Select(id => new Entry(clock.StepSeconds, id, IsOn: false)));
        }
    }

    /// <summary>Later switches are no part of the run.</summary>
    public void Finish()
    {
        lock (gate)
        {
            isFinished = true;
            Flush();
            file?.Commit();
        }
    }

    private void Flush()
    {
        written += unwritten.Count;
        Starts += unwritten.Count(entry => entry.IsOn);
        var inOrder = InEachDevicesOrder()
            .OrderBy(entry => entry.Seconds)
            .ThenBy(entry => entry.GoesLast)
            .ThenBy(entry => entry.Id, StringComparer.Ordinal);
        foreach (var (seconds, id, isOn, _) in inOrder)
        {
            file?.Rows.Number(seconds).Text(id).State(isOn).EndRow();
        }

        unwritten.Clear();
    }

    /// <summary>A need may start a device that the same step's dispatch stops again. Sorting must not swap the two.</summary>
    private IEnumerable<Entry> InEachDevicesOrder()
    {
        var raised = new HashSet<(double, string)>();
        foreach (var entry in unwritten)
        {
            if (entry.GoesLast)
            {
                raised.Add((entry.Seconds, entry.Id));
            }

            yield return entry with { GoesLast = raised.Contains((entry.Seconds, entry.Id)) };
        }
    }

    private readonly record struct Entry(double Seconds, string Id, bool IsOn, bool GoesLast = false);
}
