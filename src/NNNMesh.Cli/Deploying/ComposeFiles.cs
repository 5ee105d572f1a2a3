using NNNMesh.Hosting.Settings;

namespace NNNMesh.Cli.Deploying;

/// <summary>The Compose deployment. It keeps to what both Compose 1.29 and its successors understand.</summary>
internal sealed class ComposeFiles
{
    // Each agent mounts a folder of its own in it. A mounted file would go stale when an editor replaces it.
    private const string FleetFolder = "docker/fleet";

    private const string PasswordSecret = "database-password";
    private const string ChargerSecrets = "ocpp";
    private const string Ven = "openadr";
    private const string Standby = "dispatcher-2";
    private const int StandbyPortOffset = 10;

    // The first line is empty, since the file that this is added to may lack its last line's end.
    private const string TelemetrySettings = """

        # Starts Jaeger and Prometheus with the mesh: cat docker/telemetry.env >> .env
        COMPOSE_PROFILES=telemetry
        OTEL_EXPORTER_OTLP_TRACES_ENDPOINT=http://jaeger:4317
        """;

    private static readonly string[] Header =
    [
        "Written by `nnnmesh deploy compose`. Put your own changes in docker-compose.override.yml.",
        "",
        "  docker compose up --detach                                    the mesh",
        "  docker compose run --rm tool status",
        "  cat docker/telemetry.env >> .env                              from now on with Jaeger and Prometheus",
        "",
        "`certs` makes the certificates, renews those near their end, and exits. `tool` is nnnmesh, as an operator.",
    ];

    private static readonly string[] OptionalMqttSettings = ["USER", "PASSWORD", "FAILSAFE", "BUTTON", "REST"];
    private static readonly string[] OptionalOcppSettings = ["ENERGY", "DEPARTURE"];

    private static readonly string[] OptionalVenSettings =
        ["CLIENT_ID", "CLIENT_SECRET", "CLIENT_NAME", "PROTOCOL", "POLL", "TARGETS", "LEVELS", "POWER_UNIT", "SCOPE", "TOKEN_URL"];

    private readonly DeploymentPlan deployment;
    private readonly string? buildContext;
    private readonly Map hardened;
    private readonly Map service;
    private readonly Map settings;
    private readonly Map agentSettings;

    private ComposeFiles(DeploymentPlan deployment, string? buildContext)
    {
        this.deployment = deployment;
        this.buildContext = buildContext;
        hardened = new Map
        {
            Anchor = "hardened",
            ["read_only"] = true,
            ["cap_drop"] = List("ALL"),
            ["security_opt"] = List("no-new-privileges:true"),
            ["tmpfs"] = List("/tmp:size=64m,mode=1777"),
            ["pids_limit"] = 512,
            ["logging"] = new Map { IsOneLine = true, ["driver"] = "json-file", ["options"] = new Map { ["max-size"] = "10m", ["max-file"] = "3" } },
        };
        service = new Map { Anchor = "service", [Map.Merge] = hardened, ["restart"] = "unless-stopped", ["depends_on"] = AfterCertificates() };
        settings = new Map
        {
            Anchor = "settings",
            ["NNNMESH_CERTS"] = "/certs",
            ["OTEL_EXPORTER_OTLP_TRACES_ENDPOINT"] = "${OTEL_EXPORTER_OTLP_TRACES_ENDPOINT:-}",
        };
        agentSettings = AgentSettings();
    }

    private IEnumerable<string> AgentNames => deployment.Agents.Select(agent => agent.Name);

    private IEnumerable<string> Holders => ["dispatcher", "solver", "operator", "viewer", .. AgentNames];

    private string[] Dispatchers => deployment.Database is null ? ["dispatcher"] : ["dispatcher", Standby];

    private string Servers => string.Join(',', Dispatchers.Select(name => $"https://{name}:{Ports.Dispatcher}"));

    /// <param name="buildContext">The checkout to build the images from, relative to the Compose file. Null to use ready images.</param>
    public static IEnumerable<DeploymentFile> Of(DeploymentPlan deployment, string? buildContext)
    {
        var compose = new ComposeFiles(deployment, buildContext);
        var fleets = deployment.Agents.SelectMany(agent => agent.Files(
            $"{FleetFolder}/{agent.Name}/devices.csv",
            $"{FleetFolder}/{agent.Name}/circuits.csv",
            $"{FleetFolder}/{agent.Name}/needs.csv"));
        string?[] ignored =
            [deployment.Database is null ? null : PasswordSecret, HasChargers(deployment) ? $"{ChargerSecrets}/" : null];
        DeploymentFile[] secrets = ignored is [null, null]
            ? []
            : [new("secrets/.gitignore", string.Join('\n', ignored.OfType<string>())) { Access = FileAccessRule.PrivateFolder }];
        return
        [
            new("docker-compose.yml", Yaml.Of(compose.ComposeFile(), Header)),
            new("docker/prometheus.yml", Yaml.Of(compose.PrometheusSettings())) { Access = FileAccessRule.Mounted },
            new("docker/telemetry.env", TelemetrySettings),
            .. fleets.Select(file => file with { Access = FileAccessRule.MountedWithFolder }),
            .. secrets,
        ];
    }

    /// <summary>The containers' user must be able to read the secrets. Their folder keeps this machine's users out.</summary>
    public static string NextSteps(DeploymentPlan deployment)
    {
        string?[] steps =
        [
            deployment.Database is null ? null : $"install -m 644 YOUR-PASSWORD-FILE secrets/{PasswordSecret}",
            HasChargers(deployment) ? $"install -D -m 644 -t secrets/{ChargerSecrets} tls.crt tls.key chargers.csv" : null,
            deployment.Ven is null ? null : "Put NNNMESH_CLIENT_ID and NNNMESH_CLIENT_SECRET in the file .env",
            "docker compose up --detach",
        ];
        return string.Join('\n', steps.OfType<string>());
    }

    private static bool HasChargers(DeploymentPlan deployment) => deployment.Field.ChargerAgents.Count > 0;

    /// <summary>Passes these settings on from the file .env, where they are set.</summary>
    private static void PassOn(Map environment, string prefix, IEnumerable<string> names)
    {
        foreach (var name in names)
        {
            environment[prefix + name] = $"${{{prefix}{name}:-}}";
        }
    }

    private static string[] List(params string[] items) => items;

    /// <summary>Compose reads $$ as a plain dollar sign.</summary>
    private static string Verbatim(string text) => text.Replace("$", "$$", StringComparison.Ordinal);

    private static string Published(int port, int offset = 0) => $"127.0.0.1:{port + offset}:{port}";

    private static Map Condition(string name) => new() { IsOneLine = true, ["condition"] = name };

    private static Map AfterCertificates() => new() { ["certs"] = Condition("service_completed_successfully") };

    private Map ComposeFile()
    {
        var services = new Map
        {
            ["certs"] = Certificates(),
            ["dispatcher"] = Dispatcher(portOffset: 0),
            [Standby] = deployment.Database is null ? null : Dispatcher(StandbyPortOffset),
            ["solver"] = Solver(),
        };
        foreach (var (index, name) in AgentNames.Index())
        {
            services[name] = Agent(name, index);
        }

        services[Ven] = deployment.Ven is { } ven ? OpenAdrClient(ven) : null;
        services["tool"] = Tool(new Map { ["NNNMESH_SERVER"] = Servers }, "operator-certs:/certs:ro");
        services["move-history"] = deployment.Database is null ? null : HistoryMover();
        services["jaeger"] = Jaeger();
        services["prometheus"] = Prometheus();

        var volumes = new Map();
        var certificateVolumes = Holders.Select(holder => $"{holder}-certs");
        var dataVolumes = AgentNames.Concat(deployment.Ven is null ? [] : [Ven]).Select(holder => $"{holder}-data");
        foreach (var name in List(["history", "metrics", "authority", .. certificateVolumes, .. dataVolumes]))
        {
            volumes[name] = new Map();
        }

        return new Map
        {
            ["x-hardened"] = hardened,
            ["x-service"] = service,
            ["x-settings"] = settings,
            ["x-agent-settings"] = agentSettings,
            ["services"] = services,
            ["volumes"] = volumes,
            ["secrets"] = deployment.Database is null
                ? null
                : new Map { [PasswordSecret] = new Map { ["file"] = $"./secrets/{PasswordSecret}" } },
        };
    }

    /// <param name="builds">Only one service builds each image: several builds of one tag at once can fail.</param>
    private Map Container(Map basis, string program, bool builds) => new()
    {
        [Map.Merge] = basis,
        ["image"] = deployment.Image(program),

        // Compose 2 would first ask Docker Hub for an image of that name, which is not ours.
        ["pull_policy"] = deployment.HasRegistry ? null : "never",
        ["build"] = builds && buildContext is not null
            ? new Map { IsOneLine = true, ["context"] = Verbatim(buildContext), ["dockerfile"] = "docker/Dockerfile", ["target"] = program }
            : null,
    };

    /// <summary>It owns the certificates' volumes, and the others only read them.</summary>
    private Map Certificates()
    {
        var certs = Container(hardened, "tool", builds: true);
        certs["user"] = "0:1654";
        certs["network_mode"] = "none";
        certs["command"] = List("certs", "--out", "/certs", "--hosts", $"{deployment.Agents.Count}", "--group-readable");
        certs["volumes"] = List(["authority:/certs/authority", .. Holders.Select(holder => $"{holder}-certs:/certs/{holder}")]);
        return certs;
    }

    private Map Dispatcher(int portOffset)
    {
        var hasDatabase = deployment.Database is not null;
        var dispatcher = Container(service, "dispatcher", builds: portOffset == 0);
        dispatcher["environment"] = new Map
        {
            [Map.Merge] = settings,
            ["NNNMESH_EXPECTED_AGENTS"] = $"{deployment.Agents.Count}",
            ["NNNMESH_SOLVER"] = $"https://solver:{Ports.Solver}",
            ["NNNMESH_CONSOLE_LISTEN"] = $"https://[::]:{Ports.Console}",
            ["NNNMESH_DATABASE"] = hasDatabase ? Verbatim(deployment.Database!.Url) : null,
            ["NNNMESH_DATABASE_PASSWORD_FILE"] = hasDatabase ? $"/run/secrets/{PasswordSecret}" : null,
        };
        dispatcher["ports"] = List(Published(Ports.Dispatcher, portOffset), Published(Ports.Console, portOffset));
        dispatcher["volumes"] = hasDatabase ? List("dispatcher-certs:/certs:ro") : List("dispatcher-certs:/certs:ro", "history:/data");
        dispatcher["secrets"] = hasDatabase ? List(PasswordSecret) : null;
        return dispatcher;
    }

    /// <summary>It needs no dispatcher. Waiting for one makes <c>up</c> return only when a dispatch can follow, and holds no agent back.</summary>
    private Map Solver()
    {
        var after = AfterCertificates();
        after["dispatcher"] = Condition("service_healthy");
        var solver = Container(service, "solver", builds: true);
        solver["environment"] = settings;
        solver["depends_on"] = after;
        solver["volumes"] = List("solver-certs:/certs:ro");
        return solver;
    }

    private Map AgentSettings()
    {
        var shared = new Map
        {
            Anchor = "agent-settings",
            [Map.Merge] = settings,
            ["NNNMESH_DISPATCHER"] = Servers,
            ["NNNMESH_FLEET"] = "/fleet/devices.csv",
            ["NNNMESH_CIRCUITS"] = deployment.HasCircuits ? "/fleet/circuits.csv" : null,
            ["NNNMESH_NEEDS"] = deployment.HasNeeds ? "/fleet/needs.csv" : null,
            ["NNNMESH_TIME_ZONE"] = deployment.TimeZoneId,
            ["NNNMESH_MQTT_URL"] = deployment.UsesMqtt ? "${NNNMESH_MQTT_URL:?set it to your broker, in the file .env}" : null,
        };
        PassOn(shared, "NNNMESH_MQTT_", deployment.UsesMqtt ? OptionalMqttSettings : []);
        return shared;
    }

    private Map Agent(string name, int number)
    {
        var agent = Container(service, "agent", builds: number == 0);
        var environment = new Map
        {
            [Map.Merge] = agentSettings,
            ["NNNMESH_NAME"] = name,
            ["NNNMESH_ADVERTISE"] = $"https://{name}:{Ports.Agent}",
        };
        var volumes = List($"{name}-certs:/certs:ro", $"{name}-data:/data", $"./{FleetFolder}/{name}:/fleet:ro");
        agent["environment"] = environment;
        agent["volumes"] = volumes;
        if (deployment.Field.ChargerAgents.Contains(name))
        {
            environment["NNNMESH_OCPP_LISTEN"] = $"[::]:{Ports.Ocpp}";
            environment["NNNMESH_OCPP_CERT"] = "/ocpp/tls.crt";
            environment["NNNMESH_OCPP_KEY"] = "/ocpp/tls.key";
            environment["NNNMESH_OCPP_CHARGERS"] = "/ocpp/chargers.csv";
            PassOn(environment, "NNNMESH_OCPP_", OptionalOcppSettings);
            agent["volumes"] = List([.. volumes, $"./secrets/{ChargerSecrets}:/ocpp:ro"]);
            agent["ports"] = List($"{FieldProtocols.FirstChargerPort + number}:{Ports.Ocpp}");
        }

        return agent;
    }

    private Map OpenAdrClient(DeployedVen ven)
    {
        var environment = new Map { [Map.Merge] = settings };
        foreach (var (variable, value) in ven.Variables(Servers))
        {
            environment[variable] = Verbatim(value);
        }

        PassOn(environment, Setting.VariablePrefix, OptionalVenSettings);
        var client = Container(service, Ven, builds: true);
        client["environment"] = environment;
        client["volumes"] = List("operator-certs:/certs:ro", $"{Ven}-data:/data");
        return client;
    }

    /// <summary>It runs only on <c>docker compose run</c>.</summary>
    private Map Tool(Map environment, string volume)
    {
        environment.Insert(0, Map.Merge, settings);
        var tool = Container(hardened, "tool", builds: false);
        tool["profiles"] = List("tool");
        tool["environment"] = environment;
        tool["volumes"] = List(volume);
        return tool;
    }

    private Map HistoryMover()
    {
        var mover = Tool([], "history:/data");
        mover["command"] = List(
            "move-history",
            "--data", "/data",
            "--database", Verbatim(deployment.Database!.Url),
            "--database-password-file", $"/run/secrets/{PasswordSecret}");
        mover["secrets"] = List(PasswordSecret);
        return mover;
    }

    private Map Jaeger() => new()
    {
        [Map.Merge] = hardened,
        ["image"] = "cr.jaegertracing.io/jaegertracing/jaeger:2.16.0",
        ["profiles"] = List("telemetry"),
        ["command"] = List("--set=extensions.jaeger_storage.backends.some_storage.memory.max_traces=10000"),
        ["environment"] = new Map { ["JAEGER_LISTEN_HOST"] = "0.0.0.0" },
        ["ports"] = List(Published(16686)),
    };

    private Map Prometheus() => new()
    {
        [Map.Merge] = hardened,
        ["image"] = "prom/prometheus:v3.5.0",
        ["profiles"] = List("telemetry"),
        ["ports"] = List(Published(9090)),
        ["volumes"] = List("./docker/prometheus.yml:/etc/prometheus/prometheus.yml:ro", "metrics:/prometheus"),
    };

    private Map PrometheusSettings()
    {
        var services = Dispatchers.Append("solver").Concat(AgentNames).Concat(deployment.Ven is null ? [] : [Ven]);
        var targets = services.Select(name => $"{name}:{Ports.Probe}");
        var job = new Map { ["job_name"] = "nnnmesh", ["static_configs"] = new[] { new Map { ["targets"] = targets } } };
        return new Map { ["global"] = new Map { ["scrape_interval"] = "10s" }, ["scrape_configs"] = new[] { job } };
    }
}
