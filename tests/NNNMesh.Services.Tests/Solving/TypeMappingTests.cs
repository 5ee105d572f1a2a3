using NNNMesh.Core.Fleets;
using NNNMesh.Core.Methods;
using NNNMesh.Core.Problems;
using NNNMesh.Protos.Mapping;
using Wire = NNNMesh.Protos.Type.V1;

namespace NNNMesh.Services.Tests.Solving;

public sealed class TypeMappingTests
{
    [Fact]
    public void Each_enum_member_keeps_its_name_on_the_wire()
    {
        AssertSameNames<Method, Wire.Method>(EnumMapping.ToWire);
        AssertSameNames<StopReason, Wire.StopReason>(EnumMapping.ToWire);
        AssertSameNames<DeviceMode, Wire.DeviceMode>(EnumMapping.ToWire);
        AssertSameNames<Fallback, Wire.Fallback>(EnumMapping.ToWire);
        AssertSameNames<Cooling, Wire.Cooling>(EnumMapping.ToWire);
        AssertSameNames<CurvatureRule, Wire.CurvatureRule>(EnumMapping.ToWire);
    }

    [Fact]
    public void A_device_survives_the_wire()
    {
        var device = new Device("Küche", -1.5, 2)
        {
            BaseCost = 3,
            IsOn = true,
            Mode = DeviceMode.Off,
            Fallback = Fallback.On,
            MinOnSeconds = 4,
            MinOffSeconds = 5,
            SwitchCost = 6,
            Host = "a",
            Driver = "b",
            Topic = "c",
            UseListedPower = true,
        };

        Assert.Equal(device, device.ToWire().ToCore());
        Assert.Equal(new Device("bare", 0, 0), new Wire.Device { Id = "bare" }.ToCore());
    }

    [Fact]
    public void Annealing_options_survive_the_wire_and_absent_ones_take_their_defaults()
    {
        var options = new AnnealingOptions
        {
            T0 = 2,
            Tau0 = 3,
            Beta = 4,
            Stages = 5,
            Truncation = 6,
            Alpha = 7,
            Cooling = Cooling.RaiseTau,
            CurvatureRule = CurvatureRule.Given,
            Curvatures = [-8, -9],
            PrintedPenalty = true,
            StartRadius = 0,
            Jitter = 0.5,
        };

        Assert.Equivalent(options, options.ToWire().ToCore(), strict: true);
        Assert.Equivalent(new AnnealingOptions(), new Wire.AnnealingOptions().ToCore(), strict: true);
    }

    private static void AssertSameNames<TCore, TWire>(Func<TCore, TWire> toWire)
        where TCore : struct, Enum
        where TWire : struct, Enum =>
        Assert.Equal(Enum.GetNames<TCore>(), Enum.GetValues<TCore>().Select(value => toWire(value).ToString()));
}
