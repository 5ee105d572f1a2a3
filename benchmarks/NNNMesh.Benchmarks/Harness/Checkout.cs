namespace NNNMesh.Benchmarks.Harness;

/// <summary>The checkout that the benchmarks run in.</summary>
internal static class Checkout
{
    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    /// <summary>A file of the reference data beside the checkout, or null when it is absent.</summary>
    public static string? SharedFile(string relativePath) =>
        Path.GetFullPath(Path.Combine(Root, "..", "shared", relativePath)) is var path && Path.Exists(path) ? path : null;

    private static string FindRoot(DirectoryInfo? folder) =>
        folder is null ? throw new IOException("The benchmarks must run inside the checkout.")
        : File.Exists(Path.Combine(folder.FullName, "NNNMesh.sln")) ? folder.FullName
        : FindRoot(folder.Parent);
}
