using System.Text;
using DotNet.Testcontainers.Builders;
using DotNet.Testcontainers.Configurations;
using DotNet.Testcontainers.Containers;
using k8s.Models;
using NNNMesh.Client.Transport;
using NNNMesh.Hosting.Settings;
using NNNMesh.Testing;

namespace NNNMesh.Deployment.Tests.Containers;

/// <summary>Does a kubelet's work on the rendered manifests: each pod becomes a container with its own arguments, variables, mounts and names.</summary>
[Collection<Images>]
public sealed class KubernetesTests : IDisposable
{
    private const int AgentCount = 5;
    private const string Subnet = "172.30.75";

    private readonly ScratchFolder folder = new();
    private RenderedManifests manifests = null!;

    [Fact]
    public async Task Containers_started_from_the_manifests_pass_their_probes_and_dispatch()
    {
        await Images.RequireAsync();
        var fleet = Path.Combine(Repository.Root, "docker", "fleet.csv");
        (await ToolRun.Of("deploy", "k8s", fleet, "--hosts", $"{AgentCount}", "--out", folder.Root)).Succeeded();
        (await ToolRun.Of("certs", "--hosts", $"{AgentCount}", "--out", folder.PathOf("secrets/certs"))).Succeeded();
        manifests = await RenderedManifests.OfAsync(folder.Root, folder.PathOf("secrets"));

        await using var network = ContainerMesh.NewNetwork()
            .WithCreateParameterModifier(parameters => parameters.IPAM = new() { Config = [new() { Subnet = $"{Subnet}.0/24" }] })
            .Build();
        await network.CreateAsync(Wait.Token);
        var containers = new Dictionary<string, IContainer>();
        try
        {
            foreach (var (name, template) in Pods())
            {
                var address = $"{Subnet}.{containers.Count + 10}";
                var builder = ContainerMesh.Hardened(template.Spec.Containers[0].Image, network).WithCreateParameterModifier(parameters =>
                    parameters.NetworkingConfig!.EndpointsConfig![network.Name].IPAMConfig = new() { IPv4Address = address });
                containers[name] = (await ConfigureAsync(builder, name, address, template)).Build();
                await containers[name].StartAsync(Wait.Token);
            }

            await Task.WhenAll(Pods().Select(pod => ProbeAsync(containers[pod.Name], pod.Template.Spec.Containers[0])));
            var (server, certs) = ($"https://127.0.0.1:{containers["dispatcher-0"].GetMappedPublicPort(Ports.Dispatcher)}", folder.PathOf("secrets/certs/operator"));
            using var mesh = new MeshOperator(new ChannelFactory(Credentials.Load(certs)).Create(new Uri(server), Role.Dispatcher));
            await mesh.WaitForAgentsAsync(AgentCount);
            var answer = await mesh.DispatchOnWholeFleetAsync(20, DemoFleet.Devices);

            var central = (await ToolRun.Of("solve", fleet, "--target", "20", "--gamma", $"{MeshOperator.Gamma}", "--json", "--server", server, "--certs", certs)).Json;
            Answer.AssertClose(answer.Record.Outcome.Cost, central.GetProperty("cost").GetDouble());
            Assert.Equal(AgentCount, answer.Record.Effort.Hosts);
            await Wait.UntilAsync(async () => (await mesh.Client.GetStatusAsync(new())).Status is { LinkCount: 10, CarriedLinkCount: 0 }, "all links are direct");

            var code = (await ToolRun.Of("console", "--json", "--server", server, "--certs", certs)).Json.GetProperty("code").GetString()!;
            await ConsoleCheck.AssertSignsInAsync(containers["dispatcher-0"].GetMappedPublicPort(7401), Credentials.Load(certs), code);
        }
        finally
        {
            await Task.WhenAll(containers.Values.Select(container => container.DisposeAsync().AsTask()));
        }
    }

    public void Dispose() => folder.Dispose();

    private static async Task ProbeAsync(IContainer running, V1Container container)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        foreach (var probe in (V1HTTPGetAction[])[container.StartupProbe.HttpGet, container.ReadinessProbe.HttpGet, container.LivenessProbe.HttpGet])
        {
            var address = $"http://127.0.0.1:{running.GetMappedPublicPort(container.Ports.Single(port => port.Name == probe.Port.Value).ContainerPort)}{probe.Path}";
            await Wait.UntilAsync(async () => await Record.ExceptionAsync(() => http.GetStringAsync(address)) is null, $"{container.Image} passes {probe.Path}");
        }
    }

    private IEnumerable<(string Name, V1PodTemplateSpec Template)> Pods() =>
        manifests.All<V1StatefulSet>().SelectMany(set => Enumerable.Range(0, set.Spec.Replicas ?? 1).Select(index => ($"{set.Metadata.Name}-{index}", set.Spec.Template)))
            .Concat(manifests.All<V1Deployment>().Select(set => ($"{set.Metadata.Name}-x7k2q", set.Spec.Template)));

    private async Task<ContainerBuilder> ConfigureAsync(ContainerBuilder builder, string pod, string address, V1PodTemplateSpec template)
    {
        var (container, user) = (template.Spec.Containers[0], template.Spec.SecurityContext);
        var environment = container.Env.ToDictionary(variable => variable.Name, variable => variable.ValueFrom?.FieldRef.FieldPath switch
        {
            "metadata.name" => pod,
            "status.podIP" => address,
            _ => variable.Value,
        });
        foreach (var (name, value) in (container.EnvFrom ?? []).SelectMany(source => manifests.Named<V1ConfigMap>(source.ConfigMapRef.Name).Data))
        {
            environment.TryAdd(name, value);
        }

        var dnsNames = manifests.All<V1Service>().Where(service => RenderedManifests.Selects(service.Spec.Selector, template.Metadata.Labels))
            .Select(service => service.Spec.ClusterIP == "None" ? $"{pod}.{service.Metadata.Name}" : service.Metadata.Name);
        builder = builder
            .WithEnvironment(environment)
            .WithCommand([.. container.Args.Select(argument => RenderedManifests.Expand(argument, environment))])
            .WithNetworkAliases(dnsNames)
            .WithCreateParameterModifier(parameters =>
            {
                parameters.User = $"{user.RunAsUser}:{user.RunAsGroup}";
                parameters.HostConfig!.Memory = container.Resources.Limits["memory"].ToInt64();
                parameters.HostConfig.Mounts = [.. parameters.HostConfig.Mounts!.Where(mount => mount.Type != "tmpfs")];
            });
        builder = container.Ports.Aggregate(builder, (ports, port) => ports.WithPortBinding(port.ContainerPort, assignRandomHostPort: true));

        foreach (var mount in container.VolumeMounts)
        {
            var volume = await FillVolumeAsync($"volumes/{pod}/{mount.Name}", template.Spec.Volumes.SingleOrDefault(volume => volume.Name == mount.Name), user.FsGroup);
            var source = Path.Combine(volume, mount.SubPath ?? RenderedManifests.Expand(mount.SubPathExpr ?? "", environment));
            builder = builder.WithBindMount(source, mount.MountPath, mount.ReadOnlyProperty == true ? AccessMode.ReadOnly : AccessMode.ReadWrite);
        }

        return builder;
    }

    // A claim or an emptyDir is an empty folder. As on a node, root owns everything, and the pod gets in by its fsGroup.
    private async Task<string> FillVolumeAsync(string path, V1Volume? volume, long? group)
    {
        var folder = Directory.CreateDirectory(this.folder.PathOf(path)).FullName;
        var files = volume?.Secret is { } secret ? manifests.Named<V1Secret>(secret.SecretName).Data
            : volume?.ConfigMap is { } map ? manifests.Named<V1ConfigMap>(map.Name).Data.ToDictionary(file => file.Key, file => Encoding.UTF8.GetBytes(file.Value))
            : new Dictionary<string, byte[]>();
        foreach (var (name, content) in files)
        {
            await File.WriteAllBytesAsync(Path.Combine(folder, name), content, Wait.Token);
        }

        var mode = Convert.ToString(volume?.Secret?.DefaultMode ?? 0b110_100_100, 8);
        await Programs.RunAsync("sh", "-ec", $"chgrp -R {group} \"$0\"; chmod 770 \"$0\"; find \"$0\" -type f -exec chmod {mode} {{}} +", folder);
        return folder;
    }
}
