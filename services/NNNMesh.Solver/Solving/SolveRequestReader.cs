using Grpc.Core;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Protos.Mapping;
using NNNMesh.Protos.Solver.V1;
using NNNMesh.Solvers;
using Wire = NNNMesh.Protos.Type.V1;

namespace NNNMesh.Solver.Solving;

/// <summary>Reads a call's requests, and refuses each fault as soon as it arrives.</summary>
internal static class SolveRequestReader
{
    /// <summary>Reads the first message, and leaves the stream on it.</summary>
    public static async Task<SolveOptions> ReadOptionsAsync(IAsyncStreamReader<SolveRequest> requests, CancellationToken cancellation)
    {
        return await requests.MoveNext(cancellation) && requests.Current.Settings is { } settings
            ? settings.ToCore()
            : throw new InputException("The first message must carry the settings.", "settings");
    }

    public static async Task<(List<Device> Devices, List<Circuit> Circuits)> ReadFleetAsync(
        IAsyncStreamReader<SolveRequest> requests, SolveOptions options, int maxDevices, CancellationToken cancellation)
    {
        var circuits = new List<Circuit>();
        var (devices, check, freeCount) = (new List<Device>(), new FleetCheck(), 0);
        while (true)
        {
            foreach (var wire in requests.Current.Devices)
            {
                var device = devices.Count < maxDevices
                    ? ToCore(wire, devices.Count)
                    : throw new InputException($"This solver takes at most {maxDevices} devices.", "devices");
                check.Add(device);
                devices.Add(device);
                freeCount += device.Mode == DeviceMode.Auto ? 1 : 0;
            }

            foreach (var wire in requests.Current.Circuits)
            {
                circuits.Add(ToCore(wire, circuits.Count));
            }

            MethodLimits.Check(options.Method, options.Annealing, freeCount);
            (options with { Circuits = circuits }).Check();
            if (!await requests.MoveNext(cancellation))
            {
                return devices.Count > 0
                    ? (devices, circuits)
                    : throw new InputException("The fleet has no devices.", "devices");
            }

            if (requests.Current.Settings is not null)
            {
                throw new InputException("Only the first message may carry the settings.", "settings");
            }
        }
    }

    /// <summary>Bounds the memory that the circuits take. Whether they make a tree shows only once all are here.</summary>
    private static Circuit ToCore(Wire.Circuit circuit, int index)
    {
        if (index == Limits.MaxCircuits)
        {
            throw new InputException($"There may be at most {Limits.MaxCircuits} circuits.", "circuits");
        }

        CheckLength(circuit.Id, "circuits", index, "id");
        CheckLength(circuit.Parent, "circuits", index, "parent");

        // A central solve reads no meters.
        circuit.Meter = "";
        return circuit.ToCore();
    }

    private static void CheckLength(string circuitId, string list, int index, string field)
    {
        if (circuitId.Length > Limits.MaxIdLength)
        {
            var place = $"{list}[{index}].{field}";
            throw new InputException($"{place} is longer than the limit of {Limits.MaxIdLength} characters.", place);
        }
    }

    private static Device ToCore(Wire.Device device, int index)
    {
        CheckLength(device.Circuit, "devices", index, "circuit");

        // A solve has no use for these, and they are the only other fields of unbounded size.
        device.Driver = device.Topic = "";
        try
        {
            return device.ToCore();
        }
        catch (InputException error)
        {
            throw new InputException($"devices[{index}]: {error.Message}", $"devices[{index}].{error.Field}");
        }
    }
}
