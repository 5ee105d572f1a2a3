namespace NNNMesh.Core.Mesh.Devices;

/// <summary>
/// What was last saved of each device, in nine bytes for most. It finds changes by comparing, so no switch has to announce itself.
/// </summary>
internal sealed class SavedDevices
{
    /// <summary>Those with a relay or an override, whose memory is more than a time and some marks.</summary>
    private readonly Dictionary<int, DeviceMemory> detailed = [];
    private DeviceSlot[]? known;
    private long[] times = [];
    private byte[] marks = [];
    private bool hadRunningTimes;

    /// <summary>Takes the devices as saved, and returns the places of those that had changed. Null if they are other devices.</summary>
    public List<int>? Update(DeviceSlot[] slots, bool underCommand, bool hasRunningTimes)
    {
        var changed = slots == known && hasRunningTimes == hadRunningTimes ? new List<int>() : null;
        if (slots != known)
        {
            known = slots;
            times = new long[slots.Length];
            marks = new byte[slots.Length];
            detailed.Clear();
        }

        hadRunningTimes = hasRunningTimes;
        for (var i = 0; i < slots.Length; i++)
        {
            ref readonly var slot = ref slots[i];
            var (time, mark) = slot.Outline(underCommand);
            if ((slot.HasDetails && UpdateDetails(i, slot.ToMemory(underCommand))) | (time != times[i]) | (mark != marks[i]))
            {
                times[i] = time;
                marks[i] = mark;
                changed?.Add(i);
            }
        }

        return changed;
    }

    private bool UpdateDetails(int place, in DeviceMemory memory)
    {
        if (detailed.TryGetValue(place, out var saved) && saved == memory)
        {
            return false;
        }

        detailed[place] = memory;
        return true;
    }
}
