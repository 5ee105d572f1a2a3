using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Runtime.CompilerServices;

namespace NNNMesh.Services.Tests.Packaging;

public sealed class InternalsTests
{
    private static readonly string[] Product =
    [
        "NNNMesh.Core", "NNNMesh.Simulation", "NNNMesh.Solvers", "NNNMesh.Files", "NNNMesh.Protos", "NNNMesh.Client",
        "NNNMesh.Hosting", "NNNMesh.Agent", "NNNMesh.Dispatcher", "NNNMesh.Solver", "NNNMesh.OpenAdr", "nnnmesh",
    ];

    public static TheoryData<string> Assemblies => [.. Product];

    [Theory]
    [MemberData(nameof(Assemblies))]
    public void An_assembly_shares_its_internals_with_exactly_those_of_the_product_that_use_them(string name)
    {
        var assembly = Assembly.Load(name);

        var friends = assembly.GetCustomAttributes<InternalsVisibleToAttribute>().Select(grant => grant.AssemblyName).Intersect(Product);

        Assert.Equal(Product.Where(user => UsesInternalsOf(user, assembly)).Order(), friends.Order());
    }

    private static bool UsesInternalsOf(string user, Assembly owner)
    {
        using var file = new PEReader(File.OpenRead(Assembly.Load(user).Location));
        var metadata = file.GetMetadataReader();
        return metadata.TypeReferences.Select(metadata.GetTypeReference).Any(type =>
            type.ResolutionScope.Kind == HandleKind.AssemblyReference
            && metadata.GetString(metadata.GetAssemblyReference((AssemblyReferenceHandle)type.ResolutionScope).Name) == owner.GetName().Name
            && owner.GetType($"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}") is { IsPublic: false });
    }
}
