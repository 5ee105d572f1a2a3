using System.Text.Encodings.Web;
using System.Text.Json;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.Cli.Deploying;

/// <summary>The Compose deployment. It keeps to what both Compose 1.29 and its successors understand.</summary>
/// <param name="buildContext">The checkout to build the images from, relative to the Compose file. Null to use ready images.</param>
internal sealed class ComposeFiles(DeploymentPlan deployment, string? buildContext)
{
    // Each agent mounts a folder of its own in it. A mounted file would go stale when an editor replaces it.
    private const string FleetFolder = "docker/fleet";

    private const string TelemetrySettings = """
        # docker compose --env-file docker/telemetry.env up --detach
        COMPOSE_PROFILES=telemetry
        OTEL_EXPORTER_OTLP_TRACES_ENDPOINT=http://jaeger:4317
        """;

    private IEnumerable<string> AgentNames => deployment.Agents.Select(agent => agent.Name);

    private IEnumerable<string> Holders => ["dispatcher", "solver", "operator", "viewer", .. AgentNames];

    public static IEnumerable<DeploymentFile> Of(DeploymentPlan deployment, string? buildContext)
    {
        var compose = new ComposeFiles(deployment, buildContext);
        return
        [
            new("docker-compose.yml", compose.ComposeFile()),
            new("docker/prometheus.yml", compose.PrometheusSettings()),
            new("docker/telemetry.env", TelemetrySettings),
            .. deployment.Agents.SelectMany(agent => agent.Files(
                $"{FleetFolder}/{agent.Name}/devices.csv",
                $"{FleetFolder}/{agent.Name}/circuits.csv",
                $"{FleetFolder}/{agent.Name}/needs.csv")),
        ];
    }

    private static string Lines(IEnumerable<string> lines) => string.Join('\n', lines);

    // A JSON string is a YAML string, and Compose reads $$ as a plain dollar sign.
    private static string Quoted(string text) =>
        $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping).Value.Replace("$", "$$", StringComparison.Ordinal)}\"";

    private string Image(string program, bool build = true) => build && buildContext is not null
        ? $"image: {deployment.Image(program)}\n    build: {{ context: {Quoted(buildContext)}, dockerfile: docker/Dockerfile, target: {program} }}"
        : $"image: {deployment.Image(program)}";

    private string ComposeFile() => $$"""
        # Written by `nnnmesh deploy compose`. Put your own changes in docker-compose.override.yml.
        #
        #   docker compose up --detach                                    the mesh
        #   docker compose run --rm tool dispatch --server dispatcher:{{Ports.Dispatcher}} --target 20
        #   docker compose --env-file docker/telemetry.env up --detach    with Jaeger and Prometheus

        x-hardened: &hardened
          read_only: true
          cap_drop: [ALL]
          security_opt: ["no-new-privileges:true"]
          tmpfs: ["/tmp:size=64m,mode=1777"]
          pids_limit: 512
          logging: { driver: json-file, options: { max-size: 10m, max-file: "3" } }

        x-service: &service
          <<: *hardened
          restart: unless-stopped
          depends_on:
            certs: { condition: service_completed_successfully }

        x-settings: &settings
          NNNMESH_CERTS: /certs
          OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: ${OTEL_EXPORTER_OTLP_TRACES_ENDPOINT:-}

        x-agent-settings: &agent-settings
          <<: *settings
          NNNMESH_DISPATCHER: https://dispatcher:{{Ports.Dispatcher}}
          NNNMESH_FLEET: /fleet/devices.csv{{CircuitsSetting()}}{{NeedsSettings()}}{{MqttSettings()}}

        services:
          # Makes the certificates, renews those near their end, and exits. It owns the volumes; the others only read them.
          certs:
            <<: *hardened
            {{Image("tool")}}
            user: "0:1654"
            network_mode: none
            command: [certs, --out, /certs, --hosts, "{{deployment.Agents.Count}}", --group-readable]
            volumes:
              - authority:/certs/authority
        {{Lines(Holders.Select(holder => $"      - {holder}-certs:/certs/{holder}"))}}

          dispatcher:
            <<: *service
            {{Image("dispatcher")}}
            environment:
              <<: *settings
              NNNMESH_EXPECTED_AGENTS: "{{deployment.Agents.Count}}"
              NNNMESH_SOLVER: https://solver:{{Ports.Solver}}
              NNNMESH_CONSOLE_LISTEN: https://0.0.0.0:{{Ports.Console}}
            ports: ["127.0.0.1:{{Ports.Dispatcher}}:{{Ports.Dispatcher}}", "127.0.0.1:{{Ports.Console}}:{{Ports.Console}}"]
            volumes: ["dispatcher-certs:/certs:ro", "history:/data"]

          solver:
            <<: *service
            {{Image("solver")}}
            environment: *settings
            # It needs no dispatcher. Waiting for one makes `up` return only when a dispatch can follow, and holds no agent back.
            depends_on:
              certs: { condition: service_completed_successfully }
              dispatcher: { condition: service_healthy }
            volumes: ["solver-certs:/certs:ro"]

        {{Lines(AgentNames.Select(AgentService))}}
          # The nnnmesh tool, as an operator. It runs only on `docker compose run`.
          tool:
            <<: *hardened
            {{Image("tool", build: false)}}
            profiles: [tool]
            environment:
              <<: *settings
              NNNMESH_SERVER: https://dispatcher:{{Ports.Dispatcher}}
            volumes: ["operator-certs:/certs:ro"]

          jaeger:
            <<: *hardened
            image: jaegertracing/all-in-one:1.62.0
            profiles: [telemetry]
            environment: { MEMORY_MAX_TRACES: "10000" }
            ports: ["127.0.0.1:16686:16686"]

          prometheus:
            <<: *hardened
            image: prom/prometheus:v3.5.0
            profiles: [telemetry]
            ports: ["127.0.0.1:9090:9090"]
            volumes: ["./docker/prometheus.yml:/etc/prometheus/prometheus.yml:ro", "metrics:/prometheus"]

        volumes:
          history:
          metrics:
          authority:
        {{Lines(Holders.Select(holder => $"  {holder}-certs:"))}}
        {{Lines(AgentNames.Select(agent => $"  {agent}-data:"))}}
        """;

    private string CircuitsSetting() => deployment.HasCircuits ? "\n  NNNMESH_CIRCUITS: /fleet/circuits.csv" : "";

    private string NeedsSettings() =>
        deployment.TimeZoneId is { } zone ? $"\n  NNNMESH_NEEDS: /fleet/needs.csv\n  NNNMESH_TIME_ZONE: {Quoted(zone)}" : "";

    private string MqttSettings() => !deployment.UsesMqtt ? "" : """

          NNNMESH_MQTT_URL: ${NNNMESH_MQTT_URL:?set it to your broker, in the file .env}
          NNNMESH_MQTT_USER: ${NNNMESH_MQTT_USER:-}
          NNNMESH_MQTT_PASSWORD: ${NNNMESH_MQTT_PASSWORD:-}
          NNNMESH_MQTT_FAILSAFE: ${NNNMESH_MQTT_FAILSAFE:-}
          NNNMESH_MQTT_BUTTON: ${NNNMESH_MQTT_BUTTON:-}
          NNNMESH_MQTT_REST: ${NNNMESH_MQTT_REST:-}
        """;

    // Only the first builds the image: several builds of one tag at once can fail.
    private string AgentService(string name, int index) => $$"""
          {{name}}:
            <<: *service
            {{Image("agent", build: index == 0)}}
            environment: { <<: *agent-settings, NNNMESH_NAME: {{name}}, NNNMESH_ADVERTISE: "https://{{name}}:{{Ports.Agent}}" }
            volumes: ["{{name}}-certs:/certs:ro", "{{name}}-data:/data", "./{{FleetFolder}}/{{name}}:/fleet:ro"]

        """;

    private string PrometheusSettings() => $"""
        global:
          scrape_interval: 10s
        scrape_configs:
          - job_name: nnnmesh
            static_configs:
              - targets:
        {Lines(AgentNames.Prepend("solver").Prepend("dispatcher").Select(service => $"          - {service}:{Ports.Probe}"))}
        """;
}
