using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Mesh.Needs;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>When an agent saves its needs' progress and tells the dispatcher of them, and what it answers.</summary>
internal sealed class NeedLoop(DeviceSet devices, AgentTime startedAt)
{
    /// <summary>A crash loses at most this much progress, which the device then gets a second time.</summary>
    public const long SaveEveryMs = 60_000;

    /// <summary>A summary takes a pass over the devices, so it is sent this often, and sooner only after a change.</summary>
    private const long SummaryEveryMs = 10_000;
    private const long SummaryAfterChangeMs = 2000;

    private const DeviceFlags PendingOrStore = DeviceFlags.NeedPending | DeviceFlags.HasStore;

    private long savedAtMs = startedAt.NetworkMs;
    private long? summedAtMs;
    private bool hasChanged;
    private bool hadNeeds;

    /// <summary>Lets time pass. Returns whether progress is due to be saved.</summary>
    public bool Tick(MeshTiming timing, AgentTime now)
    {
        devices.NoteTimeAlone(now.NetworkMs - startedAt.NetworkMs - timing.LeaseMs, timing);
        if (now.NetworkMs - savedAtMs < SaveEveryMs)
        {
            return false;
        }

        savedAtMs = now.NetworkMs;
        return IsProgressing();
    }

    /// <summary>Whether any device runs with a window still to meet.</summary>
    public bool IsProgressing() => !devices.Needs.IsEmpty && Enumerable.Range(0, devices.Count).Any(i =>
        devices.SlotOf(i) is { IsOn: true, NeedFlags: var flags } && (flags & PendingOrStore) == DeviceFlags.NeedPending);

    public void Saved(AgentTime now) => savedAtMs = now.NetworkMs;

    public void NoteStatusSent() => hasChanged = true;

    /// <summary>The next summary goes at once.</summary>
    public void Renew() => summedAtMs = null;

    public NeedSummary? DueSummary(AgentTime now)
    {
        hadNeeds |= !devices.Needs.IsEmpty;
        if (!hadNeeds || now.NetworkMs - summedAtMs < (hasChanged ? SummaryAfterChangeMs : SummaryEveryMs))
        {
            return null;
        }

        summedAtMs = now.NetworkMs;
        hasChanged = false;
        return NeedSurvey.Summary(devices, now.DeviceMs);
    }

    /// <summary>Returns why the order was refused, or null when it was taken.</summary>
    public string? Obey(NeedOrder order, AgentTime now)
    {
        if (devices.Find(order.DeviceId) is not { } index)
        {
            return $"This agent has no device '{order.DeviceId}'.";
        }

        var need = order.Need is { } asked ? asked with { Need = asked.Need with { DeviceId = order.DeviceId } } : null;
        var objection = need is null ? null : devices.Needs.Objection(need, now.DeviceMs);
        if (objection is null)
        {
            devices.SetNeed(index, need, now.DeviceMs);
        }

        return objection;
    }

    public NeedAnswer Answer(long sequence, IReadOnlyList<string> deviceIds, bool withSummary, AgentTime now)
    {
        var views = deviceIds
            .Take(NeedQuestion.MaxDevices)
            .Select(devices.Find)
            .OfType<int>()
            .Select(index => NeedSurvey.View(devices, index, now.DeviceMs));
        return new NeedAnswer(sequence, [.. views]) { Summary = withSummary ? NeedSurvey.Summary(devices, now.DeviceMs) : null };
    }
}
