using NNNMesh.Core.Circuits;
using NNNMesh.Core.Exact;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Problems;

namespace NNNMesh.Benchmarks.Exact;

/// <summary>
/// Free devices of positive power under upper limits, with all powers in whole steps. Only the circuits that can bind are
/// kept, by their numbers in the tree.
/// </summary>
internal sealed class SteppedFleet
{
    private const int None = CircuitTree.None;

    public SteppedFleet(IReadOnlyList<Device> devices, CircuitTree tree, double targetKw, double gamma)
    {
        Devices = devices;
        TargetKw = targetKw;
        Gamma = gamma;
        StepKw = devices.Aggregate(PowerLattice.Empty, (step, device) => PowerLattice.Add(step, device.PowerKw));
        ArgumentOutOfRangeException.ThrowIfZero(StepKw);
        Sizes = [.. devices.Select(device => (long)Math.Round(device.PowerKw / StepKw))];
        Rooms = [.. tree.Rooms(tree.Bases([])).Select(room => (long)Math.Floor((room.HighKw / StepKw) + 1e-6))];

        var numbers = tree.NumbersOf(devices);
        var canBind = CanBind(tree, numbers);
        Kept = [.. Enumerable.Range(0, tree.Count).Where(k => canBind[k])];
        Paths = Array.ConvertAll(numbers, PathFrom);
        Parents = [.. Enumerable.Range(0, tree.Count).Select(k => PathFrom(tree.ParentOf(k)).FirstOrDefault(None))];
        ByPrice = [.. Enumerable.Range(0, devices.Count).OrderBy(PriceOf)];

        int[] PathFrom(int number)
        {
            var path = new List<int>();
            for (var k = number; k != None; k = tree.ParentOf(k))
            {
                path.Add(k);
            }

            return [.. path.Where(k => canBind[k])];
        }
    }

    public IReadOnlyList<Device> Devices { get; }

    public double TargetKw { get; }

    public double Gamma { get; }

    public double StepKw { get; }

    public long[] Sizes { get; }

    /// <summary>The steps that each circuit's base loads leave for devices.</summary>
    public long[] Rooms { get; }

    /// <summary>The circuits that can bind, each before those below it.</summary>
    public int[] Kept { get; }

    /// <summary>The nearest kept circuit above each circuit.</summary>
    public int[] Parents { get; }

    /// <summary>The kept circuits above each device, the nearest first.</summary>
    public int[][] Paths { get; }

    /// <summary>The devices, the cheapest per kW first.</summary>
    public int[] ByPrice { get; }

    public double PriceOf(int device) => Devices[device].Cost / Devices[device].PowerKw;

    public double Penalty(long totalSteps) => Problem.Penalty(Gamma, (totalSteps * StepKw) - TargetKw);

    private bool[] CanBind(CircuitTree tree, int[] numbers)
    {
        var wanted = new long[tree.Count];
        foreach (var (device, number) in numbers.Index().Where(each => each.Item != None))
        {
            wanted[number] += Sizes[device];
        }

        for (var k = tree.Count - 1; k >= 0; k--)
        {
            if (tree.ParentOf(k) != None)
            {
                wanted[tree.ParentOf(k)] += Math.Min(wanted[k], Rooms[k]);
            }
        }

        return [.. wanted.Select((steps, k) => steps > Rooms[k])];
    }
}
