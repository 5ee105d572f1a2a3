using NNNMesh.Core.Input;

namespace NNNMesh.Cli.Deploying;

/// <summary>The agents' files in as many ConfigMaps as they need, which the pods see as one volume.</summary>
internal sealed class FleetMaps(List<List<DeploymentFile>> maps)
{
    /// <summary>A ConfigMap holds 1 MiB, keys included.</summary>
    private const int MaxBytes = 1_000_000;

    /// <exception cref="InputException">One file is too large for any.</exception>
    public static FleetMaps Of(IEnumerable<DeploymentFile> files)
    {
        List<List<DeploymentFile>> maps = [[]];
        var usedBytes = 0;
        foreach (var file in files)
        {
            if (file.Content.Length > MaxBytes)
            {
                throw new InputException(
                    $"{file.Path} has {file.Content.Length} bytes, and a ConfigMap holds {MaxBytes}. "
                    + "Share the devices among more agents, with --hosts or the host column, or use `deploy compose`.");
            }

            usedBytes += file.Content.Length;
            if (usedBytes > MaxBytes)
            {
                maps.Add([]);
                usedBytes = file.Content.Length;
            }

            maps[^1].Add(file);
        }

        return new FleetMaps(maps);
    }

    public IEnumerable<Map> Generators() =>
        maps.Select((files, number) => new Map { ["name"] = NameOf(number), ["files"] = files.Select(file => file.Path) });

    /// <summary>The fixed manifests mount only the first map. Null if that is all.</summary>
    public Map? VolumePatch()
    {
        var sources = maps.Select((_, number) => $"            - configMap: {{name: {NameOf(number)}}}");
        var patch = $$"""
            apiVersion: apps/v1
            kind: StatefulSet
            metadata: {name: agent}
            spec:
              template:
                spec:
                  volumes:
                    - name: fleet
                      configMap: null
                      projected:
                        sources:
            {{string.Join('\n', sources)}}
            """;
        var target = new Map { IsOneLine = true, ["kind"] = "StatefulSet", ["name"] = "agent" };
        return maps.Count == 1 ? null : new Map { ["target"] = target, ["patch"] = patch };
    }

    private static string NameOf(int number) => number == 0 ? "fleet" : $"fleet-{number + 1}";
}
