using NNNMesh.Core.Circuits;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>
/// What the guard sees at one look: the loads in and below each circuit, and the devices that need a decision.
/// </summary>
internal sealed class CircuitPicture(int circuitCount)
{
    /// <summary>What may be drawn at any instant if nothing more is switched.</summary>
    public KwRange[] Now { get; } = new KwRange[circuitCount];

    /// <summary>The same in any state.</summary>
    public KwRange[] Reach { get; } = new KwRange[circuitCount];

    /// <summary>With all that are due switched.</summary>
    public KwRange[] Wanted { get; } = new KwRange[circuitCount];

    /// <summary>With only those switched that make room.</summary>
    public KwRange[] Staying { get; } = new KwRange[circuitCount];

    public bool IsAnyMoving { get; set; }

    public List<CircuitPlace> Due { get; } = [];

    /// <summary>The devices that were queued or barred before.</summary>
    public List<int> Waiting { get; } = [];

    /// <summary>The devices that are found to be queued, or to rest after being shed.</summary>
    public Dictionary<int, DeviceFlags> Waits { get; } = [];

    public void Clear()
    {
        Array.Clear(Now);
        Array.Clear(Reach);
        Array.Clear(Wanted);
        Array.Clear(Staying);
        IsAnyMoving = false;
        Due.Clear();
        Waiting.Clear();
        Waits.Clear();
    }

    public void SumUp(CircuitTree circuits)
    {
        circuits.SumUp(Now);
        circuits.SumUp(Reach);
        circuits.SumUp(Wanted);
        circuits.SumUp(Staying);
    }
}
