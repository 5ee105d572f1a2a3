namespace NNNMesh.Core.Problems;

/// <summary>A sum that carries its rounding error. A plain sum of a million figures loses digits that the certificate needs.</summary>
internal struct CompensatedSum
{
    private double sum;
    private double error;

    public readonly double Value => sum + error;

    public void Add(double value)
    {
        var next = sum + value;
        var added = next - sum;
        error += (sum - (next - added)) + (value - added);
        sum = next;
    }
}
