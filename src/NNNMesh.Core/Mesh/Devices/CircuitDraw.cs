using NNNMesh.Core.Circuits;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>What one device counts for on its circuits. The agent and the dispatcher both go by this.</summary>
/// <param name="FullKw">The larger of its listed power and what it has lately drawn, since it may draw either.</param>
/// <param name="UsualKw">What it has lately drawn, which is all that can be relied on to offset export.</param>
internal readonly record struct CircuitDraw(DeviceFlags Flags, double FullKw, double UsualKw)
{
    public bool IsOn => Flags.HasAny(DeviceFlags.On);

    /// <summary>All that it may draw at any instant from now on, unless it is switched.</summary>
    public KwRange Now => Flags.HasAny(DeviceFlags.Moving) ? Either : Settled(IsOn);

    public KwRange Either => KwRange.OffOrOn(FullKw);

    public static CircuitDraw Of(DeviceFlags flags, double listedKw, double usualKw) =>
        new(flags, Math.Abs(usualKw) > Math.Abs(listedKw) ? usualKw : listedKw, usualKw);

    /// <summary>What it may draw once it has been switched into a state, and has confirmed that.</summary>
    public KwRange Settled(bool isOn) => Flags.HasAny(DeviceFlags.Unheeding) ? Either : Believed(isOn);

    /// <summary>The same if its relay is taken at its last word. Nothing is shed for a doubt alone.</summary>
    public KwRange Believed(bool isOn) =>
        !isOn ? default
        : Flags.HasAny(DeviceFlags.Powerless) ? Either
        : KwRange.At(FullKw).Join(KwRange.At(UsualKw));
}
