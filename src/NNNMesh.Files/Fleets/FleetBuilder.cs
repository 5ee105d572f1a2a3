using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Fleets;

/// <summary>Gathers devices, and holds them to the rules that every fleet keeps.</summary>
internal sealed class FleetBuilder(FileErrors errors, string adviceOnRepeat = "")
{
    private readonly IdLines lines = new();
    private int repeatCount;

    public List<Device> Devices { get; } = [];

    /// <summary>Whether the id is fit for a new device.</summary>
    public bool Claim(string id, int line, int column)
    {
        var fault = id.Length == 0 ? "The id is missing."
            : id.Length > Limits.MaxIdLength ? $"The id is longer than the limit of {Limits.MaxIdLength} characters."
            : lines.Add(id, line) is { } earlier ? Repeated(id, earlier)
            : null;
        if (fault is not null)
        {
            errors.Add(line, column, fault);
        }

        return lines.Count <= Limits.MaxDevices ? fault is null : throw new FileFault(line, -1, $"The file has more than the limit of {Limits.MaxDevices:N0} devices.");
    }

    private string Repeated(string id, int earlierLine) =>
        $"The id {SafeText.Quote(id)} is repeated: it is also on line {earlierLine}.{(repeatCount++ == 0 ? adviceOnRepeat : "")}";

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
