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

        var fleet = new FleetBuilder(errors);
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
            if (unit[Status] is not <= 0 && powerMw != 0)
            {
                fleet.AddChecked(new Device($"gen{i + 1}_bus{unit[Bus]}", PowerUnit.Megawatt.ToKw(powerMw), MoneyColumns.Times(CostAt(costs[i], powerMw, errors), 1)), line);
            }
        }

        List<string> leftOut =
        [
            .. FleetImport.Counted(outOfService, "", " out of service"),
            .. FleetImport.Counted(powerless, "", " with no power"),
            "output between off and full, reactive power, and start-up and shut-down costs",
            "buses, branches and loads",
        ];
        return new FleetImport("MATPOWER", fleet.Devices, leftOut);
    }

    private static double CostAt(MatrixRow row, double powerMw, FileErrors errors)
    {
        var cells = row.Values;
        var (isPiecewise, count) = cells.Length > TermCount ? (cells[Model] == 1, cells[TermCount]) : (false, -1);
        if (!double.IsInteger(count) || count < (isPiecewise ? 2 : 0) || cells[Model] is not (1 or 2) || cells.Length < FirstTerm + (count * (isPiecewise ? 2 : 1)))
        {
            errors.Add(row.Line, -1, "A row of mpc.gencost needs the model (1 or 2), two costs, a count, and then that many points or coefficients.");
            return 0;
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
