using NNNMesh.Cli.Shell;

namespace NNNMesh.Benchmarks.Harness;

/// <summary>Collects what one benchmark measures and checks.</summary>
internal sealed class BenchmarkReport(IBenchmark benchmark, string outFolder)
{
    public IBenchmark Benchmark => benchmark;

    /// <summary>Where a benchmark may leave files of its own, such as a plot.</summary>
    public string OutFolder => outFolder;

    public List<Figure> Figures { get; } = [];

    public List<string> Notes { get; } = [];

    public List<string> Faults { get; } = [];

    /// <summary>How many times faster we are: the peer's time over ours.</summary>
    public void Faster(string what, double oursSeconds, string peer, double peerSeconds, Target? target = null) => Figures.Add(
        new Figure(benchmark.Name, what, oursSeconds, Figure.Seconds, peerSeconds / oursSeconds, Figure.TimesFaster, target) { Peer = peer, PeerValue = peerSeconds });

    /// <summary>Our value over the peer's. Times take the unit "s".</summary>
    public void Ratio(string what, double ours, string peer, double peerValue, string unit, Target? target = null) =>
        Figures.Add(new Figure(benchmark.Name, what, ours, unit, ours / peerValue, Figure.Times, target) { Peer = peer, PeerValue = peerValue });

    /// <summary>A figure that stands alone, such as bytes a device.</summary>
    public void Value(string what, double value, string unit, Target? target = null) => Figures.Add(new Figure(benchmark.Name, what, value, unit, value, unit, target));

    /// <summary>A line under the table: a caveat, or why a part was skipped.</summary>
    public void Note(string text) => Notes.Add(text);

    /// <summary>Speed counts only with the right answer. A check that fails makes the whole run fail.</summary>
    public void Check(bool holds, string fault)
    {
        if (!holds)
        {
            Faults.Add(fault);
        }
    }

    public void Print()
    {
        if (Figures.Count > 0)
        {
            Terminal.PrintTable([Figure.Headings, .. Figures.Select(figure => figure.Cells)]);
        }

        Notes.ForEach(note => Terminal.Print(note));
        Faults.ForEach(Terminal.Error);
        Terminal.Print();
    }
}
