using System.Text.RegularExpressions;
using NNNMesh.Testing;

namespace NNNMesh.Core.Tests;

public sealed partial class LayerTests
{
    /// <summary>The other folders count too, or the numerics could reach the mesh through one of them.</summary>
    [Theory]
    [InlineData("Exact")]
    [InlineData("Circuits")]
    [InlineData("Needs")]
    [InlineData("Holds")]
    [InlineData("Fast")]
    [InlineData("Paper")]
    [InlineData("Problems")]
    [InlineData("Steps")]
    [InlineData("Methods")]
    [InlineData("Fleets")]
    [InlineData("Input")]
    [InlineData("Randomness")]
    public void The_numerics_do_not_know_the_mesh(string folder)
    {
        var path = Path.Combine(Repository.Root, "src", "NNNMesh.Core", folder);
        var files = Directory.GetFiles(path, "*.cs", SearchOption.AllDirectories);

        Assert.NotEmpty(files);
        Assert.All(files, file => Assert.DoesNotMatch(MeshNamespace(), File.ReadAllText(file)));
    }

    /// <summary>Matches an import, and a name that is qualified in place.</summary>
    [GeneratedRegex(@"\bCore\.Mesh\b|\bMesh\.[A-Z]")]
    private static partial Regex MeshNamespace();
}
