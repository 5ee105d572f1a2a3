using k8s;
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
    [InlineData("standby")]
    [InlineData("mqtt, standby, cert-manager, telemetry")]
    public async Task Every_pod_is_hardened_probed_limited_and_wired_to_things_that_exist(string components)
    {
        var manifests = await RenderAsync(components);

        Assert.Equal(components.Contains("telemetry", StringComparison.Ordinal) ? 4 : 3, manifests.PodTemplates.Count());
        Assert.All(manifests.PodTemplates, template => AssertHardened(template.Spec));
        Assert.All(manifests.All<V1Deployment>(), set => AssertWired(manifests, set.Spec.Selector, set.Spec.Template, []));
        Assert.All(manifests.All<V1StatefulSet>(), set => AssertWired(manifests, set.Spec.Selector, set.Spec.Template, set.Spec.VolumeClaimTemplates ?? []));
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

    [Theory]
    [InlineData]
    [InlineData("--database", "postgresql://ops@db.example.com/fleet")]
    public async Task Chargers_modbus_and_openadr_get_their_ports_secrets_and_settings(params string[] more)
    {
        const string Programme = "'peak' $(A): #1";
        using var folder = new ScratchFolder();
        var fleet = folder.Write("fleet.csv", DeployFieldTests.Fleet);
        string[] ven = ["--vtn", "https://vtn.example.com:8443/a", "--program", Programme];
        (await ToolRun.Of(["deploy", "k8s", fleet, "--out", folder.PathOf("out"), .. ven, .. more])).Succeeded();

        var manifests = await RenderedManifests.OfAsync(folder.PathOf("out"));

        Assert.Equal($"{manifests.Documents.Count}", (await ValidateAsync(manifests.Documents)).Succeeded().Output.Trim());
        Assert.All(manifests.PodTemplates, template => AssertHardened(template.Spec));
        Assert.All(
            manifests.All<V1StatefulSet>(),
            set => AssertWired(manifests, set.Spec.Selector, set.Spec.Template, set.Spec.VolumeClaimTemplates ?? []));
        var client = manifests.Named<V1StatefulSet>("openadr").Spec.Template.Spec.Containers[0];
        var settings = manifests.Named<V1ConfigMap>(client.EnvFrom[0].ConfigMapRef.Name).Data;
        Assert.Equal(Programme, settings["NNNMESH_PROGRAM"]);
        Assert.Equal(more.Length == 0 ? 1 : 2, settings["NNNMESH_SERVER"].Split(',').Length);
        Assert.Equal(["443", "8443"], EgressPorts("openadr"));
        Assert.Equal(["502", "5020"], EgressPorts("modbus"));
        Assert.Equal(["agent-0"], manifests.Named<V1Service>("chargers-of-agent-0").Spec.Selector.Values);

        IEnumerable<string> EgressPorts(string policy) =>
            manifests.Named<V1NetworkPolicy>(policy).Spec.Egress[^1].Ports.Select(port => port.Port.Value);
    }

    [Fact]
    public async Task A_fleet_too_large_for_one_ConfigMap_is_spread_over_several()
    {
        const int Count = 150_000;
        using var folder = new ScratchFolder();
        var fleet = folder.Write(
            "fleet.csv", $"id,power_kw,cost\n{string.Concat(Enumerable.Range(0, Count).Select(i => $"load-{i},2.5,0.3\n"))}");
        (await ToolRun.Of(["deploy", "k8s", fleet, "--out", folder.PathOf("out")])).Succeeded();

        var manifests = await RenderedManifests.OfAsync(folder.PathOf("out"));

        var volume = manifests.Named<V1StatefulSet>("agent").Spec.Template.Spec.Volumes.Single(volume => volume.Name == "fleet");
        var maps = volume.Projected.Sources.Select(source => manifests.Named<V1ConfigMap>(source.ConfigMap.Name).Data).ToList();
        Assert.Null(volume.ConfigMap);
        Assert.All(maps, files => Assert.InRange(files.Sum(file => file.Key.Length + file.Value.Length), 1, 1 << 20));
        Assert.Equal(Count, maps.SelectMany(files => files.Values).Sum(text => text.AsSpan().Count("load-")));
        Assert.Contains("--hosts", (await ToolRun.Of(["deploy", "k8s", fleet, "--hosts", "2", "--out", folder.PathOf("two")])).Error);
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

    [Theory]
    [InlineData("")]
    [InlineData("mqtt, standby, cert-manager, telemetry")]
    public async Task Every_manifest_fits_its_schema(string components)
    {
        var documents = (await RenderAsync(components)).Documents;

        Assert.Equal($"{documents.Count}", (await ValidateAsync(documents)).Succeeded().Output.Trim());
    }

    [Theory]
    [InlineData("algorithm: ECDSA", "algorithm: ECC", "Certificate dispatcher")]
    [InlineData("minReadySeconds: 10", "minReadySeconds: soon", "StatefulSet agent")]
    public async Task The_schemas_catch_a_wrong_value(string right, string wrong, string culprit)
    {
        var documents = (await RenderAsync("cert-manager")).Documents.Select(text => text.Replace(right, wrong, StringComparison.Ordinal));

        Assert.Contains(culprit, (await ValidateAsync(documents)).Output);
    }

    [Fact]
    public async Task With_a_database_two_dispatchers_take_its_password_from_a_secret_and_the_agents_know_both()
    {
        using var folder = new ScratchFolder();
        const string Database = "postgresql://ops@db.example.com:6432/fleet?sslmode=verify-full";
        string[] deploy = ["deploy", "k8s", Path.Combine(Repository.Root, "docker", "fleet.csv"), "--out", folder.Root, "--database"];
        var refused = await ToolRun.Of([.. deploy, Database.Replace("ops", "ops:s3cret", StringComparison.Ordinal)]);
        Assert.Equal((2, false), (refused.ExitCode, refused.Error.Contains("s3cret", StringComparison.Ordinal)));

        (await ToolRun.Of([.. deploy, Database])).Succeeded();

        var manifests = await RenderedManifests.OfAsync(folder.Root);
        var set = manifests.Named<V1StatefulSet>("dispatchers").Spec;
        var container = set.Template.Spec.Containers[0];
        var secret = set.Template.Spec.Volumes.Single(volume => volume.Secret?.SecretName == "database");
        Assert.Equal((2, "Parallel", "None"), (set.Replicas, set.PodManagementPolicy, manifests.Named<V1Service>(set.ServiceName).Spec.ClusterIP));
        Assert.Equal(Database, manifests.Named<V1ConfigMap>(container.EnvFrom[0].ConfigMapRef.Name).Data["NNNMESH_DATABASE"]);
        Assert.Contains($"--database-password-file={container.VolumeMounts.Single(mount => mount.Name == secret.Name).MountPath}/password", container.Args);
        Assert.Equal("6432", manifests.Named<V1NetworkPolicy>("database").Spec.Egress[0].Ports[0].Port.Value);
        Assert.Contains(
            $"--dispatcher=https://dispatchers-0.{set.ServiceName}:7400,https://dispatchers-1.{set.ServiceName}:7400",
            manifests.Named<V1StatefulSet>("agent").Spec.Template.Spec.Containers[0].Args);
    }

    /// <summary>An API server refuses a change to any of these fields.</summary>
    [Fact]
    public async Task Today_s_manifests_can_be_applied_over_those_of_each_release()
    {
        var today = await RenderAsync("");
        foreach (var commit in File.ReadLines(Path.Combine(Repository.Root, ".ci", "releases")).Where(line => line is [not '#', ..]))
        {
            var programs = Path.Combine(Repository.Root, "artifacts", "releases", commit);
            Assert.SkipUnless(Directory.Exists(programs), $"The release {commit} is not built. Run .ci/build-releases.");
            using var folder = new ScratchFolder();
            string[] deploy = ["deploy", "k8s", Path.Combine(Repository.Root, "docker", "fleet.csv"), "--out", folder.Root];
            (await ToolRun.Of(ServiceProcess.StartInfoIn(programs, "nnnmesh", deploy))).Succeeded();

            Assert.Equal(FixedFields(await RenderedManifests.OfAsync(folder.Root)), FixedFields(today));
        }

        static string[] FixedFields(RenderedManifests manifests) =>
        [
            .. manifests.All<V1StatefulSet>().Select(set => KubernetesJson.Serialize(
                new object[] { set.Metadata.Name, set.Spec.Selector, set.Spec.ServiceName, set.Spec.PodManagementPolicy, set.Spec.VolumeClaimTemplates })),
            .. manifests.All<V1Deployment>().Select(set => KubernetesJson.Serialize(new object[] { set.Metadata.Name, set.Spec.Selector })),
            .. manifests.All<V1Service>().Select(service => $"{service.Metadata.Name} {service.Spec.ClusterIP}"),
        ];
    }

    [Fact]
    public void The_strict_check_catches_a_misspelt_field() =>
        Assert.Contains("clusterIp", Assert.ThrowsAny<Exception>(() => new RenderedManifests().Add("apiVersion: v1\nkind: Service\nspec:\n  clusterIp: None\n")).ToString());

    private static Task<ToolRun> ValidateAsync(IEnumerable<string> documents)
    {
        var script = Path.Combine(Repository.Root, "tests", "schemas", "build", "validate.js");
        Assert.SkipUnless(File.Exists(script), "The schemas are not installed; .ci/run installs them.");
        return ToolRun.Of(Programs.StartInfo("node", script), string.Join("\n---\n", documents));
    }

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
