namespace NNNMesh.Simulation.Faults;

/// <summary>Adds up fault runs from any thread. The totals do not depend on the order in which they finish.</summary>
internal sealed class FaultTally(int brokenToKeep)
{
    private readonly Lock gate = new();
    private readonly SortedList<ulong, FaultReport> broken = [];

    public long Runs { get; private set; }

    public long BrokenRuns { get; private set; }

    public long Faults { get; private set; }

    public long Results { get; private set; }

    public long OpenRanges { get; private set; }

    public long Failures { get; private set; }

    public long Switches { get; private set; }

    public ulong Fingerprint { get; private set; }

    /// <summary>The broken runs with the lowest seeds.</summary>
    public IEnumerable<FaultReport> FirstBroken => broken.Values;

    public void Add(FaultReport report)
    {
        lock (gate)
        {
            Runs++;
            Faults += report.Faults;
            Results += report.Results;
            OpenRanges += report.OpenRanges;
            Failures += report.Failures;
            Switches += report.Switches;
            Fingerprint ^= report.Fingerprint;
            if (report.Fault is not null)
            {
                BrokenRuns++;
                broken.Add(report.Seed, report);
            }

            if (broken.Count > brokenToKeep)
            {
                broken.RemoveAt(brokenToKeep);
            }
        }
    }
}
