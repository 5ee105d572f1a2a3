using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using NNNMesh.Benchmarks.Harness;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Problems;
using NNNMesh.Solvers.Semidefinite;

namespace NNNMesh.Benchmarks.Paper;

internal sealed class SdpBenchmark : IBenchmark
{
    private const int DeviceCount = 200;

    public string Name => "sdp-csdp";

    public string Summary => "The sdp method on 200 devices, beside CSDP on the same relaxation in ±1 form. CSDP's time to start, read and write is taken off.";

    public Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        var folder = Directory.CreateTempSubdirectory("nnnmesh-csdp-");
        try
        {
            foreach (var family in FleetFamily.All)
            {
                cancellation.ThrowIfCancellationRequested();
                Compare(report, family, folder.FullName);
            }
        }
        catch (Win32Exception)
        {
            report.Note("Skipped: csdp is not installed. Debian's package is coinor-csdp.");
        }
        finally
        {
            folder.Delete(recursive: true);
        }

        return Task.CompletedTask;
    }

    private static void Compare(BenchmarkReport report, FleetFamily family, string folder)
    {
        var problem = family.Generate(DeviceCount, 1).ToProblem();
        var (constant, scale) = WriteRelaxation(problem, Path.Combine(folder, "problem"));
        var (ours, theirs) = (0.0, 0.0);
        var seconds = Timing.SideBySide(
            3,
            () => ours = SdpMethod.Solve(problem, null, CancellationToken.None).LowerBound,
            () => RunCsdp(folder, maxIterations: 0),
            () => theirs = constant - (scale * RunCsdp(folder, maxIterations: 100)));

        var difference = Math.Abs(ours - theirs) / Math.Abs(theirs);
        report.Faster($"{family.Name}, n = 200", seconds[0], "CSDP", seconds[2] - seconds[1], Target.AtLeast(100));
        report.Value($"{family.Name}: relative difference of the bounds", difference, "", Target.AtMost(1e-6));
        report.Check(difference <= 1e-6, $"On {family.Name} the bound is {ours}, and CSDP's is {theirs}.");
    }

    /// <summary>With s = (2x − 1, 1), the cost is constant − scale·sᵀCs. Writes "maximise C•S with a unit diagonal" in SDPA's sparse format.</summary>
    private static (double Constant, double Scale) WriteRelaxation(Problem problem, string path)
    {
        var (powerKw, size) = (problem.PowerKw, problem.Count + 1);
        double[] halvesKw = [.. powerKw.Select(power => power / 2), (powerKw.Sum() / 2) - problem.TargetKw];
        var scale = problem.Cost.Average(Math.Abs);
        using var file = new StreamWriter(path);
        file.WriteLine($"{size}\n1\n{size}\n{string.Join(' ', Enumerable.Repeat(1, size))}");
        for (var i = 0; i < size; i++)
        {
            file.WriteLine($"{i + 1} 1 {i + 1} {i + 1} 1");
            for (var j = i; j < size; j++)
            {
                var linear = j == problem.Count && i < j ? problem.Cost[i] / 4 : 0;
                file.WriteLine($"0 1 {i + 1} {j + 1} {-((problem.Gamma / 2 * halvesKw[i] * halvesKw[j]) + linear) / scale}");
            }
        }

        return (problem.BaseCost.Value + (problem.Cost.Sum() / 2), scale);
    }

    /// <summary>Returns the dual's value: the sum of the first line of the solution, which has more digits than CSDP prints.</summary>
    private static double RunCsdp(string folder, int maxIterations)
    {
        // By default CSDP perturbs the objective, which moves the bound in its sixth digit.
        File.WriteAllText(Path.Combine(folder, "param.csdp"), $"maxiter={maxIterations}\nperturbobj=0\n");
        using var csdp = Process.Start(new ProcessStartInfo("csdp", ["problem", "solution"]) { WorkingDirectory = folder, RedirectStandardOutput = true })!;
        csdp.StandardOutput.ReadToEnd();
        csdp.WaitForExit();
        return File.ReadLines(Path.Combine(folder, "solution")).First().Split(' ', StringSplitOptions.RemoveEmptyEntries).Sum(value => double.Parse(value, CultureInfo.InvariantCulture));
    }
}
