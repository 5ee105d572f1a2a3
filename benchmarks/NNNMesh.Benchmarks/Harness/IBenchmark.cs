namespace NNNMesh.Benchmarks.Harness;

/// <summary>A set of figures, each measured beside its peer in one run. The harness finds every class that implements this.</summary>
internal interface IBenchmark
{
    /// <summary>What selects it on the command line, such as exact-cpsat.</summary>
    string Name { get; }

    /// <summary>One sentence on what is measured, and how.</summary>
    string Summary { get; }

    Task RunAsync(BenchmarkReport report, CancellationToken cancellation);
}
