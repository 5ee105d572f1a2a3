namespace NNNMesh.Core.Mesh.Devices;

/// <summary>Describes an agent's devices to the dispatcher.</summary>
internal static class StatusBuilder
{
    /// <summary>A device that the end of an override will switch is in doubt for this long beforehand.</summary>
    public const long NoticeMs = 5000;

    /// <param name="expiresAtMs">When a timer next makes the status untrue.</param>
    public static DeviceStatus Build(DeviceSlot[] slots, long nowMs, bool underCommand, out long expiresAtMs)
    {
        var flags = new DeviceFlags[slots.Length];
        var overrideEnds = new List<OverrideEnd>();
        var hasRelays = false;
        expiresAtMs = DeviceSlot.Never;
        for (var i = 0; i < slots.Length; i++)
        {
            ref readonly var slot = ref slots[i];
            if (slot.IsAtRest(nowMs, out flags[i]))
            {
                continue;
            }

            hasRelays |= slot.Relay is not null;
            flags[i] = slot.FlagsAt(nowMs) | DoubtAt(slot, nowMs);
            if (flags[i].HasAny(DeviceFlags.Locked))
            {
                expiresAtMs = Math.Min(expiresAtMs, Timers.After(nowMs, slot.UnlocksAtMs));
            }

            if (DeviceRules.ModeEndsAtMs(slot, nowMs) is { } endsAtMs)
            {
                overrideEnds.Add(new OverrideEnd(i, endsAtMs));
                var isNear = nowMs >= endsAtMs - NoticeMs;
                flags[i] |= isNear ? DoubtAt(slot, endsAtMs) : 0;
                expiresAtMs = Math.Min(expiresAtMs, isNear ? endsAtMs : endsAtMs - NoticeMs);
            }
        }

        var status = new DeviceStatus(flags, [], overrideEnds, underCommand);
        return hasRelays ? WithRelays(status, slots) : status;
    }

    private static DeviceFlags DoubtAt(in DeviceSlot slot, long atMs) =>
        DeviceRules.Wanted(slot, atMs) is { } wanted && wanted.IsOn != slot.IsOn ? DeviceFlags.PowerUnknown : 0;

    private static DeviceStatus WithRelays(DeviceStatus status, DeviceSlot[] slots)
    {
        var advice = slots
            .Select(slot => slot.Relay)
            .Where(relay => relay?.Advice is not null)
            .Select(relay => new RelayAdvice(relay!.Index, relay.Advice!));
        return status with
        {
            MeasuredKw = Figures(slots, meter => meter.ReadingKw),
            DrawKw = Figures(slots, meter => meter.DrawKw),
            Advice = [.. advice.Take(RelayAdvice.MaxCount)],
        };
    }

    private static double[] Figures(DeviceSlot[] slots, Func<RelayMeter, double?> figureOf)
    {
        var figures = Array.ConvertAll(slots, slot => (slot.Relay is { } relay ? figureOf(relay.Meter) : null) ?? double.NaN);
        return Array.TrueForAll(figures, double.IsNaN) ? [] : figures;
    }
}
