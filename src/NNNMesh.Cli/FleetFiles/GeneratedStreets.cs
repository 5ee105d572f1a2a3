using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;

namespace NNNMesh.Cli.FleetFiles;

/// <summary>A generated fleet on the circuits of <see cref="StreetGrid"/>, with a target that those can carry.</summary>
internal sealed record GeneratedStreets(Device[] Devices, Circuit[] Circuits, double TargetKw)
{
    /// <summary>High enough for some circuits to bind, and low enough to leave a choice.</summary>
    private const double TargetShare = 0.8;

    public static GeneratedStreets Of(IReadOnlyList<Device> homes, ulong seed)
    {
        var (devices, circuits) = StreetGrid.Wire(homes, seed);
        if (circuits.Length > Limits.MaxCircuits)
        {
            throw new InputException(
                $"{homes.Count} devices need {circuits.Length} circuits, and there may be at most {Limits.MaxCircuits}.");
        }

        var mostKw = MostKw(devices, CircuitTree.Of(circuits));
        return new GeneratedStreets(devices, circuits, Math.Round(TargetShare * mostKw, 1));
    }

    /// <summary>The most that the devices could draw if they could run in part.</summary>
    private static double MostKw(Device[] devices, CircuitTree tree)
    {
        var wantedKw = new double[tree.Count];
        foreach (var (device, number) in devices.Zip(tree.NumbersOf(devices)))
        {
            wantedKw[number] += device.PowerKw;
        }

        var rooms = tree.Rooms(tree.Bases([]));
        var mostKw = 0.0;
        for (var k = tree.Count - 1; k >= 0; k--)
        {
            ref var aboveKw = ref tree.ParentOf(k) == CircuitTree.None ? ref mostKw : ref wantedKw[tree.ParentOf(k)];
            aboveKw += Math.Min(wantedKw[k], rooms[k].HighKw);
        }

        return mostKw;
    }
}
