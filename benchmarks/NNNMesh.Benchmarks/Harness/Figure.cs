namespace NNNMesh.Benchmarks.Harness;

/// <summary>The bound that a figure should keep.</summary>
internal sealed record Target(double Limit, bool IsMost)
{
    public static Target AtMost(double limit) => new(limit, true);

    public static Target AtLeast(double limit) => new(limit, false);

    public bool IsMetBy(double value) => IsMost ? value <= Limit : value >= Limit;
}

/// <summary>One row of the results: our measurement, the peer's if there is one, and the figure that the target judges.</summary>
internal sealed record Figure(string Benchmark, string What, double Ours, string Unit, double Value, string ValueUnit, Target? Target)
{
    public const string Seconds = "s";
    public const string Times = "×";
    public const string TimesFaster = "× faster";

    public string? Peer { get; init; }

    public double PeerValue { get; init; }

    public bool IsMissed => Target?.IsMetBy(Value) == false;

    public string Verdict => Target is null ? "" : IsMissed ? "MISSED" : "holds";

    public string TargetText => Target is null ? "" : $"{(Target.IsMost ? "at most" : "at least")} {Format(Target.Limit, ValueUnit)}";

    public static string[] Headings => ["What", "Ours", "Beside", "Figure", "Target", ""];

    public string[] Cells =>
        [What, Format(Ours, Unit), Peer is null ? "" : $"{Peer}: {Format(PeerValue, Unit)}", Peer is null ? "" : Format(Value, ValueUnit), TargetText, Verdict];

    public static string Format(double value, string unit) =>
        unit == Seconds && value is > 0 and < 1e-3 ? Format(value * 1e6, "µs")
        : unit == Seconds && value is > 0 and < 1 ? Format(value * 1e3, "ms")
        : $"{(Math.Abs(value) >= 100 ? $"{value:#,0}" : $"{value:g3}")}{(unit is "" or Times or TimesFaster ? "" : " ")}{unit}";
}
