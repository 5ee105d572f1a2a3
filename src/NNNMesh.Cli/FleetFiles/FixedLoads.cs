using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;

namespace NNNMesh.Cli.FleetFiles;

/// <summary>What a fleet's circuits carry before any free device is on.</summary>
internal static class FixedLoads
{
    /// <summary>The circuits that base loads and the devices whose mode is on take beyond a limit.</summary>
    public static List<CircuitUse> Exceeded(IReadOnlyList<Device> devices, CircuitTree circuits)
    {
        var loads = new KwRange[circuits.Count];
        foreach (var (device, number) in devices.Zip(circuits.NumbersOf(devices)))
        {
            if (device.Mode == DeviceMode.On && number != CircuitTree.None)
            {
                loads[number] += KwRange.At(device.PowerKw);
            }
        }

        circuits.SumUp(loads);
        var uses = CircuitUse.ListOf(circuits, circuits.Bases([]), loads, worths: new double[circuits.Count]);

        // A load below a positive lower limit overloads nothing, and is for the free devices to make up.
        return uses.FindAll(use => use.LoadKw > use.LimitKw || use.LimitKw <= 0);
    }
}
