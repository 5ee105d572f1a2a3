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
        for (var i = 0; i < choice.Length; i++)
        {
            if (choice[i] != devices.Present[i])
            {
                costs.Add(devices.Cost[i]);
                CollectionsMarshal.GetValueRefOrAddDefault(kinds, KindOf(i), out _) ??= [];
            }
        }

        for (var i = 0; i < choice.Length && kinds.Count > 0; i++)
        {
            if (costs.Contains(devices.Cost[i]) && kinds.TryGetValue(KindOf(i), out var equals))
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

        equals.Sort((one, other) => (devices.Turn[one], one).CompareTo((devices.Turn[other], other)));
        foreach (var (place, device) in equals.Index())
        {
            choice[device] = place < raisedCount ? raisedState : !raisedState;
        }
    }
}
