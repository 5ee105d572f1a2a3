using System.Runtime.InteropServices;

namespace NNNMesh.Core.Fast;

/// <summary>Makes equal devices of one agent take turns, whichever of them the search happened to choose.</summary>
internal static class Turns
{
    /// <summary>Changes which devices of each kind are on, but not how many. So the cost and every load stay as they are.</summary>
    /// <param name="placeOf">What else two devices must share to be equal, such as a circuit.</param>
    public static void Take(FreeDevices devices, Func<int, (int, double)> placeOf, Span<bool> choice)
    {
        var kinds = new Dictionary<(double, double, double, (int, double)), List<int>>();
        var costs = new HashSet<double>();
        var lowest = double.MaxValue;
        var highest = double.MinValue;
        for (var i = 0; i < choice.Length; i++)
        {
            if (choice[i] != devices.Present[i])
            {
                costs.Add(devices.Cost[i]);
                lowest = Math.Min(lowest, devices.Price[i]);
                highest = Math.Max(highest, devices.Price[i]);
                CollectionsMarshal.GetValueRefOrAddDefault(kinds, KindOf(i), out _) ??= [];
            }
        }

        // Equal devices have prices within one tie's width, and a warm step switches only a narrow band of prices.
        var middle = (lowest + highest) / 2;
        var reach = ((highest - lowest) / 2) + (2 * TieSplit.WidthAt(Math.Max(Math.Abs(lowest), Math.Abs(highest))));
        for (var i = 0; i < choice.Length && kinds.Count > 0; i++)
        {
            if (Math.Abs(devices.Price[i] - middle) <= reach && costs.Contains(devices.Cost[i]) && kinds.TryGetValue(KindOf(i), out var equals))
            {
                equals.Add(i);
            }
        }

        foreach (var equals in kinds.Values)
        {
            Deal(devices, equals, choice);
        }

        (double, double, double, (int, double)) KindOf(int i) => (devices.PowerKw[i], devices.Cost[i], devices.RemainderOf(i), placeOf(i));
    }

    private static void Deal(FreeDevices devices, List<int> equals, Span<bool> choice)
    {
        var raisedState = devices.PowerKw[equals[0]] > 0;
        var raisedCount = 0;
        foreach (var device in equals)
        {
            raisedCount += choice[device] == raisedState ? 1 : 0;
        }

        if (raisedCount == 0 || raisedCount == equals.Count)
        {
            return;
        }

        equals.Sort((one, other) => devices.Turn[one].CompareTo(devices.Turn[other]) is not 0 and var order ? order : one - other);
        foreach (var (place, device) in equals.Index())
        {
            choice[device] = place < raisedCount ? raisedState : !raisedState;
        }
    }
}
