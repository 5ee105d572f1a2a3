using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Mesh.Needs;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>The events that concern needs and stores alone.</summary>
internal sealed partial class AgentNode
{
    public NeedView NeedOf(string deviceId, AgentTime now) => NeedSurvey.View(deviceSet, deviceSet.IndexOf(deviceId), now.DeviceMs);

    /// <summary>The devices that have any of these flags of needs. It takes a pass over all.</summary>
    public IEnumerable<string> DevicesWith(DeviceFlags needFlags) => Enumerable.Range(0, deviceSet.Needs.IsEmpty ? 0 : deviceSet.Count)
        .Where(index => deviceSet.SlotOf(index).NeedFlags.HasAny(needFlags))
        .Select(index => deviceSet[index].Id);

    /// <summary>A store's sensor gives its reading. What follows from it is done at the next tick.</summary>
    /// <exception cref="InputException">The device keeps no store, or the reading is of no sane size.</exception>
    public void HearSensor(string deviceId, double reading, AgentTime now)
    {
        if (Limits.FigureFault(reading) is { } fault)
        {
            throw new InputException($"The reading {fault}.", "reading");
        }

        if (!deviceSet.HearSensor(deviceSet.IndexOf(deviceId), reading, now.DeviceMs))
        {
            throw new InputException($"Device '{deviceId}' keeps no store. The needs file gives it one.", "device_id");
        }
    }

    /// <summary>The system's clock has been set, and is now this far ahead of the device clock.</summary>
    public void SetClock(long offsetMs, AgentTime now)
    {
        latest = now;
        deviceSet.LoadNeeds(table: null, TakeProgress(now), offsetMs, now.DeviceMs);
    }

    /// <summary>Saves what progress the needs have made, as the agent stops.</summary>
    public void SaveProgress(AgentTime now)
    {
        if (needs.IsProgressing())
        {
            Save(now);
        }
    }

    /// <summary>A copy, which outlives the devices that it was taken from.</summary>
    private NeedMemory? TakeProgress(AgentTime now) =>
        deviceSet.Needs.Memory(deviceSet, now.DeviceMs) is { } memory ? memory with { Progress = [.. memory.Progress] } : null;

    private void ChangeNeed(NeedOrder order, AgentTime now)
    {
        var refusal = needs.Obey(order, now);
        ApplyRules(now, mustSave: refusal is null);
        SendStatus(now);
        output.Send(needs.Answer(order.Sequence, [order.DeviceId], withSummary: true, now) with { Refusal = refusal });
    }

    private void Answer(NeedQuestion question, AgentTime now)
    {
        ApplyRules(now, mustSave: false);
        SendStatus(now);
        output.Send(needs.Answer(question.Sequence, question.DeviceIds, withSummary: question.DeviceIds.Count == 0, now));
    }
}
