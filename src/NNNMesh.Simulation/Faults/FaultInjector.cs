using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Randomness;
using NNNMesh.Simulation.Network;

namespace NNNMesh.Simulation.Faults;

internal enum Fault
{
    Reset,
    OneWayCut,
    Partition,
    Pause,
    Crash,
    CrashMidStep,
    Slow,

    /// <summary>An agent breaks the protocol, or the dispatcher's disk stalls or fails.</summary>
    Misbehave,
}

/// <summary>Strikes a mesh with seeded faults, each of which ends by itself.</summary>
internal sealed class FaultInjector
{
    public const long LongestFaultMs = 10_000;

    private const int LongestDelayMs = 1200;
    private const int KeptForReplay = 12;

    private readonly SimulatedMesh mesh;
    private readonly SeededRandom random;
    private readonly Dictionary<(Process From, Process To), Queue<object>> sent = [];
    private readonly Dictionary<Process, int> slowDelayMs = [];
    private readonly Dictionary<Process, Misbehaviour> misbehaving = [];

    public FaultInjector(SimulatedMesh mesh, SeededRandom random)
    {
        this.mesh = mesh;
        this.random = random;
        var usualSyncMs = 1 << random.Next(7);
        foreach (var dispatcher in mesh.Dispatchers)
        {
            dispatcher.Disk.SyncDelayMs = () => random.Next(usualSyncMs + 1);
            dispatcher.Disk.KeepsUnconfirmed = () => random.Next(3) == 0;
        }

        var usualDelayMs = 1 << random.Next(6);
        mesh.DelayMs = (from, _) => random.Next(usualDelayMs + 1) + (slowDelayMs.Count == 0 ? 0 : slowDelayMs.GetValueOrDefault(from));
    }

    public bool IsActive { get; set; } = true;

    public int Count { get; private set; }

    /// <summary>When the last fault has ended, and what it held back has arrived.</summary>
    public long QuietFromMs { get; private set; }

    /// <summary>Strikes a random process with a random fault.</summary>
    public void Strike() => Strike(Any(mesh.Processes));

    /// <summary>Random times seldom fall on the write of a decision or a release, either.</summary>
    public void CarriedOut(Effect effect)
    {
        var storesDecision = effect is WriteHistory { Write.Dispatches: [.., { Phase: DispatchPhase.Committing }] };
        if (!IsActive || !(storesDecision || effect is ReleaseAnswered) || random.Next(storesDecision ? 12 : 3) > 0)
        {
            return;
        }

        if (storesDecision && random.Next(3) > 0)
        {
            BreakDisk(Begin());
        }
        else
        {
            mesh.Scheduler.After(random.Next(3), () => Strike(mesh.Dispatcher));
        }
    }

    public object? Tamper(StreamEnd from, object message)
    {
        if (!IsActive)
        {
            return message;
        }

        // Random times seldom fall between a commit and its acknowledgement, where the stakes are highest.
        if (message is Commit or Proposal && random.Next(40) == 0)
        {
            var victim = random.Next(2) == 0 ? from.Owner : from.Far.Owner;
            mesh.Scheduler.After(random.Next(3), () => Strike(victim));
        }

        if (message is not RoundValue || random.Next(8) == 0)
        {
            Remember(from, message);
        }

        return misbehaving.Count > 0 && misbehaving.TryGetValue(from.Owner, out var how) ? how.Apply(from, message) : message;
    }

    /// <summary>Sends old messages again on a new stream, as a faulty proxy or a retrying client might.</summary>
    public void Replay(StreamEnd opened)
    {
        foreach (var from in (StreamEnd[])[opened, opened.Far])
        {
            if (IsActive && sent.TryGetValue((from.Owner, from.Far.Owner), out var old) && random.Next(2) == 0)
            {
                object[] replayed = [.. old.Where(_ => random.Next(4) > 0)];
                mesh.Scheduler.After(random.Next(200), () => Array.ForEach(replayed, from.Far.Enqueue));
            }
        }
    }

    public void Strike(Process victim)
    {
        if (!IsActive || !victim.IsUp)
        {
            return;
        }

        var lengthMs = Begin();
        var others = mesh.Processes.Where(process => process != victim).ToList();
        switch ((Fault)random.Next(Enum.GetValues<Fault>().Length))
        {
            case Fault.Reset:
                victim.Streams.Where(_ => random.Next(2) == 0).ToList().ForEach(stream => stream.Reset());
                break;
            case Fault.OneWayCut:
                var isOutward = random.Next(2) == 0;
                Cut([.. others.Where(_ => random.Next(2) == 0).Select(other => isOutward ? (victim, other) : (other, victim))], lengthMs);
                break;
            case Fault.Partition:
                var near = others.Where(_ => random.Next(3) == 0).Append(victim).ToList();
                Cut([.. near.SelectMany(one => others.Except(near).SelectMany(other => new[] { (one, other), (other, one) }))], lengthMs);
                break;
            case Fault.Pause:
                victim.IsPaused = true;
                mesh.Scheduler.After(lengthMs, () => victim.IsPaused = false);
                break;
            case Fault.Crash:
                victim.Crash();
                Revive(victim, lengthMs);
                break;
            case Fault.CrashMidStep:
                victim.CrashCountdown = random.Next(1 << random.Next(8));
                Revive(victim, lengthMs);
                break;
            case Fault.Slow:
                slowDelayMs[victim] = random.Next(LongestDelayMs);
                mesh.Scheduler.After(lengthMs, () => slowDelayMs.Remove(victim));
                break;
            case Fault.Misbehave when victim is SimulatedAgent:
                misbehaving[victim] = Any(Enum.GetValues<Misbehaviour>());
                mesh.Scheduler.After(lengthMs, () => misbehaving.Remove(victim));
                break;
            case Fault.Misbehave:
                BreakDisk(lengthMs);
                break;
        }
    }

    /// <summary>Counts a fault, and draws how long it lasts.</summary>
    private int Begin()
    {
        Count++;
        var lengthMs = random.Next(2) == 0 ? random.Next(1500) : random.Next((int)LongestFaultMs);
        QuietFromMs = Math.Max(QuietFromMs, mesh.Scheduler.NowMs + lengthMs + (2 * LongestDelayMs));
        return lengthMs;
    }

    private void BreakDisk(long lengthMs)
    {
        var disk = mesh.Dispatcher.Disk;
        var untilMs = mesh.Scheduler.NowMs + lengthMs;
        if (random.Next(3) == 0)
        {
            disk.FailsUntilMs = Math.Max(disk.FailsUntilMs, untilMs);
        }
        else
        {
            disk.StalledUntilMs = Math.Max(disk.StalledUntilMs, untilMs);
        }
    }

    private void Cut(List<(Process, Process)> directions, long lengthMs)
    {
        mesh.Cuts.UnionWith(directions);
        mesh.Scheduler.After(lengthMs, () => mesh.Cuts.ExceptWith(directions));
    }

    private void Revive(Process process, long delayMs) => mesh.Scheduler.After(delayMs, () =>
    {
        process.CrashCountdown = null;
        if (!process.IsUp)
        {
            process.Start();
        }
    });

    private void Remember(StreamEnd from, object message)
    {
        if (!sent.TryGetValue((from.Owner, from.Far.Owner), out var queue))
        {
            sent[(from.Owner, from.Far.Owner)] = queue = new Queue<object>();
        }

        queue.Enqueue(message);
        if (queue.Count > KeptForReplay)
        {
            queue.Dequeue();
        }
    }

    private T Any<T>(IReadOnlyList<T> items) => items[random.Next(items.Count)];
}
