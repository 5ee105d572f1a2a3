using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Importing;

/// <summary>Gathers a model's units. One that cannot be used is named and left out, unless that leaves none.</summary>
internal sealed class ImportedUnits(FileErrors errors)
{
    private readonly FleetBuilder fleet = new(errors);
    private readonly List<(int Line, string Message)> unusable = [];

    public void Add(Device device, int line)
    {
        var fault = double.IsInfinity(device.PowerKw) ? "its power has no limit"
            : Limits.PowerFault(device.PowerKw) is { } power ? $"its power {power}"
            : Limits.FigureFault(device.Cost) is { } cost ? $"its cost {cost}"
            : !IsMinimumTime(device.MinOnSeconds) || !IsMinimumTime(device.MinOffSeconds)
                ? "its minimum times must be from zero to a year"
            : null;
        if (fault is not null)
        {
            LeaveOut(device.Id, line, fault);
        }
        else if (fleet.Claim(device.Id, line, -1))
        {
            fleet.Devices.Add(device);
        }
    }

    public void LeaveOut(string id, int line, string cause) =>
        unusable.Add((line, $"The unit {SafeText.Quote(id)} cannot be used: {cause}."));

    public FleetImport Finish(string format, IEnumerable<string> leftOut)
    {
        foreach (var (line, message) in unusable)
        {
            if (fleet.Devices.Count == 0)
            {
                errors.Add(line, -1, message);
            }

            errors.Warn(line, $"{message} It is left out.");
        }

        if (fleet.Devices.Count(device => device.PowerKw == 0) is > 0 and var powerless)
        {
            errors.Warn(0, powerless == fleet.Devices.Count
                ? "No unit has any power, so this fleet can meet no target."
                : $"{powerless} of the {fleet.Devices.Count} units {(powerless == 1 ? "has" : "have")} no power.");
        }

        return new FleetImport(format, fleet.Devices, [.. FleetImport.Counted(unusable.Count, "", " that cannot be used"), .. leftOut]);
    }

    private static bool IsMinimumTime(double seconds) => seconds is >= 0 and <= RuleColumns.LongestMinimumSeconds;
}
