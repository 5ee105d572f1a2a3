namespace NNNMesh.Core.Exact;

/// <summary>Some identical devices leaving their base state together. Flips sort by their cost per kW, then by size.</summary>
/// <param name="SizeKw">The change in power, of either sign.</param>
/// <param name="Cost">The reduced cost, never negative.</param>
/// <param name="Rate">The cost per kW.</param>
/// <param name="First">Where the devices start in their list.</param>
/// <param name="Count">The number of devices.</param>
internal readonly record struct Flip(double SizeKw, double Cost, double Rate, int First, int Count) : IComparable<Flip>
{
    public int CompareTo(Flip other) =>
        Rate != other.Rate ? (Rate < other.Rate ? -1 : 1)
        : Math.Abs(SizeKw) != Math.Abs(other.SizeKw) ? (Math.Abs(SizeKw) < Math.Abs(other.SizeKw) ? -1 : 1)
        : SizeKw != other.SizeKw ? (SizeKw < other.SizeKw ? -1 : 1)
        : First - other.First;
}
