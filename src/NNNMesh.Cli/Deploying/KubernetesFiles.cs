using NNNMesh.Client.Transport;
using NNNMesh.Core.Input;

namespace NNNMesh.Cli.Deploying;

/// <summary>The Kubernetes deployment: the fixed manifests of k8s/, and the two kustomizations that depend on the fleet.</summary>
internal static class KubernetesFiles
{
    private const string ResourcePrefix = "k8s/";

    /// <summary>A ConfigMap holds 1 MiB, keys included.</summary>
    private const int MaxFleetBytes = 1_000_000;

    private const string AgentPatchHead = """

        patches:
          - target: { kind: StatefulSet, name: agent }
            patch: |-
        """;

    public static IEnumerable<DeploymentFile> Of(DeploymentPlan deployment)
    {
        var fleets = deployment.Agents
            .SelectMany(agent =>
                agent.Files($"fleet/{agent.Name}.csv", $"fleet/{agent.Name}.circuits.csv", $"fleet/{agent.Name}.needs.csv"))
            .ToList();
        var fleetBytes = fleets.Sum(fleet => (long)fleet.Content.Length);
        return fleetBytes > MaxFleetBytes
            ? throw new InputException($"The agents' fleet files come to {fleetBytes} bytes, and a ConfigMap holds {MaxFleetBytes}. Use `deploy compose`, or give the agents their files on volumes.")
            : [new("kustomization.yaml", Base(deployment, fleets)), new("secrets/kustomization.yaml", Secrets(deployment)), new("secrets/.gitignore", "certs/"), .. fleets, .. FixedManifests()];
    }

    // Server-side, because kubectl would otherwise copy the fleet into an annotation, which holds only 256 kB.
    public static string NextSteps(DeploymentPlan deployment) => $"""
        nnnmesh certs --hosts {deployment.Agents.Count} --out secrets/certs
        kubectl apply --server-side --kustomize .
        kubectl apply --server-side --kustomize secrets
        """;

    private static IEnumerable<DeploymentFile> FixedManifests()
    {
        var assembly = typeof(KubernetesFiles).Assembly;
        foreach (var name in assembly.GetManifestResourceNames().Where(name => name.StartsWith(ResourcePrefix, StringComparison.Ordinal)))
        {
            using var text = new StreamReader(assembly.GetManifestResourceStream(name)!);
            yield return new DeploymentFile(name[ResourcePrefix.Length..], text.ReadToEnd().TrimEnd());
        }
    }

    private static string Base(DeploymentPlan deployment, IEnumerable<DeploymentFile> fleets) => $$"""
        # Written by `nnnmesh deploy k8s`. In this folder:
        #
        {{string.Join('\n', NextSteps(deployment).ReplaceLineEndings("\n").Split('\n').Select(step => $"#   {step}"))}}
        apiVersion: kustomize.config.k8s.io/v1beta1
        kind: Kustomization
        namespace: nnnmesh
        resources:
          - mesh
        {{(deployment.UsesMqtt ? "components:\n  - components/mqtt" : "# components:\n#   - components/mqtt")}}
        {{string.Join('\n', ((string[])["cert-manager", "telemetry"]).Select(name => $"{(deployment.UsesMqtt ? "  # " : "#   ")}- components/{name}"))}}
        images:
        {{string.Join('\n', ((string[])["agent", "dispatcher", "solver"]).Select(program =>
            $"  - {{ name: nnnmesh-{program}, newName: \"{deployment.ImageName(program)}\", newTag: {Telemetry.Version} }}"))}}
        replicas:
          - { name: agent, count: {{deployment.Agents.Count}} }
        configMapGenerator:
          - name: dispatcher
            literals: [NNNMESH_EXPECTED_AGENTS={{deployment.Agents.Count}}]
          - name: fleet
            files:
        {{string.Join('\n', fleets.Select(fleet => $"      - {fleet.Path}"))}}
        """ + AgentPatch(deployment);

    /// <summary>Shows each agent its own circuits and needs, which lie beside its devices in the ConfigMap.</summary>
    private static string AgentPatch(DeploymentPlan deployment)
    {
        var circuits = deployment.HasCircuits ? FilePatch("NNNMESH_CIRCUITS", "circuits.csv") : "";
        var needs = deployment.TimeZoneId is { } zone
            ? FilePatch("NNNMESH_NEEDS", "needs.csv") + Addition("env", $"name: NNNMESH_TIME_ZONE, value: \"{zone}\"")
            : "";
        return circuits + needs is { Length: > 0 } additions ? AgentPatchHead + additions : "";
    }

    private static string FilePatch(string variable, string name) =>
        Addition("env", $"name: {variable}, value: /{name}")
        + Addition("volumeMounts", $"name: fleet, mountPath: /{name}, subPathExpr: $(POD_NAME).{name}, readOnly: true");

    private static string Addition(string list, string fields) => $$"""

              - op: add
                path: /spec/template/spec/containers/0/{{list}}/-
                value: { {{fields}} }
        """;

    private static string Secrets(DeploymentPlan deployment) => $"""
        # The Secrets, from the files that `nnnmesh certs --hosts {deployment.Agents.Count} --out certs` makes here. cert-manager replaces them.
        apiVersion: kustomize.config.k8s.io/v1beta1
        kind: Kustomization
        namespace: nnnmesh
        generatorOptions:
          disableNameSuffixHash: true
        secretGenerator:
          - name: dispatcher-certs
            files: [certs/dispatcher/ca.crt, certs/dispatcher/tls.crt, certs/dispatcher/tls.key]
          - name: solver-certs
            files: [certs/solver/ca.crt, certs/solver/tls.crt, certs/solver/tls.key]
          - name: agent-certs
            files:
              - certs/authority/ca.crt
        {string.Join('\n', deployment.Agents.Select(agent =>
            $"      - {agent.Name}.crt=certs/{agent.Name}/tls.crt\n      - {agent.Name}.key=certs/{agent.Name}/tls.key"))}
        """;
}
