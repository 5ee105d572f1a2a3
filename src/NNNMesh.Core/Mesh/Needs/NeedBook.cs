using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Needs;

namespace NNNMesh.Core.Mesh.Needs;

/// <summary>
/// Keeps each device's window or store, and its progress. It switches nothing: <see cref="Judge"/> says what is demanded.
/// A device goes from one window to the next, and each is counted as met or missed when it ends.
/// <list type="bullet">
/// <item>Windows are on the calendar, and progress is measured on the device clock. Setting the clock moves only the first.</item>
/// <item>Progress belongs to the window that ends at a given time. It outlives a restart, an edit and a wrong clock.</item>
/// <item>A device is judged before and after each change of its state, so its rate has held since the last time.</item>
/// </list>
/// </summary>
internal sealed class NeedBook(NeedSettings settings)
{
    /// <summary>After a long sleep, only this many of the windows that have passed are counted.</summary>
    private const int MostWindowsPassed = 16;

    /// <summary>The true window, and one that a wrong clock showed.</summary>
    private const int MostSetAside = 2;

    private readonly NeedSources sources = new(settings.FindZone);

    /// <summary>Progress in a window that the clock has left, until another has ended in due course.</summary>
    private readonly Dictionary<string, NeedProgress[]> setAside = new(StringComparer.Ordinal);
    private Dictionary<string, StoreLevel> levels = [];
    private NeedSlot[] slots = [];
    private double meanStoreKw;

    public bool IsEmpty => slots.Length == 0;

    /// <summary>How far Unix time is ahead of the device clock.</summary>
    public long OffsetMs { get; private set; }

    /// <summary>The windows that have ended.</summary>
    public NeedTotals Closed { get; private set; }

    public ref readonly NeedSlot SlotOf(int index) => ref slots[index];

    public Need NeedOf(int index, in DeviceSlot device) => sources.NeedOf(slots[index].Row, device.Device.Id);

    public StoreLevel LevelOf(string deviceId) => levels[deviceId];

    public NeedPlan PlanOf(int index, in Need need, in DeviceSlot device, long nowMs) =>
        new(need, slots[index], device, nowMs, OffsetMs);

    /// <summary>Starts afresh from a table and a memory, as at a start, an edit or a setting of the clock.</summary>
    /// <param name="table">Null keeps the present one.</param>
    public void Load(DeviceSet devices, NeedTable? table, NeedMemory? memory, long offsetMs, long nowMs)
    {
        var progress = (memory?.Progress ?? []).ToLookup(each => each.DeviceId, StringComparer.Ordinal);
        OffsetMs = offsetMs;
        sources.Table = table ?? sources.Table;
        foreach (var order in (memory?.Asked ?? []).Where(order => sources.Objection(order) is null))
        {
            sources.Ask(order);
        }

        sources.Prune(id => devices.Find(id) is not null);
        LoadStores(nowMs);
        setAside.Clear();
        slots = sources.IsEmpty ? [] : new NeedSlot[devices.Count];
        for (var i = 0; i < slots.Length; i++)
        {
            Place(i, devices.SlotOf(i), progress[devices[i].Id], memory?.AtUnixMs, nowMs);
        }

        var stores = Enumerable.Range(0, slots.Length).Where(i => slots[i].Source == NeedSource.Store);
        meanStoreKw = stores.Average(i => (double?)Math.Abs(devices[i].PowerKw)) ?? 0;
    }

    /// <summary>Says why a need cannot be set, or null when it can.</summary>
    public string? Objection(AskedNeed order, long nowMs) =>
        sources.Objection(order)
        ?? (!order.Need.IsDaily && order.Need.ByMs <= nowMs + OffsetMs ? "By the agent's clock the window is already over." : null);

    /// <summary>Sets a device's need. Its progress starts from nothing.</summary>
    public void Ask(int index, DeviceSet devices, AskedNeed order, long nowMs)
    {
        slots = IsEmpty ? new NeedSlot[devices.Count] : slots;
        sources.Ask(order with { Need = order.Need with { DeviceId = devices[index].Id } });
        Restart(index, devices.SlotOf(index), nowMs);
    }

    /// <summary>Ends the need that a device has now. One that was asked is forgotten, and a window of the file is skipped.</summary>
    public void Clear(int index, DeviceSet devices, long nowMs)
    {
        ref readonly var device = ref devices.SlotOf(index);
        var isCleared = !IsEmpty && slots[index].Source == NeedSource.Asked && NeedOf(index, device).Amount == 0;
        if (IsEmpty || isCleared || slots[index].Source == NeedSource.Store)
        {
            return;
        }

        if (slots[index].Source == NeedSource.File)
        {
            var need = NeedOf(index, device);
            var window = slots[index].WindowOf(need);
            var nothing = need with { FromMs = window.FromMs, ByMs = window.ByMs, Amount = 0, IsDaily = false };
            sources.Ask(new AskedNeed(nothing, UtcZone.Instance.Id));
        }
        else
        {
            sources.Forget(device.Device.Id);
        }

        Restart(index, device, nowMs);
    }

    /// <summary>Opens the default need, unless the file or the owner has given the device a window.</summary>
    public void CarCame(int index, DeviceSet devices, CarDefaults? defaults, long nowMs)
    {
        var id = devices[index].Id;
        var isSpokenFor = !IsEmpty && (slots[index].HasWindow || slots[index].Source == NeedSource.Store);
        if (defaults is { EnergyKwh: > 0 } && !isSpokenFor)
        {
            var need = new AskedNeed(defaults.NeedAt(id, nowMs + OffsetMs), UtcZone.Instance.Id) { IsDefault = true };
            Ask(index, devices, need, nowMs);
        }
    }

    /// <summary>
    /// Closes the need that was this car's. An owner's need outlasts a car that declines before it has had anything, since
    /// that one may be waiting for a timer of its own.
    /// </summary>
    public void CarIsDone(int index, in DeviceSlot device, bool isFull, long nowMs)
    {
        if (IsEmpty || slots[index] is not { Source: NeedSource.Asked or NeedSource.Past, Row: < 0 } slot)
        {
            return;
        }

        var id = device.Device.Id;
        var need = sources.NeedOf(slot.Row, id);
        var unixMs = nowMs + OffsetMs;
        var done = slot.HasWindow ? slot.DoneAt(need, unixMs) : 0;
        var isForLater = need.IsDaily || need.Amount == 0 || unixMs < need.FromMs;
        if (!isForLater && (!isFull || done > 0 || sources.HasDefault(id)))
        {
            Dismiss(index, device, isMet: slot.HasWindow && (isFull || NeedPlan.Meets(done, need)), nowMs);
        }
    }

    /// <summary>Returns false for a device that keeps no store.</summary>
    public bool Hear(in DeviceSlot device, double reading, long nowMs)
    {
        var level = levels.GetValueOrDefault(device.Device.Id);
        level?.Hear(reading, device.IsOn, nowMs);
        return level is not null;
    }

    /// <summary>Notes whether a device runs only because a need started it.</summary>
    public void NoteStarted(int index, bool wasStarted)
    {
        if (!IsEmpty)
        {
            slots[index].WasStarted = wasStarted && slots[index].Source != NeedSource.Store;
        }
    }

    /// <summary>Brings a device's progress up to date, and says what is demanded of it.</summary>
    /// <param name="isAlone">No commit says when the device is to run.</param>
    public NeedVerdict Judge(int index, in DeviceSlot device, bool isAlone, long nowMs)
    {
        if (IsEmpty || slots[index].Source == NeedSource.None)
        {
            return new NeedVerdict(DeviceFlags.None, NeedWish.None, double.PositiveInfinity);
        }

        ref var slot = ref slots[index];
        if (slot.Source == NeedSource.Store)
        {
            var level = levels[device.Device.Id];
            level.NoteState(device.IsOn);
            return NeedRules.OfStore(level, device, settings.SensorTimeoutMs, nowMs);
        }

        PassWindows(index, device, nowMs + OffsetMs);
        var need = NeedOf(index, device);
        if (sources.HasDefault(device.Device.Id) && IsOver(slot, need, nowMs))
        {
            Dismiss(index, device, isMet: slot.Source == NeedSource.Asked, nowMs);
            return Judge(index, device, isAlone, nowMs);
        }

        var verdict = slot.HasWindow ? JudgeWindow(index, need, device, isAlone, nowMs) : NeedRules.OfPast(need.Kind, slot);
        var showsMiss = slot.LastWasMet == false && !verdict.Flags.HasAny(DeviceFlags.NeedMet);
        return showsMiss ? verdict with { Flags = verdict.Flags | DeviceFlags.NeedMissed } : verdict;
    }

    /// <summary>A free device's urgency for each kW, in multiples of the fleet's mean price.</summary>
    public double UrgencyOf(int index, in DeviceSlot device, long nowMs)
    {
        if (device.NeedFlags.HasAny(DeviceFlags.NeedOn))
        {
            return Bids.OfForced(device.NeedFlags.Lateness());
        }

        if (slots[index].Source == NeedSource.Store)
        {
            var size = device.PowerKw == 0 || meanStoreKw == 0 ? 1 : Math.Abs(device.PowerKw) / meanStoreKw;
            return Bids.OfStore(Math.Clamp(levels[device.Device.Id].Fill ?? 0.5, 0, 1), size, device.IsOn);
        }

        if (!slots[index].HasWindow)
        {
            return 0;
        }

        var need = NeedOf(index, device);
        var plan = PlanOf(index, need, device, nowMs);
        return plan.IsMet || !plan.IsOpen ? 0
            : need.Kind == NeedKind.Session ? Bids.OfSession(plan.LaxityMs, device.IsOn)
            : Bids.OfMinimum(plan.NeededMs, plan.LaxityMs, device.IsOn);
    }

    public NeedMemory? Memory(DeviceSet devices, long nowMs) =>
        IsEmpty ? null : new NeedMemory(nowMs + OffsetMs, Progress(devices, nowMs + OffsetMs), sources.Asked);

    /// <summary>Forgets the need that was asked for a device. One that is met counts so, with what it has had.</summary>
    private void Dismiss(int index, in DeviceSlot device, bool isMet, long nowMs)
    {
        if (isMet && NeedOf(index, device) is var need && slots[index].DoneAt(need, nowMs + OffsetMs) is var done)
        {
            Close(index, need with { Amount = Math.Min(need.Amount, done) }, done, device);
        }

        sources.Forget(device.Device.Id);
        Restart(index, device, nowMs);
    }

    private bool IsOver(in NeedSlot slot, in Need need, long nowMs) =>
        slot.Source != NeedSource.Asked || NeedPlan.Meets(slot.DoneAt(need, nowMs + OffsetMs), need);

    private IEnumerable<NeedProgress> Progress(DeviceSet devices, long unixMs)
    {
        for (var i = 0; i < slots.Length; i++)
        {
            var slot = slots[i];
            var id = devices[i].Id;
            var done = slot.HasWindow ? slot.DoneAt(sources.NeedOf(slot.Row, id), unixMs) : 0;
            if (done > 0 || slot.WasStarted || slot.LastWasMet is not null)
            {
                yield return new NeedProgress(id, slot.ByMs, Math.Max(0, done), slot.WasStarted, slot.LastWasMet);
            }
        }

        foreach (var earlier in setAside.Values.SelectMany(entries => entries))
        {
            yield return new NeedProgress(earlier.DeviceId, earlier.ByMs, earlier.Done);
        }
    }

    private NeedVerdict JudgeWindow(int index, in Need need, in DeviceSlot device, bool isAlone, long nowMs)
    {
        ref var slot = ref slots[index];
        slot.SetRate(need, NeedPlan.RateOf(need, device), nowMs + OffsetMs);
        var plan = PlanOf(index, need, device, nowMs);
        var verdict = NeedRules.OfWindow(need, plan, ref slot, device, isAlone, settings.ClockStepMs);
        var mayRestTooLong = plan.IsMet && need.Kind == NeedKind.Minimum && device is { IsOn: true, Device.MinOffSeconds: > 0 };
        return mayRestTooLong ? WithNextWindow(verdict, plan, device, nowMs) : verdict;
    }

    /// <summary>A device whose need is met keeps running where a rest would make it late for its next window.</summary>
    private NeedVerdict WithNextWindow(NeedVerdict verdict, in NeedPlan met, in DeviceSlot device, long nowMs)
    {
        var restPassesEndInMs = met.Window.ByMs - met.NowMs - (1000 * device.Device.MinOffSeconds);
        if (restPassesEndInMs > 0)
        {
            return verdict with { ReviewInMs = restPassesEndInMs };
        }

        var next = sources.Next(device.Device.Id, met.Window.ByMs);
        var slot = new NeedSlot { Source = next.Source, Row = next.Row };
        if (!slot.HasWindow)
        {
            return verdict;
        }

        var need = sources.NeedOf(slot.Row, device.Device.Id);
        slot.Enter(need, next.Window, done: 0, rate: 0, met.NowMs);
        var plan = new NeedPlan(need, slot, device, nowMs, OffsetMs);
        var later = NeedRules.OfWindow(need, plan, ref slot, device, isAlone: false, settings.ClockStepMs);
        return verdict with
        {
            Flags = verdict.Flags | (later.Flags & DeviceFlags.NeedOn),
            ReviewInMs = Math.Min(verdict.ReviewInMs, later.ReviewInMs),
        };
    }

    /// <summary>Counts the windows that have ended, and enters the next.</summary>
    private void PassWindows(int index, in DeviceSlot device, long unixMs)
    {
        ref var slot = ref slots[index];
        for (var passed = 1; slot.HasWindow && unixMs >= slot.ByMs; passed++)
        {
            var need = NeedOf(index, device);
            Close(index, need, slot.DoneAt(need, slot.ByMs), device);
            setAside.Remove(device.Device.Id);
            var sinceMs = passed < MostWindowsPassed ? slot.ByMs : unixMs;
            Enter(index, device, sources.Next(device.Device.Id, sinceMs), done: 0, sinceMs);
        }
    }

    private void Close(int index, in Need need, double done, in DeviceSlot device)
    {
        if (need.Amount > 0)
        {
            var totals = NeedSurvey.TotalsOf(need, done, device.PowerKw);
            Closed += totals with { Missed = totals.Open, Open = 0 };
            slots[index].LastWasMet = totals.Met > 0;
        }
    }

    private void Enter(int index, in DeviceSlot device, NextWindow next, double done, long unixMs)
    {
        ref var slot = ref slots[index];
        slot.Source = next.Source;
        slot.Row = next.Row;
        if (slot.HasWindow)
        {
            var need = NeedOf(index, device);
            slot.Enter(need, next.Window, done, NeedPlan.RateOf(need, device), unixMs);
        }
    }

    private void Restart(int index, in DeviceSlot device, long nowMs)
    {
        setAside.Remove(device.Device.Id);
        slots[index].LastWasMet = null;
        Enter(index, device, sources.Next(device.Device.Id, nowMs + OffsetMs), done: 0, nowMs + OffsetMs);
    }

    /// <summary>Puts a device into the window that the clock shows, with whatever it has had of that.</summary>
    /// <param name="sinceUnixMs">When the progress was taken.</param>
    private void Place(int index, in DeviceSlot device, IEnumerable<NeedProgress> progress, long? sinceUnixMs, long nowMs)
    {
        ref var slot = ref slots[index];
        var id = device.Device.Id;
        if (levels.ContainsKey(id))
        {
            slot.Source = NeedSource.Store;
            return;
        }

        var unixMs = nowMs + OffsetMs;
        var next = sources.Next(id, unixMs);
        var before = sinceUnixMs is { } sinceMs ? sources.Next(id, sinceMs) : next;
        var done = DoneIn(next);
        slot.LastWasMet = progress.FirstOrDefault().LastWasMet;
        slot.WasStarted = progress.Any(each => each.WasStarted);
        if (before.Window != next.Window && sinceUnixMs < unixMs)
        {
            Close(index, sources.NeedOf(before.Row, id), DoneIn(before), device);

            // Nothing is known of the windows in between.
            slot.LastWasMet = slot.LastWasMet == true && !Follows(next, before) ? null : slot.LastWasMet;
        }
        else if (before.Window != next.Window)
        {
            // The clock was set back, perhaps into the very window that was met last.
            done = slot.LastWasMet == true && Follows(before, next) ? sources.NeedOf(next.Row, id).Amount : done;
            slot.LastWasMet = null;
        }

        Enter(index, device, next, done, unixMs);
        NeedProgress[] others = [.. progress.Where(each => each.ByMs != next.Window.ByMs && each.Done > 0).Take(MostSetAside)];
        if (others.Length > 0)
        {
            setAside[id] = others;
        }

        double DoneIn(NextWindow of) => progress.Where(each => each.ByMs == of.Window.ByMs).Sum(each => each.Done);

        bool Follows(NextWindow later, NextWindow earlier) => sources.Next(id, earlier.Window.ByMs).Window == later.Window;
    }

    /// <summary>A store keeps its reading for as long as it keeps its sensor.</summary>
    private void LoadStores(long nowMs)
    {
        var before = levels;
        levels = new Dictionary<string, StoreLevel>(StringComparer.Ordinal);
        foreach (var store in sources.Table.Stores)
        {
            var level = before.GetValueOrDefault(store.DeviceId);
            level = level is not null && level.Store.Sensor == store.Sensor ? level : new StoreLevel(store, nowMs);
            level.Store = store;
            levels[store.DeviceId] = level;
        }
    }
}
