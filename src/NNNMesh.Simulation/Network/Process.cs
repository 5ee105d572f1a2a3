namespace NNNMesh.Simulation.Network;

/// <summary>Thrown from inside a state machine's output, to kill its process in the middle of a step.</summary>
internal sealed class CrashException : Exception;

/// <summary>A simulated service: it can be down, paused, or due to crash a few outputs from now.</summary>
internal abstract class Process(string name, SimulatedMesh mesh)
{
    public string Name => name;

    public abstract bool IsUp { get; }

    public bool IsPaused { get; set; }

    /// <summary>Outputs left before the process dies, when a crash is planned.</summary>
    public int? CrashCountdown { get; set; }

    /// <summary>The open ends of its streams.</summary>
    public List<StreamEnd> Streams { get; } = [];

    protected SimulatedMesh Mesh => mesh;

    public abstract void Start();

    public void Crash()
    {
        CrashCountdown = null;
        IsPaused = false;
        Forget();
        foreach (var stream in Streams.ToArray())
        {
            stream.Close();
        }

        mesh.Observer?.Crashed(this);
    }

    public void Tick()
    {
        if (IsUp && !IsPaused)
        {
            Guard(OnTick);
        }
    }

    /// <summary>Runs a step of the state machine, in which a planned crash may strike.</summary>
    public void Guard(Action step)
    {
        try
        {
            step();
        }
        catch (CrashException)
        {
            Crash();
        }
    }

    public abstract void OnMessage(StreamEnd stream, object message);

    public abstract void OnClosed(StreamEnd stream);

    protected abstract void OnTick();

    /// <summary>Drops everything that is not on disk.</summary>
    protected abstract void Forget();

    protected void MayCrash()
    {
        if (--CrashCountdown < 0)
        {
            throw new CrashException();
        }
    }
}
