namespace NNNMesh.OpenAdr.Reports;

/// <summary>The fleet at one moment.</summary>
/// <param name="IsMeasured">Some meter stands behind the power.</param>
internal readonly record struct FleetSample(double PowerKw, double RoomUpKw, double RoomDownKw, bool IsMeasured, int Level);

/// <summary>What the fleet did in one interval of one event, as far as it was watched. These names are stored data.</summary>
internal sealed record Tally(string EventId, long StartMs)
{
    private const double HourMs = 3_600_000;

    public long WatchedMs { get; init; }

    public double MeanKw { get; init; }

    public double? PeakKw { get; init; }

    public double MeanRoomUpKw { get; init; }

    public double MeanRoomDownKw { get; init; }

    public bool HasUnmeasured { get; init; }

    /// <summary>The last that was followed.</summary>
    public int Level { get; init; }

    public Tally With(FleetSample sample, long forMs)
    {
        var share = (double)forMs / (WatchedMs + forMs);
        return this with
        {
            WatchedMs = WatchedMs + forMs,
            MeanKw = MeanKw + (share * (sample.PowerKw - MeanKw)),
            PeakKw = Math.Max(PeakKw ?? sample.PowerKw, sample.PowerKw),
            MeanRoomUpKw = MeanRoomUpKw + (share * (sample.RoomUpKw - MeanRoomUpKw)),
            MeanRoomDownKw = MeanRoomDownKw + (share * (sample.RoomDownKw - MeanRoomDownKw)),
            HasUnmeasured = HasUnmeasured || !sample.IsMeasured,
            Level = sample.Level,
        };
    }

    /// <summary>The part of the interval that was not watched is taken to be like the rest.</summary>
    public double ValueOf(ReportRequest request, long lengthMs) => request.Measure switch
    {
        Measure.Power => request.Reading == "PEAK" ? PeakKw ?? MeanKw : MeanKw,
        Measure.Energy => MeanKw * lengthMs / HourMs,
        Measure.RoomUp => MeanRoomUpKw,
        Measure.RoomDown => MeanRoomDownKw,
        _ => Level,
    };
}
