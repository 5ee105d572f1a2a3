using NNNMesh.Agent.State;
using NNNMesh.Core.Fleets;
using NNNMesh.Files.Fleets;

namespace NNNMesh.Agent.Fleet;

/// <summary>A figure set by a call, beside the one that the fleet file had at the time.</summary>
internal sealed record AmendedFigure(double Listed, double Value);

internal readonly record struct Amendment(AmendedFigure? PowerKw, AmendedFigure? Cost);

/// <summary>
/// The devices as the file lists them, and the figures changed by calls.
/// For each figure the later change wins.
/// Only the loop uses it.
/// </summary>
internal sealed class AmendedFleet
{
    private readonly Dictionary<string, Amendment> amendments = [];
    private IReadOnlyList<Device> listed = [];

    public AmendedFleet(AgentOptions options, StateFile state)
    {
        foreach (var (id, amendment) in state.Amendments)
        {
            amendments[id] = amendment;
        }

        List(options.Devices);
    }

    public IReadOnlyDictionary<string, Amendment> Amendments => amendments;

    public IReadOnlyList<Device> Devices() => amendments.Count == 0 ? listed : [.. listed.Select(Amended)];

    public Device? Find(string id) => listed.FirstOrDefault(device => device.Id == id) is { } found ? Amended(found) : null;

    /// <summary>
    /// Takes a new reading of the file. An amendment ends when its figure is edited or its device is removed.
    /// </summary>
    public void List(IReadOnlyList<Device> devices)
    {
        var before = new Dictionary<string, Amendment>(amendments);
        amendments.Clear();
        listed = devices.Any(IsChargerOnHold) ? [.. devices.Select(AsDriven)] : devices;
        foreach (var device in devices)
        {
            if (before.TryGetValue(device.Id, out var old))
            {
                amendments[device.Id] = new Amendment(
                    old.PowerKw?.Listed == device.PowerKw ? old.PowerKw : null,
                    old.Cost?.Listed == device.Cost ? old.Cost : null);
            }
        }
    }

    /// <summary>A null figure stays as it is.</summary>
    public void Amend(string id, double? powerKw, double? cost)
    {
        var device = listed.First(candidate => candidate.Id == id);
        var old = amendments.GetValueOrDefault(id);
        amendments[id] = new Amendment(
            powerKw is null ? old.PowerKw : new AmendedFigure(device.PowerKw, powerKw.Value),
            cost is null ? old.Cost : new AmendedFigure(device.Cost, cost.Value));
    }

    private static bool IsChargerOnHold(Device device) => device.Fallback == Fallback.Hold && Keywords.IsOcpp(device.Driver);

    /// <summary>A charger that held its pause would never charge a car again, so it falls back to on.</summary>
    private static Device AsDriven(Device device) => IsChargerOnHold(device) ? device with { Fallback = Fallback.On } : device;

    private Device Amended(Device device) => amendments.TryGetValue(device.Id, out var amendment)
        ? device with { PowerKw = amendment.PowerKw?.Value ?? device.PowerKw, Cost = amendment.Cost?.Value ?? device.Cost }
        : device;
}
