namespace NNNMesh.OpenAdr.Events;

/// <summary>A stretch of time in which one thing is asked.</summary>
/// <param name="EventIds">Of the events that decide it, with that of the target first.</param>
/// <param name="Level">The SIMPLE level that is followed, if any.</param>
internal sealed record Stretch(long FromMs, long UntilMs, Goal Goal, IReadOnlyList<string> EventIds, int? Level);

/// <summary>
/// What all of a programme's events ask of the fleet at each time. Nothing in it changes.
/// <list type="bullet">
/// <item>Of two payloads of one kind the lower priority wins, and then the event that was changed last.</item>
/// <item>A limit binds whatever the priority of a target. A subscription stands in for a limit where there is none.</item>
/// </list>
/// </summary>
internal sealed class Timeline(IEnumerable<VtnEvent> events, IReadOnlyDictionary<int, Goal> levels)
{
    /// <summary>A stretch that spans more changes than this, none of which matter, is cut there.</summary>
    private const int MostJoined = 200;

    public IReadOnlyList<VtnEvent> Events { get; } =
        [.. events.OrderBy(each => each.Priority).ThenByDescending(each => each.ModifiedMs)
            .ThenBy(each => each.Id, StringComparer.Ordinal)];

    /// <summary>From a time until something else is asked.</summary>
    public Stretch At(long timeMs)
    {
        var stretch = UntilNextChange(timeMs);
        for (var joined = 0; joined < MostJoined && stretch.UntilMs < IsoTime.Never; joined++)
        {
            var next = UntilNextChange(stretch.UntilMs);
            if (next.Goal != stretch.Goal || next.Level != stretch.Level || !next.EventIds.SequenceEqual(stretch.EventIds))
            {
                break;
            }

            stretch = stretch with { UntilMs = next.UntilMs };
        }

        return stretch;
    }

    /// <summary>It has no end if an event repeats for ever.</summary>
    public IEnumerable<Stretch> From(long timeMs)
    {
        while (timeMs < IsoTime.Never)
        {
            var stretch = At(timeMs);
            yield return stretch;
            timeMs = stretch.UntilMs;
        }
    }

    private Stretch UntilNextChange(long timeMs)
    {
        var winners = new Dictionary<Signal, Winner>();
        var untilMs = IsoTime.Never;
        foreach (var (rank, each) in Events.Index().Where(each => timeMs < each.Item.EndMs && each.Item.AsksAnything))
        {
            untilMs = Math.Min(untilMs, each.NextStartMs(timeMs));
            foreach (var (signal, value, endMs) in each.ValuesAt(timeMs))
            {
                untilMs = Math.Min(untilMs, endMs);
                if (signal != Signal.Level || levels.ContainsKey((int)value))
                {
                    winners.TryAdd(signal, new Winner(value, each.Id, rank));
                }
            }
        }

        var level = winners.GetValueOrDefault(Signal.Level);
        var ofLevel = level is null ? Goal.None : levels[(int)level.Value];
        var setpoint = winners.GetValueOrDefault(Signal.Setpoint);
        var target = ofLevel.TargetKw is { } levelKw && !(setpoint?.Rank <= level!.Rank) ? level with { Value = levelKw } : setpoint;
        var import = winners.GetValueOrDefault(Signal.ImportLimit) ?? winners.GetValueOrDefault(Signal.ImportSubscription);
        var export = winners.GetValueOrDefault(Signal.ExportLimit) ?? winners.GetValueOrDefault(Signal.ExportSubscription);
        var goal = new Goal(target?.Value, new[] { import?.Value, ofLevel.MaxKw }.Min(), 0 - export?.Value);
        var ids = new[] { target, import, export, level }.OfType<Winner>().Select(winner => winner.EventId).Distinct();
        return new Stretch(timeMs, untilMs, goal, [.. ids], (int?)level?.Value);
    }

    private sealed record Winner(double Value, string EventId, int Rank);
}
