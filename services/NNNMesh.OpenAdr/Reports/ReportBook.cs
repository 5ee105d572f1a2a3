using NNNMesh.OpenAdr.Events;

namespace NNNMesh.OpenAdr.Reports;

/// <summary>The number of the last report that is done with, of one descriptor of one event. These names are stored data.</summary>
internal sealed record DoneReport(string EventId, int Place, long Number);

/// <summary>What the fleet did in the intervals that want reports, and which reports are done with. Any thread may use it.</summary>
internal sealed class ReportBook(IEnumerable<Tally> storedTallies, IEnumerable<DoneReport> storedDone)
{
    /// <summary>Beyond this the oldest are dropped, and their intervals reported as missing.</summary>
    private const int MostTallies = 2 * EventReader.MaxIntervals;

    private readonly Lock gate = new();

    private readonly Dictionary<(string EventId, long StartMs), Tally> tallies =
        storedTallies.DistinctBy(KeyOf).ToDictionary(KeyOf);

    private readonly Dictionary<(string EventId, int Place), long> done =
        storedDone.DistinctBy(each => (each.EventId, each.Place)).ToDictionary(each => (each.EventId, each.Place), each => each.Number);

    public (Tally[] Tallies, DoneReport[] Done) ToStored()
    {
        lock (gate)
        {
            return ([.. tallies.Values], [.. done.Select(pair => new DoneReport(pair.Key.EventId, pair.Key.Place, pair.Value))]);
        }
    }

    /// <summary>The fleet was like this from one time to another.</summary>
    public void Add(IEnumerable<VtnEvent> askers, FleetSample sample, long fromMs, long untilMs)
    {
        lock (gate)
        {
            foreach (var asker in askers)
            {
                foreach (var interval in asker.RunningAt(fromMs).Union(asker.RunningAt(untilMs - 1)).DistinctBy(each => each.StartMs))
                {
                    var key = (asker.Id, interval.StartMs);
                    var forMs = Math.Min(untilMs, interval.EndMs) - Math.Max(fromMs, interval.StartMs);
                    tallies[key] = (tallies.GetValueOrDefault(key) ?? new Tally(asker.Id, interval.StartMs)).With(sample, forMs);
                }
            }

            while (tallies.Count > MostTallies)
            {
                tallies.Remove(tallies.Keys.MinBy(key => key.StartMs));
            }
        }
    }

    public Tally? TallyOf(VtnEvent asker, EventInterval interval)
    {
        lock (gate)
        {
            return tallies.GetValueOrDefault((asker.Id, interval.StartMs));
        }
    }

    public List<DueReport> Due(VtnEvent asker, ReportRequest request, long nowMs)
    {
        lock (gate)
        {
            return [.. request.DueAfter(asker, done.GetValueOrDefault((asker.Id, request.Place), -1), nowMs)];
        }
    }

    public void MarkDone(DueReport report)
    {
        lock (gate)
        {
            done[(report.Event.Id, report.Request.Place)] = report.Number;
        }
    }

    /// <summary>Forgets the events that the server no longer lists.</summary>
    public void KeepOnly(IReadOnlySet<string> eventIds)
    {
        lock (gate)
        {
            tallies.Keys.Where(key => !eventIds.Contains(key.EventId)).ToList().ForEach(key => tallies.Remove(key));
            done.Keys.Where(key => !eventIds.Contains(key.EventId)).ToList().ForEach(key => done.Remove(key));
        }
    }

    private static (string, long) KeyOf(Tally tally) => (tally.EventId, tally.StartMs);
}
