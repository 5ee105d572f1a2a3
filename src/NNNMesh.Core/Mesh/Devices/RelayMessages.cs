using NNNMesh.Core.Fleets;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>What a driver has learnt of one relay. Null is what it leaves unsaid.</summary>
internal readonly record struct RelayNews(bool? IsOn = null, double? PowerKw = null, bool? IsOnline = null)
{
    /// <summary>Whether the way to the relay is open: its broker, bridge or gateway. Until told so, it is not.</summary>
    public bool? IsReachable { get; init; }

    /// <summary>Whether the relay's own protection holds it open.</summary>
    public bool? IsTripped { get; init; }

    /// <summary>
    /// The state comes from a restart, or from the broker's store, so a change in it is not a person's doing.
    /// </summary>
    public bool IsAutomatic { get; init; }

    /// <summary>The relay spoke, but a setting of its keeps it from being understood. This names the setting.</summary>
    public string? Advice { get; init; }

    /// <summary>What the relay or its gateway names as wrong. It stands until news of the state comes without it.</summary>
    public string? Complaint { get; init; }

    /// <summary>The last reading no longer holds, and there is no new one.</summary>
    public bool HasLostReading { get; init; }

    /// <summary>From a charger only.</summary>
    public PlugNews? Plug { get; init; }

    /// <summary>The need to open, should <see cref="Plug"/> tell of a new car.</summary>
    public CarDefaults? CarDefaults { get; init; }
}

internal enum RelayAction
{
    /// <summary>Ask for the state and the power, and change nothing.</summary>
    Ask,

    SwitchOn,
    SwitchOff,

    /// <summary>Start the timer afresh on a relay that has just said that it is on.</summary>
    SetTimer,
}

/// <summary>Something to send a relay once. It may be lost, and must never be kept for a later connection.</summary>
/// <param name="TimerSeconds">
/// The relay is to switch itself off after this long, or never for 0. Null leaves that alone.
/// </param>
internal readonly record struct RelayRequest(RelayAction Action, int? TimerSeconds = null, bool IsRepeat = false)
{
    /// <summary>
    /// For a charger: no dispatch, circuit or owner holds it back, so a new car may start by itself. While this is false
    /// the driver must see to it that a connector which it reports as off stays off.
    /// </summary>
    public bool IsHandedBack { get; init; }
}

/// <summary>Why a relay is in another state than it last reported.</summary>
internal enum RelayChange
{
    Commanded,

    /// <summary>This is its first report since the agent started.</summary>
    Found,

    /// <summary>A reboot, a trip, its own timer or a command that came late.</summary>
    Drifted,

    Button,
}

/// <summary>Where an agent's real relays are. No method may call back into the agent.</summary>
internal interface IRelayOutput
{
    /// <summary>Null for a simulated device.</summary>
    RelayTraits? TraitsOf(Device device);

    void Send(Device device, RelayRequest request);

    /// <param name="fault">Null when the relay has left the fleet.</param>
    void FaultChanged(Device device, RelayFault before, RelayFault? fault, string? advice);

    /// <summary>The relay changed its state without a command.</summary>
    void StateChanged(Device device, bool isOn, RelayChange change);

    /// <summary>The device has turned out to draw far more or less than its listed power.</summary>
    void PowerDiffers(Device device, double drawKw);
}
