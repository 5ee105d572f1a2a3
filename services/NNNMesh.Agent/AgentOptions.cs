using NNNMesh.Agent.Fleet;
using NNNMesh.Agent.Relays.Modbus;
using NNNMesh.Agent.Relays.Mqtt;
using NNNMesh.Agent.Relays.Ocpp;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Needs;
using NNNMesh.Core.Needs;

namespace NNNMesh.Agent;

/// <summary>All that an agent needs, whether it is a program of its own or part of an embedded mesh.</summary>
internal sealed record AgentOptions(string Name, IReadOnlyList<Device> Devices, Uri Dispatcher)
{
    /// <summary>The other dispatchers on the same database. The agent serves whichever of them all leads.</summary>
    public IReadOnlyList<Uri> OtherDispatchers { get; init; } = [];

    /// <summary>Where peers reach the agent. Null for the address that it listens on.</summary>
    public Uri? Advertise { get; init; }

    /// <summary>The agent's own folder. Null to forget everything at a restart.</summary>
    public string? DataFolder { get; init; }

    /// <summary>Those above its devices, and any others whose base loads it answers for.</summary>
    public CircuitTree Circuits { get; init; } = CircuitTree.Empty;

    /// <summary>How long a reading of a circuit's meter holds.</summary>
    public long MeterTimeoutMs { get; init; } = CircuitRooms.DefaultMeterTimeoutMs;

    /// <summary>Those of its own devices.</summary>
    public NeedTable Needs { get; init; } = NeedTable.Empty;

    /// <summary>How long a reading of a store's sensor holds.</summary>
    public long SensorTimeoutMs { get; init; } = NeedSettings.DefaultSensorTimeoutMs;

    /// <summary>The files to follow for edits of the devices, circuits and needs, if any.</summary>
    public FleetSource? Fleet { get; init; }

    public MqttSettings? Broker { get; init; }

    public OcppSettings Ocpp { get; init; } = new();

    public ModbusSettings Modbus { get; init; } = new();

    /// <summary>Simulates every relay, whatever its driver.</summary>
    public bool DryRun { get; init; }

    /// <summary>The time for minimum times and overrides, in ms, when it is not the real one.</summary>
    public Func<long>? DeviceClock { get; init; }

    /// <summary>How far that clock jumps at a time. A need is forced that much sooner.</summary>
    public long ClockStepMs { get; init; }

    /// <summary>
    /// Unix time in ms, when it is not the system's. Unlike the device clock it may be set forward or back.
    /// </summary>
    public Func<long>? WallClock { get; init; }

    /// <summary>
    /// Hears of switches and their time on the device clock.
    /// It runs on the agent's loop, before a commit is acknowledged.
    /// </summary>
    public Action<long, IReadOnlyList<SwitchAction>>? OnSwitch { get; init; }
}
