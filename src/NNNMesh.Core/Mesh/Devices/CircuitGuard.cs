using NNNMesh.Core.Circuits;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>A circuit that an agent's devices keep outside its room, although it has shed all that it may.</summary>
internal readonly record struct Overload(string Circuit, double ExcessKw);

/// <summary>
/// Makes every switch of a device on a circuit. It trusts no optimiser and no dispatcher, only <see cref="CircuitRooms"/>.
/// A device is in its wanted state, or queued, or barred; or a minimum time or a fault is in the way.
/// Times are on the device clock.
/// <list type="bullet">
/// <item>A switch is made only if the circuits above hold with the device in either state, and with every other device
/// in any state that it may yet be in. So what makes room is confirmed before what takes it.</item>
/// <item>Where the wanted states do not fit, <see cref="Shedding"/> bars some, and those that run are switched off.</item>
/// <item>Nothing is remembered but when each device was shed. All else is worked out again whenever there is news.</item>
/// </list>
/// </summary>
internal sealed class CircuitGuard(DeviceSet devices, CircuitRooms rooms)
{
    /// <summary>A device that was shed stays off for this long, so that a restless base load does not wear its relay.</summary>
    public const long ShedRestMs = 30_000;

    /// <summary>
    /// Loads and generators can make room for each other in turn. What is left after so many turns waits for a tick.
    /// </summary>
    private const int MaxTurns = 8;

    private readonly Dictionary<string, (long UntilMs, bool BindsNeed)> rests = [];
    private CircuitPicture? lastPicture;
    private long lookAtMs = DeviceSlot.Never;

    public IReadOnlyList<Overload> Overloads { get; private set; } = [];

    /// <summary>At the last look, some relay had yet to confirm or some device was queued.</summary>
    public bool IsHandingOver { get; private set; }

    private CircuitTree Circuits => rooms.Wiring.Circuits;

    /// <summary>A commit has weighed the loads as they are now, so it need not wait for a rest to end.</summary>
    public void EndRests() => rests.Clear();

    /// <summary>
    /// The price of the dearest device that it would shed for a shared circuit, if it has been told when to shed for one.
    /// </summary>
    public double? SheddingPrice(long nowMs)
    {
        if (rooms.Grant?.Shared.Any(allowance => allowance.KeptKw != KwRange.Unlimited) != true)
        {
            return null;
        }

        var anyLoad = Array.ConvertAll(rooms.KeptOnShared, _ => KwRange.Unlimited);
        var watched = new CircuitLoads(Circuits, rooms.KeptOnShared, loads: [], reach: anyLoad);
        return Sheddable(nowMs)
            .Where(place => place.Rank == 0 && watched.IsTight(place.Circuit))
            .Max(place => (double?)place.Price);
    }

    /// <param name="isCommit">The standing orders have just come from a commit.</param>
    public void Settle(long nowMs, List<SwitchAction> actions, bool isCommit = false)
    {
        if (Circuits.Count == 0 || !(isCommit || devices.HasNews || nowMs >= lookAtMs))
        {
            Overloads = Circuits.Count == 0 ? [] : Overloads;
            return;
        }

        lookAtMs = DeviceSlot.Never;
        var survey = Survey(nowMs, isCommit);
        var barred = FindBarred(survey, nowMs);
        var due = survey.Due.Where(place => !barred.ContainsKey(place.Device)).ToList();
        var isForOwner = due.Exists(place => place.Wanted is { IsOn: true, Cause: SwitchCause.Override });
        foreach (var place in barred.Values)
        {
            Bar(place, due, isForOwner, nowMs);
        }

        var queued = MakeMoves(due, survey, nowMs, actions);
        foreach (var place in queued.Where(place => place.Wanted.Cause != SwitchCause.Shed))
        {
            devices.SlotOf(place.Device).Relay?.Withdraw(place.Wanted.IsOn);
            survey.Waits[place.Device] = DeviceFlags.Queued;
        }

        foreach (var device in survey.Waiting.Union(survey.Waits.Keys).Union(barred.Keys))
        {
            var flags = barred.ContainsKey(device) ? DeviceFlags.Barred : survey.Waits.GetValueOrDefault(device);
            devices.SetCircuitFlags(device, flags);
        }

        IsHandingOver = due.Count > 0 || survey.IsAnyMoving;
        devices.HasNews = false;
    }

    /// <summary>Says of one device after another whether there is room to switch it, with those before it. It switches none.</summary>
    public Func<int, bool> TryFlips(long nowMs)
    {
        if (Circuits.Count == 0)
        {
            return _ => true;
        }

        var picture = Survey(nowMs, isCommit: false);
        var loads = new CircuitLoads(Circuits, rooms.Allowed, [.. picture.Now], picture.Reach);
        return device =>
        {
            var draw = DrawOf(device, nowMs);
            var risesKw = draw.IsOn ? -draw.FullKw : draw.FullKw;
            return loads.TryAdd(rooms.Wiring.CircuitOf(device), Outwards(draw.Either - draw.Now, risesKw));
        };
    }

    private CircuitDraw DrawOf(int device, long nowMs) =>
        CircuitDraw.Of(devices.FlagsOf(device, nowMs), devices[device].PowerKw, devices.PowerKwOf(device));

    private CircuitPlace PlaceOf(int device, CircuitDraw draw, WantedState wanted, long nowMs)
    {
        var price = draw.FullKw == 0 ? 0 : devices[device].Cost / Math.Abs(draw.FullKw);
        return new CircuitPlace(device, rooms.Wiring.CircuitOf(device), draw, wanted, price)
        {
            Urgency = devices.UrgencyOf(device, nowMs),
        };
    }

    /// <summary>Adds up the loads, and lists the devices that are due to switch.</summary>
    private CircuitPicture Survey(long nowMs, bool isCommit)
    {
        var picture = lastPicture = lastPicture?.Now.Length == Circuits.Count ? lastPicture : new CircuitPicture(Circuits.Count);
        picture.Clear();
        for (var i = 0; i < devices.Count; i++)
        {
            ref readonly var slot = ref devices.SlotOf(i);
            if (!slot.IsOnCircuit)
            {
                continue;
            }

            var circuit = rooms.Wiring.CircuitOf(i);
            var draw = DrawOf(i, nowMs);
            var wanted = DueState(slot, nowMs);
            picture.IsAnyMoving |= draw.Flags.HasAny(DeviceFlags.Moving);
            picture.Now[circuit] += draw.Now;
            picture.Reach[circuit] += draw.Either;
            var willMove = wanted is not null && !draw.Flags.HasAny(DeviceFlags.Unheeding);
            picture.Wanted[circuit] += draw.Believed(draw.IsOn != willMove);
            picture.Staying[circuit] += willMove ? draw.Believed(true).Meet(default) : draw.Believed(draw.IsOn);
            if (wanted is { } state)
            {
                var isCommanded = isCommit && state.Cause == SwitchCause.Resume;
                picture.Due.Add(PlaceOf(i, draw, isCommanded ? state with { Cause = SwitchCause.Commit } : state, nowMs));
            }

            if (slot.CircuitFlags != DeviceFlags.None)
            {
                picture.Waiting.Add(i);
            }

            if (IsResting(slot, nowMs))
            {
                picture.Waits[i] = DeviceFlags.Barred;
            }
        }

        picture.SumUp(Circuits);
        return picture;
    }

    private WantedState? DueState(in DeviceSlot slot, long nowMs) =>
        DeviceRules.Wanted(slot, nowMs) is { Cause: not SwitchCause.Protection } wanted
        && wanted.IsOn != slot.IsOn
        && nowMs >= slot.UnlocksAtMs
        && !IsResting(slot, nowMs)
            ? wanted
            : null;

    /// <summary>Only a device that is wanted on again rests. A need that has since come to force it ends the rest.</summary>
    private bool IsResting(in DeviceSlot slot, long nowMs)
    {
        if (rests.Count == 0 || !rests.TryGetValue(slot.Device.Id, out var rest))
        {
            return false;
        }

        if (nowMs >= rest.UntilMs || (!rest.BindsNeed && slot.NeedFlags.HasAny(DeviceFlags.NeedOn)))
        {
            rests.Remove(slot.Device.Id);
            return false;
        }

        lookAtMs = Math.Min(lookAtMs, rest.UntilMs);
        return !slot.IsOn && DeviceRules.Wanted(slot, nowMs)?.IsOn == true;
    }

    /// <summary>
    /// First on its own circuits, among all that want to run. On shared ones, newcomers wait for an allowance instead.
    /// </summary>
    private Dictionary<int, CircuitPlace> FindBarred(CircuitPicture picture, long nowMs)
    {
        var own = rooms.KeptOnOwn;
        var shared = rooms.KeptOnShared;
        Overloads = [];
        if (Fit(picture.Wanted, own) && Fit(picture.Staying, shared))
        {
            return [];
        }

        var due = picture.Due.Where(place => !place.Draw.Flags.HasAny(DeviceFlags.Unheeding));
        var running = Sheddable(nowMs);

        // A load that is going off makes room, and is never barred. A generator that is going off takes room.
        var newcomers = due.Where(place => place.Wanted.IsOn || place.Draw.FullKw < 0);
        var onOwn = new CircuitLoads(Circuits, own, picture.Wanted, picture.Wanted);
        var barred = Shedding.Bar(newcomers.Concat(running), onOwn).ToDictionary(place => place.Device);

        var onShared = new CircuitLoads(Circuits, shared, picture.Staying, picture.Staying);
        foreach (var place in running.Where(place => barred.ContainsKey(place.Device)))
        {
            onShared.Add(place.Circuit, default(KwRange) - place.ClaimKw);
        }

        foreach (var place in Shedding.Bar(running.Where(place => !barred.ContainsKey(place.Device)), onShared))
        {
            barred[place.Device] = place;
        }

        Overloads = [.. Excesses(picture.Wanted, own), .. Excesses(picture.Staying, shared)];
        return barred;
    }

    /// <summary>The devices that run and are to go on running, and that nothing keeps from being switched off now.</summary>
    private List<CircuitPlace> Sheddable(long nowMs)
    {
        var running = new List<CircuitPlace>();
        for (var i = 0; i < devices.Count; i++)
        {
            ref readonly var slot = ref devices.SlotOf(i);

            // One that nobody has given an order is left as it was found, unless a meter says that there is danger.
            var isInHand = slot.Order != StandingOrder.None || rooms.Readings.Count > 0 || slot.NeedFlags != DeviceFlags.None;
            if (!slot.IsOnCircuit || !slot.IsOn || !isInHand || DueState(slot, nowMs) is not null)
            {
                continue;
            }

            var draw = DrawOf(i, nowMs);
            lookAtMs = Math.Min(lookAtMs, Timers.After(nowMs, slot.UnlocksAtMs));
            if (nowMs >= slot.UnlocksAtMs && !draw.Flags.HasAny(DeviceFlags.Stuck & ~DeviceFlags.Locked))
            {
                var cause = draw.Flags.HasAny(DeviceFlags.ForcedOn) ? SwitchCause.Override : SwitchCause.Resume;
                running.Add(PlaceOf(i, draw, new WantedState(true, cause), nowMs));
            }
        }

        return running;
    }

    /// <param name="isForOwner">An owner's device takes the room. That is no restless load, so a forced need does not rest.</param>
    private void Bar(CircuitPlace place, List<CircuitPlace> due, bool isForOwner, long nowMs)
    {
        if (place.IsDue)
        {
            devices.SlotOf(place.Device).Relay?.Withdraw(place.Wanted.IsOn);
            return;
        }

        due.Add(place with { Wanted = new WantedState(false, SwitchCause.Shed) });
        rests[devices[place.Device].Id] = (nowMs + ShedRestMs, BindsNeed: !isForOwner && place.Draw.Flags.HasAny(DeviceFlags.NeedOn));
        lookAtMs = Math.Min(lookAtMs, nowMs + ShedRestMs);
    }

    /// <summary>Returns the devices that must wait.</summary>
    private List<CircuitPlace> MakeMoves(List<CircuitPlace> due, CircuitPicture picture, long nowMs, List<SwitchAction> actions)
    {
        var loads = new CircuitLoads(Circuits, rooms.Allowed, picture.Now, picture.Reach);
        var waiting = due
            .OrderBy(place => place.Wanted.IsOn)
            .ThenByDescending(place => place.Rank)
            .ThenByDescending(place => place.Urgency)
            .ToList();
        for (var turn = 1; waiting.RemoveAll(TryMove) > 0 && waiting.Count > 0; turn++)
        {
            if (turn == MaxTurns)
            {
                lookAtMs = nowMs;
                break;
            }
        }

        return waiting;

        bool TryMove(CircuitPlace place)
        {
            var draw = place.Draw;
            var risesKw = place.Wanted.IsOn ? draw.FullKw : -draw.FullKw;
            if (!loads.Fits(place.Circuit, Outwards(draw.Either - draw.Now, risesKw), risesKw > 0, risesKw < 0))
            {
                return false;
            }

            devices.Move(place.Device, place.Wanted, nowMs, actions);
            loads.Add(place.Circuit, DrawOf(place.Device, nowMs).Now - draw.Now);
            return true;
        }
    }

    /// <summary>A switch moves the load one way, so only that end can be its doing.</summary>
    private static KwRange Outwards(KwRange change, double risesKw) =>
        risesKw > 0 ? change with { LowKw = 0 } : change with { HighKw = 0 };

    private static bool Fit(KwRange[] loads, KwRange[] limits)
    {
        for (var k = 0; k < loads.Length; k++)
        {
            if (!limits[k].Contains(loads[k]))
            {
                return false;
            }
        }

        return true;
    }

    private IEnumerable<Overload> Excesses(KwRange[] loads, KwRange[] limits) => loads
        .Select((load, k) => new Overload(Circuits[k].Id, Math.Max(load.HighKw - limits[k].HighKw, limits[k].LowKw - load.LowKw)))
        .Where(overload => overload.ExcessKw > 0);
}
