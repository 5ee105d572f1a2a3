using System.Text.RegularExpressions;
using k8s;
using k8s.Models;

namespace NNNMesh.Deployment.Tests;

/// <summary>What <c>kubectl kustomize</c> makes of some folders, read strictly into the Kubernetes client's own models.</summary>
internal sealed partial class RenderedManifests
{
    private readonly List<object> objects = [];

    /// <summary>cert-manager's own kinds, for which the client has no model.</summary>
    public List<string> CustomResources { get; } = [];

    /// <summary>Each as it was rendered.</summary>
    public List<string> Documents { get; } = [];

    public IEnumerable<V1PodTemplateSpec> PodTemplates =>
        All<V1StatefulSet>().Select(set => set.Spec.Template).Concat(All<V1Deployment>().Select(deployment => deployment.Spec.Template));

    public static async Task<RenderedManifests> OfAsync(params string[] folders)
    {
        var manifests = new RenderedManifests();
        foreach (var folder in folders)
        {
            manifests.Add(await Programs.RunAsync("kubectl", "kustomize", folder));
        }

        return manifests;
    }

    public static bool Selects(IDictionary<string, string>? selector, IDictionary<string, string> labels) => selector?.All(labels.Contains) ?? true;

    /// <summary>Throws on an unknown kind, an unknown or repeated field, or a value of the wrong type.</summary>
    public void Add(string yaml)
    {
        foreach (var document in yaml.Split("\n---\n"))
        {
            Documents.Add(document);
            if (document.StartsWith("apiVersion: cert-manager.io/v1\n", StringComparison.Ordinal))
            {
                CustomResources.Add(document);
            }
            else
            {
                objects.AddRange(KubernetesYaml.LoadAllFromString(document, strict: true));
            }
        }
    }

    public IEnumerable<T> All<T>() => objects.OfType<T>();

    public T Named<T>(string name)
        where T : IMetadata<V1ObjectMeta> => All<T>().Single(item => item.Metadata.Name == name);

    /// <summary>Fills in <c>$(NAME)</c> as the kubelet does.</summary>
    public static string Expand(string text, IReadOnlyDictionary<string, string> environment) => Reference().Replace(text, match => environment[match.Groups[1].Value]);

    [GeneratedRegex(@"\$\((\w+)\)")]
    private static partial Regex Reference();
}
