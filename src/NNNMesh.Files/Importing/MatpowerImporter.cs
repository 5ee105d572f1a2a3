using NNNMesh.Core.Fleets;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Formats;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Importing;

/// <summary>The generators of a MATPOWER case, whose powers are in MW. They have no names, so each is called by its row and bus.</summary>
internal static class MatpowerImporter
{
    // Columns of mpc.gen.
    private const int Bus = 0;
    private const int Status = 7;
    private const int MostPower = 8;
    private const int LeastPower = 9;

    // Columns of mpc.gencost.
    private const int Model = 0;
    private const int TermCount = 3;
    private const int FirstTerm = 4;

    public static bool Recognises(string head) =>
        head.Contains("mpc.", StringComparison.Ordinal) && head.Contains('=') || head.AsSpan().TrimStart().StartsWith("function ") || head.StartsWith("%%", StringComparison.Ordinal);

    public static FleetImport Read(TextFile text, FileErrors errors)
    {
        var matrices = new MatpowerMatrices(text, errors);
        var (generators, costs) = (matrices.Generators, matrices.Costs);

        // A second block of cost rows prices reactive power.
        if (generators.Count == 0 || (costs.Count != generators.Count && costs.Count != 2 * generators.Count))
        {
            throw new FileFault(costs is [var first, ..] ? first.Line : 1, -1, $"A case needs a row of mpc.gencost for each row of mpc.gen, but has {costs.Count} for {generators.Count}.");
        }

        var fleet = new ImportedUnits(errors);
        var (outOfService, powerless) = (0, 0);
        for (var i = 0; i < generators.Count; i++)
        {
            var (line, unit) = generators[i];
            if (unit.Length <= LeastPower || unit.Length != generators[0].Values.Length)
            {
                errors.Add(line, unit.Length, $"The row has {unit.Length} columns, but every row of mpc.gen needs the same number, at least {LeastPower + 1}.");
                continue;
            }

            // A dispatchable load is a generator whose range lies below zero.
            var powerMw = unit[MostPower] <= 0 && unit[LeastPower] < 0 ? unit[LeastPower] : unit[MostPower];
            outOfService += unit[Status] <= 0 ? 1 : 0;
            powerless += unit[Status] > 0 && powerMw == 0 ? 1 : 0;
            if (unit[Status] <= 0 || powerMw == 0)
            {
                continue;
            }

            var id = $"gen{i + 1}_bus{unit[Bus]}";
            if (CostAt(costs[i].Values, powerMw) is { } cost)
            {
                fleet.Add(new Device(id, PowerUnit.Megawatt.ToKw(powerMw), MoneyColumns.Times(cost, 1)), line);
            }
            else
            {
                const string Form = "the model (1 or 2), two costs, a count, and then that many points or coefficients";
                fleet.LeaveOut(id, costs[i].Line, $"its row of mpc.gencost needs {Form}");
            }
        }

        List<string> leftOut =
        [
            .. FleetImport.Counted(outOfService, "", " out of service"),
            .. FleetImport.Counted(powerless, "", " with no power"),
            "output between off and full, reactive power, and start-up and shut-down costs",
            "buses, branches and loads",
        ];
        return fleet.Finish("MATPOWER", leftOut);
    }

    /// <summary>Null for a malformed row.</summary>
    private static double? CostAt(double[] cells, double powerMw)
    {
        var (isPiecewise, count) = cells.Length > TermCount ? (cells[Model] == 1, cells[TermCount]) : (false, -1);
        if (!double.IsInteger(count) || count < (isPiecewise ? 2 : 0) || cells[Model] is not (1 or 2) || cells.Length < FirstTerm + (count * (isPiecewise ? 2 : 1)))
        {
            return null;
        }

        if (!isPiecewise)
        {
            return cells.Skip(FirstTerm).Take((int)count).Aggregate(0.0, (sum, coefficient) => (sum * powerMw) + coefficient);
        }

        // Beyond its ends the curve runs on along its outer segments.
        var left = FirstTerm;
        while (left < FirstTerm + (2 * (count - 2)) && cells[left + 2] < powerMw)
        {
            left += 2;
        }

        return cells[left + 1] + ((cells[left + 3] - cells[left + 1]) * (powerMw - cells[left]) / (cells[left + 2] - cells[left]));
    }
}
