namespace NNNMesh.Core.Tracking;

/// <summary>
/// PJM-style scores of how well a fleet followed a signal. Target and power each hold from one step to the next, are
/// sampled every ten seconds from the first step, and are measured from the base point.
/// </summary>
internal sealed class RegulationScore(double baseKw, double rangeKw)
{
    public const double PassMark = 0.75;
    public const double SampleSeconds = 10;

    private double? startSeconds;
    private double pastSamples;
    private double pastErrorKw;
    private double pastSignalKw;
    private double heldErrorKw;
    private double heldSignalKw;
    private bool heldIsSampled;

    /// <summary>1 − mean|response − signal| / mean|signal|, and at least 0. A signal that stays at the base is measured against the range.</summary>
    public double Precision => Against(SignalKw > 0 ? SignalKw : Samples * Math.Abs(rangeKw));

    /// <summary>1 − mean|response − signal| / (½·mean|signal| + ½·range), and at least 0.</summary>
    public double Score => Against((SignalKw + (Samples * Math.Abs(rangeKw))) / 2);

    private double Samples => pastSamples + (heldIsSampled ? 1 : 0);

    private double SignalKw => pastSignalKw + (heldIsSampled ? heldSignalKw : 0);

    private double ErrorKw => pastErrorKw + (heldIsSampled ? heldErrorKw : 0);

    /// <summary>Takes the next step. Times must not fall.</summary>
    public void Add(double timeSeconds, double targetKw, double powerKw)
    {
        startSeconds ??= timeSeconds;

        // Rounded, so that a hundred steps of 0.1 s land on the sample.
        var position = Math.Round((timeSeconds - startSeconds.Value) / SampleSeconds, 7);
        var samples = Math.Max(0, Math.Ceiling(position) - pastSamples);
        pastSamples += samples;
        pastErrorKw += samples * heldErrorKw;
        pastSignalKw += samples * heldSignalKw;
        (heldErrorKw, heldSignalKw, heldIsSampled) = (Math.Abs(powerKw - targetKw), Math.Abs(targetKw - baseKw), position == pastSamples);
    }

    private double Against(double yardstickKw) => ErrorKw == 0 ? 1 : Math.Max(0, 1 - (ErrorKw / yardstickKw));
}
