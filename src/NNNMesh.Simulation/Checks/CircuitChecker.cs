using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Simulation.Network;
using NNNMesh.Simulation.Relays;
using static NNNMesh.Simulation.Checks.BrokenPromiseException;

namespace NNNMesh.Simulation.Checks;

/// <summary>Adds up what really flows in each circuit whenever a relay obeys a command, with arithmetic of its own.</summary>
/// <remarks>
/// A closed relay counts with its whole load, so a thermostat that closes later is covered. Two things are not the agent's
/// doing: a relay that closed by itself, and a change of base load that it had not been told of when it gave the command.
/// </remarks>
/// <param name="hindsightMs">
/// The longest that a relay may take to obey, from an agent's last chance to hold the command back.
/// </param>
internal sealed class CircuitChecker(SimulatedMesh mesh, CircuitTree circuits, ModelMeters meters, long hindsightMs)
{
    private const double RoundingKw = 1e-6;

    private readonly HashSet<string> closedByItself = [];
    private readonly Dictionary<(SimulatedAgent Agent, int Circuit), List<(double BaseKw, long UntilMs)>> toldBases = [];
    private readonly List<(string Device, bool IsOn, long AtMs)> commands = [];
    private readonly KwRange[] everBases = [.. circuits.Circuits.Select(circuit => KwRange.At(circuit.BaseKw))];

    private IEnumerable<(Device Device, ModelRelay Relay)> Relays =>
        mesh.Agents.SelectMany(agent => agent.Devices.Select(device => (device, agent.Driver!.Relays[device.Id])));

    /// <summary>Call it at every tick.</summary>
    public void NoteBases()
    {
        foreach (var k in circuits.Metered)
        {
            everBases[k] = everBases[k].Join(KwRange.At(meters.BaseKw[k]));
            foreach (var agent in mesh.Agents)
            {
                toldBases.TryAdd((agent, k), []);
                var baseKw = meters.ToldKw(agent, k);
                toldBases[(agent, k)].RemoveAll(past => past.BaseKw == baseKw);
                toldBases[(agent, k)].Add((baseKw, mesh.Scheduler.NowMs));
            }
        }
    }

    public void Commanded(Device device, bool isOn) => commands.Add((device.Id, isOn, mesh.Scheduler.NowMs));

    public void Moved(SimulatedAgent agent, Device device, ModelRelay relay)
    {
        closedByItself.Remove(device.Id);
        if (!relay.IsObeying)
        {
            closedByItself.UnionWith(relay.IsOn ? [device.Id] : []);
            return;
        }

        var raises = relay.IsOn == (device.PowerKw > 0);
        var decidedAtMs = DecidedAtMs(device, relay.IsOn);
        foreach (var circuit in Above(device.Circuit))
        {
            var baseKw = BaseKw(circuit, k => KnownBase(agent, k, isLeast: raises, decidedAtMs));
            var loadKw = baseKw + DevicesKw(circuit, countsAll: false);
            if (raises ? loadKw > circuit.MaxKw + RoundingKw : loadKw < circuit.MinKw - RoundingKw)
            {
                var state = relay.IsOn ? "on" : "off";
                var what = $"switching {device.Id} {state} took {circuit.Id} to {loadKw:0.###} kW, past its limit";
                Throw(Promise.KeepsCircuits, what);
            }
        }
    }

    /// <summary>Once all is quiet, a circuit of loads is overloaded only if none of its devices is on.</summary>
    public void CheckShed()
    {
        foreach (var circuit in circuits.Circuits)
        {
            var devicesKw = DevicesKw(circuit, countsAll: true);
            if (devicesKw > 0 && devicesKw + BaseKw(circuit, k => meters.BaseKw[k]) > circuit.MaxKw + RoundingKw)
            {
                Throw(Promise.KeepsCircuits, $"{circuit.Id} is left overloaded, with {devicesKw:0.###} kW that could be shed");
            }
        }
    }

    /// <summary>
    /// The oldest command that the relay may be obeying. One that has been repeated for longer was looked at again.
    /// </summary>
    private long DecidedAtMs(Device device, bool isOn)
    {
        var earliestMs = mesh.Scheduler.NowMs - hindsightMs;
        var recent = commands.Where(command => command.Device == device.Id && command.IsOn == isOn && command.AtMs >= earliestMs);
        return recent.Select(command => command.AtMs).FirstOrDefault(earliestMs) - (2 * MeshTiming.TickMs);
    }

    private IEnumerable<Circuit> Above(string? id)
    {
        for (; id is not null; id = circuits[circuits.Find(id)!.Value].Parent)
        {
            yield return circuits[circuits.Find(id)!.Value];
        }
    }

    private double DevicesKw(Circuit circuit, bool countsAll) => Relays
        .Where(each => each.Relay.IsOn && (countsAll || !closedByItself.Contains(each.Device.Id)))
        .Where(each => Above(each.Device.Circuit).Contains(circuit))
        .Sum(each => each.Relay.LoadKw);

    private double BaseKw(Circuit circuit, Func<int, double> ownKw) =>
        Enumerable.Range(0, circuits.Count).Where(k => Above(circuits[k].Id).Contains(circuit)).Sum(ownKw);

    /// <summary>
    /// The kindest base load that the agent may have gone by. Of a meter that it does not hear, that is any so far.
    /// </summary>
    private double KnownBase(SimulatedAgent agent, int circuit, bool isLeast, long fromMs)
    {
        if (!meters.Knows(agent, circuit) || !toldBases.TryGetValue((agent, circuit), out var told))
        {
            return isLeast ? everBases[circuit].LowKw : everBases[circuit].HighKw;
        }

        var lately = told.Where(past => past.UntilMs >= fromMs).Select(past => past.BaseKw);
        return isLeast ? lately.Min() : lately.Max();
    }
}
