using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;
using Wire = NNNMesh.Protos.Type.V1;

namespace NNNMesh.Protos.Mapping;

/// <summary>Each enum on the wire lists Core's members in Core's order, after its "unspecified" zero. A test holds that.</summary>
internal static class EnumMapping
{
    public static Wire.Method ToWire(this Method method) => (Wire.Method)(method + 1);

    public static Wire.StopReason ToWire(this StopReason reason) => (Wire.StopReason)(reason + 1);

    public static Wire.DeviceMode ToWire(this DeviceMode mode) => (Wire.DeviceMode)(mode + 1);

    public static Wire.Fallback ToWire(this Fallback fallback) => (Wire.Fallback)(fallback + 1);

    public static Wire.Cooling ToWire(this Cooling cooling) => (Wire.Cooling)(cooling + 1);

    public static Wire.CurvatureRule ToWire(this CurvatureRule rule) => (Wire.CurvatureRule)(rule + 1);

    public static Wire.AnnealingSchedule ToWire(this AnnealingSchedule schedule) => (Wire.AnnealingSchedule)(schedule + 1);

    public static Wire.PtInverseMethod ToWire(this PtInverseMethod method) => (Wire.PtInverseMethod)(method + 1);

    /// <summary>One that only a newer agent knows keeps its number.</summary>
    public static Wire.SwitchCause ToWire(this SwitchCause cause) => (Wire.SwitchCause)(cause + 1);

    public static AnnealingSchedule ToCore(this Wire.AnnealingSchedule schedule) =>
        schedule == default ? default : Known((AnnealingSchedule)(schedule - 1), (int)schedule, "annealing.schedule");

    public static PtInverseMethod ToCore(this Wire.PtInverseMethod method) =>
        method == default ? default : Known((PtInverseMethod)(method - 1), (int)method, "annealing.pt_inverse");

    public static Method ToCore(this Wire.Method method, Method unspecified) =>
        method == Wire.Method.Unspecified ? unspecified : Known((Method)(method - 1), (int)method, "method");

    /// <summary>A reason that only a newer server knows claims no more than that the method ended.</summary>
    public static StopReason ToCore(this Wire.StopReason reason) =>
        Enum.IsDefined((StopReason)(reason - 1)) ? (StopReason)(reason - 1) : StopReason.Converged;

    public static DeviceMode ToCore(this Wire.DeviceMode mode) =>
        mode == Wire.DeviceMode.Unspecified ? DeviceMode.Auto : Known((DeviceMode)(mode - 1), (int)mode, "mode");

    public static Fallback ToCore(this Wire.Fallback fallback) =>
        fallback == Wire.Fallback.Unspecified ? Fallback.Hold : Known((Fallback)(fallback - 1), (int)fallback, "fallback");

    public static Cooling ToCore(this Wire.Cooling cooling) =>
        cooling == Wire.Cooling.Unspecified ? Cooling.LowerTemperature : Known((Cooling)(cooling - 1), (int)cooling, "annealing.cooling");

    public static CurvatureRule ToCore(this Wire.CurvatureRule rule, CurvatureRule unspecified) =>
        rule == Wire.CurvatureRule.Unspecified ? unspecified : Known((CurvatureRule)(rule - 1), (int)rule, "annealing.curvature_rule");

    private static T Known<T>(T value, int number, string field)
        where T : struct, Enum =>
        Enum.IsDefined(value)
            ? value
            : throw new InputException($"The {field} number {number} is unknown. The known ones are 1 to {Enum.GetValues<T>().Length}.", field);
}
