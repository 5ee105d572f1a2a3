namespace NNNMesh.Core.Fleets;

/// <summary>Who decides a device's state: the dispatch, or its owner.</summary>
public enum DeviceMode
{
    Auto,
    On,
    Off,
}

/// <summary>What a device does when its agent loses the dispatcher.</summary>
public enum Fallback
{
    Hold,
    On,
    Off,
}

/// <summary>One row of a fleet file. Power and cost are the change from off to on, and may have either sign.</summary>
public sealed record Device(string Id, double PowerKw, double Cost)
{
    /// <summary>The cost when off.</summary>
    public double BaseCost { get; init; }

    public bool IsOn { get; init; }

    public DeviceMode Mode { get; init; }

    public Fallback Fallback { get; init; }

    public double MinOnSeconds { get; init; }

    public double MinOffSeconds { get; init; }

    /// <summary>The cost of a change of state, in either direction.</summary>
    public double SwitchCost { get; init; }

    /// <summary>The agent that owns the device, when the file says.</summary>
    public string? Host { get; init; }

    public string? Driver { get; init; }

    public string? Topic { get; init; }

    /// <summary>A mesh dispatches it by <see cref="PowerKw"/>, whatever its relay's meter reads.</summary>
    public bool UseListedPower { get; init; }

    /// <summary>The id of the circuit that it is on. It is read only when circuits are given.</summary>
    public string? Circuit { get; init; }
}
