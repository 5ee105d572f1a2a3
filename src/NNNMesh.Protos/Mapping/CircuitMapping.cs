using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using Wire = NNNMesh.Protos.Type.V1;

namespace NNNMesh.Protos.Mapping;

internal static class CircuitMapping
{
    public static Wire.Circuit ToWire(this Circuit circuit)
    {
        var wire = new Wire.Circuit
        {
            Id = circuit.Id,
            Parent = circuit.Parent ?? "",
            MaxKw = circuit.MaxKw,
            BaseKw = circuit.BaseKw,
            Meter = circuit.Meter ?? "",
        };
        if (circuit.MinKw is { } minKw)
        {
            wire.MinKw = minKw;
        }

        return wire;
    }

    /// <summary>The figures are checked by whoever makes a tree of the circuits.</summary>
    public static Circuit ToCore(this Wire.Circuit circuit) => new(circuit.Id, circuit.MaxKw)
    {
        Parent = DeviceMapping.NullIfEmpty(circuit.Parent),
        MinKw = circuit.HasMinKw ? circuit.MinKw : null,
        BaseKw = circuit.BaseKw,
        Meter = DeviceMapping.NullIfEmpty(circuit.Meter),
    };

    public static Wire.CircuitUse ToWire(this CircuitUse use) => new()
    {
        Id = use.Id,
        LoadKw = use.LoadKw,
        LimitKw = use.LimitKw,
        WorthPerKw = use.WorthPerKw,
        Exceeded = use.IsExceeded,
    };

    public static CircuitUse ToCore(this Wire.CircuitUse use) =>
        new(use.Id, use.LoadKw, use.LimitKw, use.WorthPerKw, use.Exceeded);
}
