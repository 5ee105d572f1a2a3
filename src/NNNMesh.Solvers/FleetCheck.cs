using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;

namespace NNNMesh.Solvers;

/// <summary>Checks, one at a time, devices that come from code or from the wire and so have passed no file reader.</summary>
internal sealed class FleetCheck
{
    private readonly HashSet<string> ids = [];

    public void Add(Device device)
    {
        var index = ids.Count;
        if (index == Limits.MaxDevices)
        {
            throw new InputException($"A fleet may have at most {Limits.MaxDevices} devices.", "devices");
        }

        Require("id", device?.Id is { Length: > 0 and <= Limits.MaxIdLength } ? null : "must have from 1 to 256 characters");
        Require("power_kw", Limits.PowerFault(device!.PowerKw));
        Require("cost", Limits.FigureFault(device.Cost));
        Require("base_cost", Limits.FigureFault(device.BaseCost));
        Require("switch_cost", Limits.FigureFault(device.SwitchCost) ?? (device.SwitchCost < 0 ? "must not be negative" : null));
        Require("mode", device.Mode is DeviceMode.Auto or DeviceMode.On or DeviceMode.Off ? null : "must be auto, on or off");
        Require("host", device.Host is { Length: > Limits.MaxIdLength } ? "must have at most 256 characters" : null);
        Require("id", ids.Add(device.Id) ? null : $"must be unique, but '{device.Id}' came before");

        void Require(string field, string? fault)
        {
            if (fault is not null)
            {
                throw new InputException($"The {field} of devices[{index}] {fault}.", $"devices[{index}].{field}");
            }
        }
    }
}
