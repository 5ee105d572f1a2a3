using System.Runtime.CompilerServices;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Core.Fast;

/// <summary>
/// Moves equal prices a hair apart, so that a price can take part of a tie. Bounds use the true costs.
/// A device's turn is its place in a tie, from −1 to 1: the lower it is, the sooner the device gives its higher power.
/// </summary>
internal static class TieSplit
{
    private const double RelativeWidth = 1e-11;
    private const double WidthAtZero = 1e-100;

    /// <summary>A band holds about this many doubles for the devices that have run.</summary>
    private const double Places = 10_000;

    /// <summary>Keeps a turn clear of 0, which parts the devices that are raised from the others.</summary>
    private const double Edge = 1e-3;

    /// <summary>The width of the band over which devices of this price are spread.</summary>
    public static double WidthAt(double price) => (RelativeWidth * Math.Abs(price)) + WidthAtZero;

    /// <param name="isRaised">It already gives its higher power. Such devices go first, so a tie switches few.</param>
    public static double PriceOf(double price, ulong seed, bool isRaised) =>
        PriceOf(price, SeededRandom.ToUnit(seed) - (isRaised ? 1 : 0));

    public static double PriceOf(double price, double turn) => price + (WidthAt(price) * 0.5 * turn);

    /// <summary>
    /// Devices that need not switch go first. Then those that have never run are started, by their seeds, and then those that
    /// have run least.
    /// </summary>
    /// <param name="ranShare">How much of the time that counts it has run.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float TurnOf(double ranShare, ulong seed, bool isOn, bool raisesWhenOn)
    {
        var rank = ranShare > 0 ? 1 + Math.Sqrt(Math.Min(1, ranShare)) : SeededRandom.ToUnit(seed);
        var place = Edge + ((0.5 - Edge) * rank);
        return (float)((raisesWhenOn ? place : 1 - place) - (isOn == raisesWhenOn ? 1 : 0));
    }

    /// <summary>
    /// Devices that started together have run equally long, and a price must still be able to take part of them. So for the
    /// price a turn is blurred by its seed, the more the larger the fleet.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Blurred(float turn, ulong seed, int fleetDeviceCount)
    {
        var place = turn + (turn < 0 ? 1 : 0);

        // The seed's high bits may have given the place already.
        var unit = SeededRandom.ToUnit(seed << 32);
        return turn + (Math.Min(1, fleetDeviceCount / Places) * (unit - place));
    }
}
