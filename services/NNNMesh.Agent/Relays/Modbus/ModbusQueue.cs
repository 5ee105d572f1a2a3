namespace NNNMesh.Agent.Relays.Modbus;

/// <param name="IsOn">Null for a reading.</param>
internal readonly record struct ModbusJob(ModbusPoint Point, bool? IsOn);

/// <summary>
/// What a gateway has yet to do: commands, then their read-backs, then polls, and last the polls of devices that fail.
/// It holds at most one command and one reading for each device. Any thread may use it.
/// </summary>
/// <param name="commandLifeMs">A command that has waited for longer is dropped, since it would be a stray switch.</param>
internal sealed class ModbusQueue(long commandLifeMs)
{
    private readonly Lock gate = new();
    private readonly OrderedDictionary<ModbusPoint, (bool IsOn, long AtMs)> commands = [];
    private readonly List<ModbusPoint> readBacks = [];
    private readonly List<ModbusPoint> polls = [];
    private readonly HashSet<ModbusPoint> toRead = [];

    public bool HasCommands
    {
        get
        {
            lock (gate)
            {
                return commands.Count > 0;
            }
        }
    }

    public void Add(ModbusJob job, long nowMs)
    {
        lock (gate)
        {
            if (job.IsOn is { } isOn)
            {
                commands[job.Point] = (isOn, nowMs);
            }
            else if (toRead.Add(job.Point))
            {
                polls.Add(job.Point);
            }
        }
    }

    public ModbusJob? Take(long nowMs)
    {
        lock (gate)
        {
            return TakeCommand(nowMs) ?? TakeReading(readBacks) ?? TakeReading(polls);
        }
    }

    /// <summary>Takes out the readings of a unit that has just been found silent, which would each wait in vain.</summary>
    public List<ModbusPoint> TakeReadingsOf(byte unit)
    {
        lock (gate)
        {
            var taken = toRead.Where(point => point.Address.Unit == unit).ToList();
            toRead.ExceptWith(taken);
            readBacks.RemoveAll(point => point.Address.Unit == unit);
            polls.RemoveAll(point => point.Address.Unit == unit);
            return taken;
        }
    }

    public void DropCommand(ModbusPoint point)
    {
        lock (gate)
        {
            commands.Remove(point);
        }
    }

    private ModbusJob? TakeCommand(long nowMs)
    {
        while (commands.Count > 0)
        {
            var (point, command) = commands.GetAt(0);
            commands.RemoveAt(0);
            if (nowMs - command.AtMs <= commandLifeMs)
            {
                if (toRead.Add(point) || polls.Remove(point))
                {
                    readBacks.Add(point);
                }

                return new ModbusJob(point, command.IsOn);
            }
        }

        return null;
    }

    private ModbusJob? TakeReading(List<ModbusPoint> points)
    {
        if (points.Count == 0)
        {
            return null;
        }

        var place = Math.Max(0, points.FindIndex(point => !point.IsFailing));
        var next = points[place];
        points.RemoveAt(place);
        toRead.Remove(next);
        return new ModbusJob(next, IsOn: null);
    }
}
