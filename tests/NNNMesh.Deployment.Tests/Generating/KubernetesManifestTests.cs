using k8s.Models;
using NNNMesh.Testing;

namespace NNNMesh.Deployment.Tests.Generating;

/// <summary>The checks that an API server and its admission rules would make, as far as they can be made without one.</summary>
public sealed class KubernetesManifestTests
{
    [Theory]
    [InlineData("")]
    [InlineData("cert-manager")]
    [InlineData("telemetry")]
    [InlineData("mqtt, cert-manager, telemetry")]
    public async Task Every_pod_is_hardened_probed_limited_and_wired_to_things_that_exist(string components)
    {
        var manifests = await RenderAsync(components);

        Assert.Equal(components.Contains("telemetry", StringComparison.Ordinal) ? 4 : 3, manifests.PodTemplates.Count());
        Assert.All(manifests.PodTemplates, template => AssertHardened(template.Spec));
        Assert.All(manifests.All<V1Deployment>(), set => AssertWired(manifests, set.Spec.Selector, set.Spec.Template, []));
        Assert.All(manifests.All<V1StatefulSet>(), set => AssertWired(manifests, set.Spec.Selector, set.Spec.Template, set.Spec.VolumeClaimTemplates));
        Assert.All(manifests.All<V1Service>(), service =>
        {
            var pod = Assert.Single(manifests.PodTemplates, template => RenderedManifests.Selects(service.Spec.Selector, template.Metadata.Labels));
            Assert.Empty(service.Spec.Ports.Select(port => port.Port).Except(pod.Spec.Containers[0].Ports.Select(port => port.ContainerPort)));
        });

        var agents = manifests.Named<V1StatefulSet>("agent").Spec;
        Assert.Equal((8, "None"), (agents.Replicas, manifests.Named<V1Service>(agents.ServiceName).Spec.ClusterIP));
        Assert.True(RenderedManifests.Selects(manifests.Named<V1PodDisruptionBudget>("agents").Spec.Selector.MatchLabels, agents.Template.Metadata.Labels));
    }

    [Theory]
    [InlineData("", "agent>agent:7403 agent>dispatcher:7400 dispatcher>solver:7402")]
    [InlineData("telemetry", "agent>agent:7403 agent>dispatcher:7400 agent>jaeger:4317 dispatcher>jaeger:4317 dispatcher>solver:7402 solver>jaeger:4317")]
    public async Task The_network_policies_open_only_the_links_that_the_mesh_uses(string components, string expected)
    {
        var manifests = await RenderAsync(components);
        var policies = manifests.All<V1NetworkPolicy>().Select(policy => policy.Spec).ToList();

        var open = from source in manifests.PodTemplates
                   from target in manifests.PodTemplates
                   from port in target.Spec.Containers[0].Ports.Select(port => port.ContainerPort)
                   where Of(source).SelectMany(policy => policy.Egress ?? []).Any(rule => Admits(rule.To, rule.Ports, target, port))
                   where Of(target).SelectMany(policy => policy.Ingress ?? []).Any(rule => Admits(rule.FromProperty, rule.Ports, source, port))
                   select $"{source.Metadata.Labels["app.kubernetes.io/name"]}>{target.Metadata.Labels["app.kubernetes.io/name"]}:{port}";

        Assert.Contains(policies, policy => policy is { PodSelector.MatchLabels: null, Ingress: null, Egress: null, PolicyTypes: ["Ingress", "Egress"] });
        Assert.Equal(expected.Split(' '), open.Order(StringComparer.Ordinal));

        IEnumerable<V1NetworkPolicySpec> Of(V1PodTemplateSpec pod) => policies.Where(policy => RenderedManifests.Selects(policy.PodSelector.MatchLabels, pod.Metadata.Labels));
    }

    [Fact]
    public async Task With_cert_manager_every_secret_is_issued_and_each_agent_has_a_key_of_its_own()
    {
        var manifests = await RenderAsync("cert-manager");

        var volumes = manifests.PodTemplates.SelectMany(template => template.Spec.Volumes).ToList();
        var secrets = volumes.FindAll(volume => volume.Secret is not null);
        Assert.NotEmpty(secrets);
        Assert.All(
            secrets,
            volume => Assert.Single(manifests.CustomResources, resource => resource.Contains($"secretName: {volume.Secret.SecretName}", StringComparison.Ordinal)));
        Assert.Equal("agent:${POD_NAME}", Assert.Single(volumes, volume => volume.Csi is not null).Csi.VolumeAttributes["csi.cert-manager.io/common-name"]);
    }

    [Fact]
    public void The_strict_check_catches_a_misspelt_field() =>
        Assert.Contains("clusterIp", Assert.ThrowsAny<Exception>(() => new RenderedManifests().Add("apiVersion: v1\nkind: Service\nspec:\n  clusterIp: None\n")).ToString());

    private static async Task<RenderedManifests> RenderAsync(string components)
    {
        using var overlay = new ScratchFolder();
        var committed = Path.GetRelativePath(overlay.Root, Path.Combine(Repository.Root, "k8s"));
        var paths = components.Split(", ", StringSplitOptions.RemoveEmptyEntries).Select(name => $"{committed}/components/{name}");
        overlay.Write("kustomization.yaml", $"namespace: nnnmesh\nresources: [{committed}]\ncomponents: [{string.Join(", ", paths)}]\n");
        return await RenderedManifests.OfAsync(overlay.Root);
    }

    private static bool Admits(IList<V1NetworkPolicyPeer>? peers, IList<V1NetworkPolicyPort>? ports, V1PodTemplateSpec pod, int port) =>
        (peers?.Any(peer => peer.NamespaceSelector is null && RenderedManifests.Selects(peer.PodSelector.MatchLabels, pod.Metadata.Labels)) ?? true)
        && (ports?.Any(open => open.Port.Value == $"{port}") ?? true);

    private static void AssertHardened(V1PodSpec pod)
    {
        var container = Assert.Single(pod.Containers);
        Assert.True(pod is { AutomountServiceAccountToken: false, EnableServiceLinks: false, SecurityContext: { RunAsNonRoot: true, SeccompProfile.Type: "RuntimeDefault" } });
        Assert.True(container.SecurityContext is { AllowPrivilegeEscalation: false, ReadOnlyRootFilesystem: true, Capabilities.Drop: ["ALL"] });
        Assert.Equal(["cpu", "memory"], container.Resources.Limits.Keys.Order());
        Assert.Equal(["cpu", "memory"], container.Resources.Requests.Keys.Order());
        Assert.All(
            [container.LivenessProbe, container.ReadinessProbe],
            probe => Assert.Contains((probe.HttpGet?.Port ?? probe.TcpSocket.Port).Value, container.Ports.Select(port => port.Name)));
    }

    private static void AssertWired(RenderedManifests manifests, V1LabelSelector selector, V1PodTemplateSpec template, IList<V1PersistentVolumeClaim> claims)
    {
        var volumes = template.Spec.Volumes ?? [];
        Assert.True(RenderedManifests.Selects(selector.MatchLabels, template.Metadata.Labels));
        Assert.Equal(
            volumes.Select(volume => volume.Name).Concat(claims.Select(claim => claim.Metadata.Name)).Order(),
            (template.Spec.Containers[0].VolumeMounts ?? []).Select(mount => mount.Name).Distinct().Order());
        Assert.All(volumes.Where(volume => volume.ConfigMap is not null), volume => manifests.Named<V1ConfigMap>(volume.ConfigMap.Name));
    }
}
