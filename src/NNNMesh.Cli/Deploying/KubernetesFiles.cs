using NNNMesh.Client.Transport;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.Cli.Deploying;

/// <summary>The Kubernetes deployment: the fixed manifests of k8s/, and the two kustomizations that depend on the fleet.</summary>
internal static class KubernetesFiles
{
    private const string ResourcePrefix = "k8s/";

    private const string ChargerServices = "chargers.yaml";
    private const int HttpsPort = 443;

    private static readonly string[] CertificateFiles = [CertificateSet.AuthorityFile, CertificateSet.CertificateFile, CertificateSet.KeyFile];

    public static IEnumerable<DeploymentFile> Of(DeploymentPlan deployment)
    {
        var fleets = deployment.Agents
            .SelectMany(agent =>
                agent.Files($"fleet/{agent.Name}.csv", $"fleet/{agent.Name}.circuits.csv", $"fleet/{agent.Name}.needs.csv"))
            .ToList();
        string[] header =
        [
            "Written by `nnnmesh deploy k8s`. With the images built, in this folder:",
            "",
            .. Steps(deployment).Select(step => $"  {step}"),
            "",
            "Add components/mqtt, components/cert-manager or components/telemetry to `components` for more.",
        ];
        var aboutSecrets =
            $"The Secrets, from the files that `nnnmesh certs --hosts {deployment.Agents.Count} --out certs` makes here. cert-manager replaces them.";
        return
        [
            new("kustomization.yaml", Yaml.Of(Base(deployment, FleetMaps.Of(fleets)), header)),
            new("secrets/kustomization.yaml", Yaml.Of(Secrets(deployment), aboutSecrets)),
            new("secrets/.gitignore", "certs/"),
            .. fleets,
            .. deployment.Field.ChargerAgents.Count == 0
                ? []
                : new DeploymentFile[] { new(ChargerServices, ServicesForChargers(deployment)) },
            .. FixedManifests(),
        ];
    }

    public static string NextSteps(DeploymentPlan deployment) => string.Join('\n', Steps(deployment));

    private static string[] Programs(DeploymentPlan deployment) =>
        ["agent", "dispatcher", "solver", .. deployment.Ven is null ? [] : new[] { "openadr" }];

    private static string ServicesForChargers(DeploymentPlan deployment)
    {
        const string About = "Where each agent's chargers connect. Expose these as your cluster does, with TLS passed through.";
        var services = deployment.Field.ChargerAgents.Select(agent => new Map
        {
            ["apiVersion"] = "v1",
            ["kind"] = "Service",
            ["metadata"] = new Map { ["name"] = $"chargers-of-{agent}" },
            ["spec"] = new Map
            {
                ["publishNotReadyAddresses"] = true,
                ["selector"] = new Map { ["statefulset.kubernetes.io/pod-name"] = agent },
                ["ports"] = new[] { new Map { IsOneLine = true, ["name"] = "ocpp", ["port"] = Ports.Ocpp } },
            },
        });
        return $"# {About}\n{string.Join("\n---\n", services.Select(service => Yaml.Of(service)))}";
    }

    private static IEnumerable<string> Steps(DeploymentPlan deployment)
    {
        foreach (var image in Programs(deployment).Select(deployment.Image))
        {
            yield return deployment.HasRegistry ? $"docker push {image}" : $"kind load docker-image {image}";
        }

        // Server-side, because kubectl would otherwise copy the fleet into an annotation, which holds only 256 kB.
        yield return $"nnnmesh certs --hosts {deployment.Agents.Count} --out secrets/certs";
        yield return "kubectl apply --server-side --kustomize .";
        yield return "kubectl apply --server-side --kustomize secrets";
        if (deployment.UsesMqtt)
        {
            yield return "kubectl create secret generic mqtt --namespace nnnmesh --from-literal NNNMESH_MQTT_URL=YOUR-BROKER";
        }

        if (deployment.Database is not null)
        {
            yield return "kubectl create secret generic database --namespace nnnmesh --from-file password=YOUR-PASSWORD-FILE";
        }

        if (deployment.Field.ChargerAgents.Count > 0)
        {
            yield return "kubectl create secret generic ocpp --namespace nnnmesh "
                + "--from-file tls.crt --from-file tls.key --from-file chargers.csv";
        }

        if (deployment.Ven is not null)
        {
            yield return "kubectl create secret generic openadr --namespace nnnmesh --from-env-file YOUR-LOGIN-FILE";
        }

        var dispatchers = deployment.Database is null ? "dispatcher" : "dispatchers";
        foreach (var workload in (string[])[$"statefulset/{dispatchers}", "deployment/solver", "statefulset/agent"])
        {
            yield return $"kubectl rollout status --namespace nnnmesh {workload}";
        }
    }

    private static IEnumerable<DeploymentFile> FixedManifests()
    {
        var assembly = typeof(KubernetesFiles).Assembly;
        foreach (var name in assembly.GetManifestResourceNames().Where(name => name.StartsWith(ResourcePrefix, StringComparison.Ordinal)))
        {
            using var text = new StreamReader(assembly.GetManifestResourceStream(name)!);
            yield return new DeploymentFile(name[ResourcePrefix.Length..], text.ReadToEnd().TrimEnd());
        }
    }

    private static Map Kustomization() => new()
    {
        ["apiVersion"] = "kustomize.config.k8s.io/v1beta1",
        ["kind"] = "Kustomization",
        ["namespace"] = "nnnmesh",
    };

    private static Map Base(DeploymentPlan deployment, FleetMaps fleets)
    {
        var count = deployment.Agents.Count;
        var database = deployment.Database;
        string?[] settings = [$"NNNMESH_EXPECTED_AGENTS={count}", database is null ? null : $"NNNMESH_DATABASE={database.Url}"];
        Map?[] patches =
        [
            Patch("StatefulSet", "agent", AgentChanges(deployment)),
            fleets.VolumePatch(),
            Patch("NetworkPolicy", "database", PolicyChanges(database)),
            Patch("NetworkPolicy", "modbus", EgressPorts(rule: 0, deployment.Field.ModbusPorts)),
            Patch("NetworkPolicy", "openadr", EgressPorts(rule: 1, deployment.Ven is { } ven ? [HttpsPort, ven.Vtn.Port] : [])),
        ];
        var hasChargers = deployment.Field.ChargerAgents.Count > 0;
        var servers = database is null
            ? $"https://dispatcher:{Ports.Dispatcher}"
            : $"https://dispatchers-0.dispatchers:{Ports.Dispatcher},https://dispatchers-1.dispatchers:{Ports.Dispatcher}";

        // kustomize takes off one pair of quotes, which may otherwise be the programme's own.
        var venSettings = deployment.Ven?.Variables(servers).Select(setting => $"{setting.Variable}=\"{setting.Value}\"");

        var file = Kustomization();
        file["resources"] = new[] { "mesh", hasChargers ? ChargerServices : null };
        file["components"] = new[]
        {
            deployment.UsesMqtt ? "components/mqtt" : null,
            database is null ? null : "components/standby",
            hasChargers ? "components/ocpp" : null,
            deployment.Field.ModbusPorts.Count > 0 ? "components/modbus" : null,
            deployment.Ven is null ? null : "components/openadr",
        };
        file["images"] = Programs(deployment).Select(program => new Map
        {
            IsOneLine = true,
            ["name"] = $"nnnmesh-{program}",
            ["newName"] = deployment.ImageName(program),
            ["newTag"] = Telemetry.Version,
        });
        file["replicas"] = new[] { new Map { IsOneLine = true, ["name"] = "agent", ["count"] = count } };
        file["configMapGenerator"] = (Map?[])
        [
            new() { ["name"] = "dispatcher", ["literals"] = settings },
            .. fleets.Generators(),
            venSettings is null ? null : new() { ["name"] = "openadr", ["literals"] = venSettings },
        ];
        file["patches"] = patches.Any(patch => patch is not null) ? patches : null;
        return file;
    }

    private static Map? Patch(string kind, string name, Map[] changes) => changes.Length == 0
        ? null
        : new Map { ["target"] = new Map { IsOneLine = true, ["kind"] = kind, ["name"] = name }, ["patch"] = Yaml.Of(changes) };

    private static Map[] PolicyChanges(DeployedDatabase? database) =>
        database is null ? [] : [new() { ["op"] = "replace", ["path"] = "/spec/egress/0/ports/0/port", ["value"] = database.Port }];

    private static Map[] EgressPorts(int rule, IReadOnlyList<int> ports)
    {
        var value = ports.Distinct().Select(port => new Map { IsOneLine = true, ["port"] = port });
        return ports.Count == 0 ? [] : [new() { ["op"] = "replace", ["path"] = $"/spec/egress/{rule}/ports", ["value"] = value }];
    }

    /// <summary>Shows each agent its own circuits and needs, which lie beside its devices in the ConfigMap.</summary>
    private static Map[] AgentChanges(DeploymentPlan deployment)
    {
        Map[] circuits = deployment.HasCircuits ? OwnFile("NNNMESH_CIRCUITS", "circuits.csv") : [];
        Map[] needs = deployment.HasNeeds ? OwnFile("NNNMESH_NEEDS", "needs.csv") : [];
        Map[] zone = deployment.TimeZoneId is { } id ? [Variable("NNNMESH_TIME_ZONE", id)] : [];
        return [.. circuits, .. needs, .. zone];
    }

    private static Map[] OwnFile(string variable, string name) =>
    [
        Variable(variable, $"/{name}"),
        Addition("volumeMounts", new() { ["name"] = "fleet", ["mountPath"] = $"/{name}", ["subPathExpr"] = $"$(POD_NAME).{name}", ["readOnly"] = true }),
    ];

    private static Map Variable(string name, string value) => Addition("env", new() { ["name"] = name, ["value"] = value });

    private static Map Addition(string list, Map item) =>
        new() { ["op"] = "add", ["path"] = $"/spec/template/spec/containers/0/{list}/-", ["value"] = item };

    private static Map Secrets(DeploymentPlan deployment)
    {
        var agentFiles = deployment.Agents.SelectMany(agent =>
            new[] { $"{agent.Name}.crt=certs/{agent.Name}/tls.crt", $"{agent.Name}.key=certs/{agent.Name}/tls.key" });
        var file = Kustomization();
        file["generatorOptions"] = new Map { ["disableNameSuffixHash"] = true };
        file["secretGenerator"] = new Map?[]
        {
            OwnSecret("dispatcher"),
            OwnSecret("solver"),
            deployment.Ven is null ? null : OwnSecret("operator"),
            new() { ["name"] = "agent-certs", ["files"] = agentFiles.Prepend("certs/authority/ca.crt") },
        };
        return file;
    }

    private static Map OwnSecret(string holder) =>
        new() { ["name"] = $"{holder}-certs", ["files"] = CertificateFiles.Select(name => $"certs/{holder}/{name}") };
}
