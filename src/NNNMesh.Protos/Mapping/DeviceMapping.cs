using NNNMesh.Core.Fleets;
using Wire = NNNMesh.Protos.Type.V1;

namespace NNNMesh.Protos.Mapping;

internal static class DeviceMapping
{
    public static Wire.Device ToWire(this Device device) => new()
    {
        Id = device.Id,
        PowerKw = device.PowerKw,
        Cost = device.Cost,
        BaseCost = device.BaseCost,
        On = device.IsOn,
        Mode = device.Mode.ToWire(),
        Fallback = device.Fallback.ToWire(),
        MinOnSeconds = device.MinOnSeconds,
        MinOffSeconds = device.MinOffSeconds,
        SwitchCost = device.SwitchCost,
        Host = device.Host ?? "",
        Driver = device.Driver ?? "",
        Topic = device.Topic ?? "",
        UseListedPower = device.UseListedPower,
        Circuit = device.Circuit ?? "",
    };

    /// <summary>Refuses unknown enum values. The figures are checked by whoever takes the fleet.</summary>
    public static Device ToCore(this Wire.Device device) => new(device.Id, device.PowerKw, device.Cost)
    {
        BaseCost = device.BaseCost,
        IsOn = device.On,
        Mode = device.Mode.ToCore(),
        Fallback = device.Fallback.ToCore(),
        MinOnSeconds = device.MinOnSeconds,
        MinOffSeconds = device.MinOffSeconds,
        SwitchCost = device.SwitchCost,
        Host = NullIfEmpty(device.Host),
        Driver = NullIfEmpty(device.Driver),
        Topic = NullIfEmpty(device.Topic),
        UseListedPower = device.UseListedPower,
        Circuit = NullIfEmpty(device.Circuit),
    };

    public static string? NullIfEmpty(string text) => text.Length == 0 ? null : text;
}
