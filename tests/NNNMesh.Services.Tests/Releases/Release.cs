using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Releases;

/// <summary>The earlier releases, as .ci/releases lists them and .ci/build-releases builds them.</summary>
internal static class Release
{
    public static string[] Commits { get; } =
    [
        .. File.ReadLines(Path.Combine(Repository.Root, ".ci", "releases"))
            .Select(line => line.Trim())
            .Where(line => line.Length > 0 && !line.StartsWith('#')),
    ];

    /// <summary>The folder of a release's programs. Skips the test when they are not built.</summary>
    public static string Programs(string commit)
    {
        var folder = Path.Combine(Repository.Root, "artifacts", "releases", commit);
        Assert.SkipUnless(
            Directory.Exists(folder),
            $"The release {commit} is not built. Run .ci/build-releases, which needs the git history.");
        return folder;
    }
}
