using NNNMesh.Core.Circuits;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Agents;

/// <summary>
/// Gathers where an agent's devices are, and what they take of their circuits, while a run's problem is loaded.
/// </summary>
internal sealed class Placing
{
    private readonly CircuitRooms rooms;
    private readonly RunCircuits run;
    private readonly int[] circuitOfFree;
    private readonly KwRange[] fixedKw;
    private readonly int[] openNodeOf;
    private readonly Lazy<CircuitLoads> fullLoads;
    private int freeCount;

    /// <summary>For the free devices that may draw more than usual. It is negated for a running one, which holds room apart.</summary>
    private Dictionary<int, double>? fullKwOfFree;

    public Placing(DeviceSet devices, CircuitRooms rooms, RunCircuits run)
    {
        this.rooms = rooms;
        this.run = run;
        circuitOfFree = new int[devices.Count];
        fixedKw = new KwRange[Circuits.Count];
        openNodeOf = new int[Circuits.Count];
        Array.Fill(openNodeOf, CircuitTree.None);
        foreach (var shared in run.Shared)
        {
            openNodeOf[shared.Circuit] = shared.Open;
        }

        fullLoads = new Lazy<CircuitLoads>(() => FullLoads(devices), LazyThreadSafetyMode.None);
    }

    public Placement Placement =>
        new(Circuits, rooms.Rooms, circuitOfFree, fixedKw) { OpenCount = run.Nodes.Length, OpenNodeOf = openNodeOf };

    private CircuitTree Circuits => rooms.Wiring.Circuits;

    /// <summary>Two free devices of one power and one place take the same room on every circuit.</summary>
    public (int Circuit, double FullKw) PlaceOfFree(int free) => (circuitOfFree[free], fullKwOfFree?.GetValueOrDefault(free) ?? 0);

    public void AddFixed(int device, CircuitDraw draw, bool isOn)
    {
        if (rooms.Wiring.CircuitOf(device) is var circuit and not CircuitTree.None)
        {
            fixedKw[circuit] += draw.Settled(isOn);
        }
    }

    /// <summary>
    /// Returns the power with which the device enters the problem. Where it draws less than it may, and a circuit can
    /// bind, a device that is off enters at its full power, and the circuit keeps the difference free for one that is on.
    /// </summary>
    public double AddFree(int device, CircuitDraw draw)
    {
        var circuit = rooms.Wiring.CircuitOf(device);
        circuitOfFree[freeCount++] = circuit;
        if (draw.FullKw == draw.UsualKw || circuit == CircuitTree.None || !fullLoads.Value.IsTight(circuit))
        {
            return draw.UsualKw;
        }

        (fullKwOfFree ??= [])[freeCount - 1] = draw.IsOn ? -draw.FullKw : draw.FullKw;
        fixedKw[circuit] += draw.IsOn ? KwRange.OffOrOn(draw.FullKw - draw.UsualKw) : default;
        return draw.IsOn ? draw.UsualKw : draw.FullKw;
    }

    private CircuitLoads FullLoads(DeviceSet devices)
    {
        var reach = new KwRange[Circuits.Count];
        for (var i = 0; i < devices.Count; i++)
        {
            if (rooms.Wiring.CircuitOf(i) is var circuit and not CircuitTree.None)
            {
                reach[circuit] += CircuitDraw.Of(DeviceFlags.None, devices[i].PowerKw, devices.PowerKwOf(i)).Either;
            }
        }

        Circuits.SumUp(reach);

        // The dispatcher knows which shared circuits can bind: it has put the others in node 0.
        var limits = openNodeOf.Select((open, k) => open switch
        {
            CircuitTree.None => rooms.Rooms[k],
            0 => KwRange.Unlimited,
            _ => default,
        });
        return new CircuitLoads(Circuits, [.. limits], reach, reach);
    }
}
