using NNNMesh.Files.Output;

namespace NNNMesh.Cli.Tracking;

/// <summary>A CSV file that grows through a run, and appears at its end.</summary>
internal sealed class CsvFile : IDisposable
{
    private readonly AtomicFile file;

    private CsvFile(string path, string[] header) => Rows = new CsvWriter((file = new AtomicFile(path)).Stream, header);

    public CsvWriter Rows { get; }

    public static CsvFile? Open(string? path, params string[] header) => path is null ? null : new CsvFile(path, header);

    public void Commit()
    {
        Rows.Dispose();
        file.Commit();
    }

    public void Dispose() => file.Dispose();
}
