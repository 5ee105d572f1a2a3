using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Fleet;

/// <summary>Every agent that the dispatcher knows, connected or not. Each device belongs to exactly one of them.</summary>
internal sealed class Roster
{
    private const int MaxNameLength = 256;
    private const int MaxAddressLength = 512;

    private readonly Dictionary<string, KnownAgent> byName = [];
    private readonly Dictionary<string, KnownAgent> byDevice = [];
    private KnownAgent[]? sorted;
    private int wiredCount;

    public Roster(IReadOnlyList<StoredAgent> stored, long nowMs, long? holdEndsAtMs = null)
    {
        foreach (var agent in stored)
        {
            Add(new KnownAgent(agent.Name, agent.Devices, agent.Status)
            {
                HeardAtMs = nowMs,
                HoldEndsAtMs = holdEndsAtMs ?? long.MinValue,
                CountedFallback = agent.CountedFallback,
                Wiring = agent.Wiring,
                Ledger = new AllowanceLedger(agent.Holdings),
            });
        }
    }

    /// <summary>In ordinal order of name.</summary>
    public IReadOnlyList<KnownAgent> Agents => sorted ??= [.. byName.Values.OrderBy(agent => agent.Name, StringComparer.Ordinal)];

    public bool HasCircuits => wiredCount > 0;

    public bool HasNeeds => Agents.Any(agent =>
        agent.NeedSummary is not null && Array.Exists(agent.Status.Flags, flags => flags.HasAny(DeviceFlags.HasNeed)));

    /// <summary>The fleet's mean price for each kW, in which needs bid. It is 0 until a run has surveyed it.</summary>
    public double MeanPrice { get; set; }

    /// <summary>Rises whenever an agent is taken in or removed.</summary>
    public long Revision { get; private set; }

    public KnownAgent this[string name] => byName[name];

    public KnownAgent? Find(string name) => byName.GetValueOrDefault(name);

    public KnownAgent? OwnerOf(string deviceId) => byDevice.GetValueOrDefault(deviceId);

    /// <summary>Says why an agent cannot be taken in, or null when it can.</summary>
    public string? Objection(Hello hello)
    {
        if (hello.Name.Length is 0 or > MaxNameLength || hello.Address.Length > MaxAddressLength)
        {
            return $"needs a name of 1 to {MaxNameLength} characters, and an address of at most {MaxAddressLength}";
        }

        var wiring = hello.Wiring ?? Wiring.None;
        var count = hello.Devices.Length;
        if (count == 0 || !hello.Status.Fits(count, wiring.Circuits.Count) || !wiring.Fits(count))
        {
            return "has no devices, or a status or circuits that do not match them";
        }

        var known = Find(hello.Name);
        var agentCount = byName.Count + (known is null ? 1 : 0);
        var deviceCount = byDevice.Count - (known?.Devices.Length ?? 0) + hello.Devices.Length;
        if (agentCount > FleetSplit.MaxAgents || deviceCount > Limits.MaxDevices)
        {
            return $"would take the fleet past {FleetSplit.MaxAgents} agents or {Limits.MaxDevices} devices";
        }

        var seen = new HashSet<string>(hello.Devices.Length);
        foreach (var device in hello.Devices)
        {
            var fault = seen.Add(device.Id) ? FaultOf(device, known) : $"lists device '{device.Id}' twice";
            if (fault is not null)
            {
                return fault;
            }
        }

        return null;
    }

    public KnownAgent Admit(Hello hello)
    {
        var agent = Find(hello.Name) ?? new KnownAgent(hello.Name, [], hello.Status);
        Remove(agent);
        agent.TakeHello(hello);
        Add(agent);
        return agent;
    }

    public void Remove(KnownAgent agent)
    {
        foreach (var device in agent.Devices)
        {
            byDevice.Remove(device.Id);
        }

        wiredCount -= byName.Remove(agent.Name) && agent.Wiring.Circuits.Count > 0 ? 1 : 0;
        Revision++;
        sorted = null;
    }

    private string? FaultOf(DeviceEntry device, KnownAgent? claimant)
    {
        if (device.Id.Length is 0 or > Limits.MaxIdLength)
        {
            return $"has a device id that is empty or longer than {Limits.MaxIdLength} characters";
        }

        if (Limits.PowerFault(device.PowerKw) is { } rule)
        {
            return $"gives device '{device.Id}' a power that {rule}";
        }

        return OwnerOf(device.Id) is { } owner && owner != claimant
            ? $"claims device '{device.Id}', which belongs to agent '{owner.Name}'"
            : null;
    }

    private void Add(KnownAgent agent)
    {
        byDevice.EnsureCapacity(byDevice.Count + agent.Devices.Length);
        foreach (var device in agent.Devices)
        {
            byDevice[device.Id] = agent;
        }

        byName[agent.Name] = agent;
        wiredCount += agent.Wiring.Circuits.Count > 0 ? 1 : 0;
        Revision++;
        sorted = null;
    }
}
