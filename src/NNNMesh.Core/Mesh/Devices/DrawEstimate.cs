namespace NNNMesh.Core.Mesh.Devices;

/// <summary>
/// What a load draws when it runs. The figure stands still while the mean of the readings stays in a band around it,
/// and the band widens with their noise, so noise never changes a dispatch. A real step takes two readings.
/// </summary>
internal sealed class DrawEstimate(double firstKw)
{
    private const int Window = 16;
    private const double LeastBand = 0.05;
    private const double BandInNoises = 3;

    /// <summary>A larger jump counts as only this much noise, so that a step does not hide itself.</summary>
    private const double MostNoise = 0.15;

    /// <summary>
    /// The figure is set once more at this reading. A dispatch prefers the loads whose first reading was too high.
    /// </summary>
    private const int RefiningReading = 8;

    private double meanKw = firstKw;
    private double lastKw = firstKw;
    private double noiseKw;
    private int meanCount = 1;
    private int noiseCount;
    private int lastJump;

    public double Kw { get; private set; } = firstKw;

    /// <summary>Whether the two differ so much that one of them is likely a mistake.</summary>
    public static bool DiffersWidely(double drawKw, double listedKw) => Math.Abs(drawKw - listedKw) > 0.25 * Math.Abs(listedKw);

    public void Add(double readingKw)
    {
        var bandKw = Math.Max(LeastBand * Kw, BandInNoises * noiseKw);
        var jump = Math.Abs(readingKw - meanKw) > 2 * bandKw ? Math.Sign(readingKw - meanKw) : 0;
        if (jump == 0)
        {
            meanCount = Math.Min(Window, meanCount + 1);
            meanKw += (readingKw - meanKw) / meanCount;
        }
        else if (jump == lastJump)
        {
            meanCount = 1;
            meanKw = readingKw;
        }

        lastJump = jump;

        // The noise has counted neither the first reading nor this one.
        var refines = noiseCount + 2 == RefiningReading;
        Kw = refines || Math.Abs(meanKw - Kw) > bandKw ? meanKw : Kw;
        AddNoise(readingKw);
    }

    private void AddNoise(double readingKw)
    {
        noiseCount = Math.Min(2 * Window, noiseCount + 1);
        var differenceKw = Math.Min(Math.Abs(readingKw - lastKw), MostNoise * Kw);

        // The first differences say little, so they are weighed as if a few quiet ones had come before.
        noiseKw += (differenceKw - noiseKw) / Math.Max(4, noiseCount);
        lastKw = readingKw;
    }
}
