using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Fleets;

/// <summary>Gathers devices, and holds them to the rules that every fleet keeps.</summary>
internal sealed class FleetBuilder(FileErrors errors)
{
    private readonly IdLines lines = new();

    public List<Device> Devices { get; } = [];

    /// <summary>Whether the id is fit for a new device.</summary>
    public bool Claim(string id, int line, int column)
    {
        var fault = id.Length == 0 ? "The id is missing."
            : id.Length > Limits.MaxIdLength ? $"The id is longer than the limit of {Limits.MaxIdLength} characters."
            : lines.Add(id, line) is { } earlier ? $"The id {SafeText.Quote(id)} is repeated: it is also on line {earlier}."
            : null;
        if (fault is not null)
        {
            errors.Add(line, column, fault);
        }

        return lines.Count <= Limits.MaxDevices ? fault is null : throw new FileFault(line, -1, $"The file has more than the limit of {Limits.MaxDevices:N0} devices.");
    }

    /// <summary>For a device that an importer has worked out.</summary>
    public void AddChecked(Device device, int line)
    {
        var fault = Limits.PowerFault(device.PowerKw) is { } power ? $"power {power}"
            : Limits.FigureFault(device.Cost) is { } cost ? $"cost {cost}"
            : device is not { MinOnSeconds: >= 0 and <= RuleColumns.LongestMinimumSeconds, MinOffSeconds: >= 0 and <= RuleColumns.LongestMinimumSeconds } ? "minimum times must be from zero to a year"
            : null;
        if (fault is not null)
        {
            errors.Add(line, -1, $"The unit {SafeText.Quote(device.Id)}: its {fault}.");
        }
        else if (Claim(device.Id, line, -1))
        {
            Devices.Add(device);
        }
    }

    /// <summary>The fleet's size in words, such as "3 devices, 12 kW in all".</summary>
    public static string Describe(IReadOnlyList<Device> devices)
    {
        double upKw = 0, downKw = 0;
        foreach (var device in devices)
        {
            (device.PowerKw < 0 ? ref downKw : ref upKw) += device.PowerKw;
        }

        var power = downKw < 0 ? $"from {PowerText.Format(downKw)} to {PowerText.Format(upKw)}" : $"{PowerText.Format(upKw)} in all";
        return $"{devices.Count} {(devices.Count == 1 ? "device" : "devices")}, {power}";
    }
}
