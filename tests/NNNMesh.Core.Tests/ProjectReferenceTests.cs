using System.Xml.Linq;
using NNNMesh.Testing;

namespace NNNMesh.Core.Tests;

public sealed class ProjectReferenceTests
{
    [Theory]
    [InlineData("src", "Core", "")]
    [InlineData("src", "Simulation", "Core")]
    [InlineData("src", "Solvers", "Core")]
    [InlineData("src", "Files", "Core")]
    [InlineData("src", "Protos", "Core")]
    [InlineData("src", "Client", "Protos")]
    [InlineData("src", "Hosting", "Core Protos Client")]
    [InlineData("services", "Agent", "Core Protos Hosting Files")]
    [InlineData("services", "Dispatcher", "Core Protos Hosting Files")]
    [InlineData("services", "Solver", "Core Protos Hosting Solvers")]
    public void A_project_references_only_the_layers_below_it(string folder, string project, string allowed)
    {
        var file = XDocument.Load(Path.Combine(Repository.Root, folder, $"NNNMesh.{project}", $"NNNMesh.{project}.csproj"));

        var referenced = file.Descendants("ProjectReference").Select(reference => reference.Attribute("Include")!.Value.Split('.')[^2]);

        Assert.Empty(referenced.Except(allowed.Split(' ')));
    }
}
