using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.Dispatching;

/// <summary>Every agent that the dispatcher knows, connected or not, and which of them owns each device.</summary>
internal sealed class Roster
{
    private const int MaxNameLength = 256;

    private readonly Dictionary<string, Member> byName = [];
    private readonly Dictionary<string, Member> byDevice = [];
    private Member[]? sorted;

    public Roster(IReadOnlyList<KnownAgent> known, long nowMs)
    {
        foreach (var agent in known)
        {
            var member = new Member(agent.Name, agent.Devices, agent.Status) { HeardAtMs = nowMs };
            Claim(member);
        }
    }

    /// <summary>In ordinal order of name.</summary>
    public IReadOnlyList<Member> Members => sorted ??= [.. byName.Values.OrderBy(member => member.Name, StringComparer.Ordinal)];

    public Member this[string name] => byName[name];

    public Member? Find(string name) => byName.GetValueOrDefault(name);

    public Member? OwnerOf(string deviceId) => byDevice.GetValueOrDefault(deviceId);

    /// <summary>Says why an agent cannot be taken in, or null when it can.</summary>
    public string? Objection(Hello hello)
    {
        var member = Find(hello.Name);
        if (hello.Name.Length is 0 or > MaxNameLength || hello.Address.Length > 2 * MaxNameLength)
        {
            return $"needs a name of 1 to {MaxNameLength} characters, and an address of at most {2 * MaxNameLength}";
        }

        if (hello.Devices.Count == 0 || !hello.Status.Fits(hello.Devices.Count))
        {
            return "has no devices, or a status that does not match them";
        }

        if ((member is null && byName.Count >= FleetSplit.MaxAgents) || byDevice.Count - (member?.Devices.Count ?? 0) + hello.Devices.Count > Limits.MaxDevices)
        {
            return $"would take the fleet past {FleetSplit.MaxAgents} agents or {Limits.MaxDevices} devices";
        }

        var seen = new HashSet<string>(hello.Devices.Count);
        foreach (var device in hello.Devices)
        {
            var fault = device.Id.Length is 0 or > Limits.MaxIdLength ? $"has a device id that is empty or longer than {Limits.MaxIdLength} characters"
                : !seen.Add(device.Id) ? $"lists device '{device.Id}' twice"
                : Limits.PowerFault(device.PowerKw) is { } rule ? $"gives device '{device.Id}' a power that {rule}"
                : OwnerOf(device.Id) is { } owner && owner != member ? $"claims device '{device.Id}', which belongs to agent '{owner.Name}'"
                : null;
            if (fault is not null)
            {
                return fault;
            }
        }

        return null;
    }

    public Member Admit(Hello hello)
    {
        var member = Find(hello.Name) ?? new Member(hello.Name, [], hello.Status);
        Remove(member);
        (member.Address, member.Devices, member.Status) = (hello.Address, hello.Devices, hello.Status);
        Claim(member);
        return member;
    }

    public void Remove(Member member)
    {
        foreach (var device in member.Devices)
        {
            byDevice.Remove(device.Id);
        }

        byName.Remove(member.Name);
        sorted = null;
    }

    private void Claim(Member member)
    {
        byDevice.EnsureCapacity(byDevice.Count + member.Devices.Count);
        foreach (var device in member.Devices)
        {
            byDevice[device.Id] = member;
        }

        byName[member.Name] = member;
        sorted = null;
    }
}
