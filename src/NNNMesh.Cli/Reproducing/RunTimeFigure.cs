using NNNMesh.Cli.Pictures;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Methods;
using NNNMesh.Files.Output;
using NNNMesh.Solvers;

namespace NNNMesh.Cli.Reproducing;

/// <summary>The paper's Figure 2: each method's run time as fleets of the paper's family grow.</summary>
internal static class RunTimeFigure
{
    private static readonly int[] Sizes = [5, 10, 15, 20, 25, 30, 50, 100, 200, 500, 1000, 2000];
    private static readonly int[] QuickSizes = [5, 10, 20, 50];

    public static void Write(Study study)
    {
        Entrant[] methods =
        [
            .. Enum.GetValues<Method>().Select(method => new Entrant(method)),
            new(Method.NnnC) { IsDense = true },
            new(Method.NnnCDa) { IsDense = true },
        ];
        var curves = new List<(int Devices, double Seconds)>[methods.Length];
        foreach (var (index, method) in methods.Index())
        {
            study.Report($"run times: {method.Name}", index, methods.Length);
            curves[index] = Measure(study, method);
        }

        CsvWriter.Write(study.PathOf("run-times.csv"), ["method", "devices", "seconds"], csv =>
        {
            foreach (var (method, curve) in methods.Zip(curves))
            {
                curve.ForEach(point => csv.Text(method.Name).Number(point.Devices).Number(point.Seconds).EndRow());
            }
        });
        var picture = new Picture("Run time on the paper's family", new PictureAxis("Devices", IsLogarithmic: true), new PictureAxis("Seconds", IsLogarithmic: true));
        foreach (var (method, curve) in methods.Zip(curves))
        {
            picture.Line(method.Name, curve.Select(point => ((double)point.Devices, point.Seconds)), marked: true, dashed: method.Method.RunsOnMesh());
        }

        picture.Save(study.PathOf("run-times.svg"), height: 520);
    }

    /// <summary>The median of a few fleets of each size, until the method reaches its limit or grows slow.</summary>
    private static List<(int, double)> Measure(Study study, Entrant entrant)
    {
        var method = entrant.Method;
        var (sizes, repeats, patienceSeconds) = study.IsQuick ? (QuickSizes, 1, 0.5) : (Sizes, 5, 3);

        // One value for each device of a 50-device fleet fits no other size.
        var annealing = study.Annealing.Curvatures.Count > 1 ? study.Annealing with { CurvatureRule = CurvatureRule.Local, Curvatures = [] } : study.Annealing;
        annealing = entrant.Settings(annealing);
        double Seconds(int size, ulong seed) => Math.Max(1e-7, study.Solve(FleetFamily.Paper.Generate(size, seed), method, annealing, seed).SolveSeconds);

        // The first run pays for compiling the method.
        Seconds(sizes[1], study.Seed);
        var curve = new List<(int, double Seconds)>();
        foreach (var size in sizes.TakeWhile(size => size <= MethodLimits.MaxDevices(method, annealing) && (curve.Count == 0 || curve[^1].Seconds < patienceSeconds)))
        {
            var samples = new List<double>();
            while (samples.Count < repeats && samples.Sum() < patienceSeconds)
            {
                samples.Add(Seconds(size, study.Seed + (ulong)samples.Count));
            }

            curve.Add((size, Median.Of(samples)));
        }

        return curve;
    }
}
