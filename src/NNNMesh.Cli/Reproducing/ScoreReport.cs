using System.Text.Json;
using NNNMesh.Cli.Pictures;
using NNNMesh.Cli.Shell;
using NNNMesh.Files.Output;

namespace NNNMesh.Cli.Reproducing;

/// <summary>The paper's Table 1 and its kin on the other families: as files, for the terminal, and as JSON.</summary>
internal sealed class ScoreReport(Standing[] standings)
{
    /// <summary>A logarithmic axis has no place for a gap of zero, so smaller gaps are drawn here.</summary>
    private const double LeastGapPercent = 1e-4;

    private static readonly (string Csv, string Json, Func<Standing, double?> Read)[] Figures =
    [
        ("q", "q", standing => standing.Q),
        ("published_q", "publishedQ", standing => standing.PublishedQ),
        ("mean_gap", "meanGap", standing => standing.MeanGap),
        ("median_gap", "medianGap", standing => standing.MedianGap),
        ("worst_gap", "worstGap", standing => standing.WorstGap),
        ("optimal_trials", "optimalTrials", standing => standing.OptimalCount),
        ("unsettled_trials", "unsettledTrials", standing => standing.UnsettledCount),
    ];

    public void Write(Study study)
    {
        CsvWriter.Write(study.PathOf("scores.csv"), ["table", "method", .. Figures.Select(figure => figure.Csv)], csv =>
        {
            foreach (var standing in standings)
            {
                Figures.Aggregate(Begin(csv, standing), (row, figure) => Optional(row, figure.Read(standing))).EndRow();
            }
        });
        CsvWriter.Write(study.PathOf("trials.csv"), ["table", "method", "seed", "cost", "optimum", "gap", "score"], csv =>
        {
            foreach (var (standing, attempt) in standings.SelectMany(standing => standing.Attempts, (standing, attempt) => (standing, attempt)))
            {
                Optional(Begin(csv, standing).Text($"{attempt.Seed}").Number(attempt.Outcome.Cost).Number(attempt.Optimum).Number(attempt.Gap), attempt.Score).EndRow();
            }
        });

        var published = Array.FindAll(standings, standing => standing.Contest.IsPublished);
        var scale = new PictureAxis("Q (1 is best)", 0, 1);
        var size = $"{study.Trials} trials of {Contest.DeviceCount} devices";
        Bars($"The paper's family, {size}", scale, [("published", published.DistinctBy(standing => standing.Entrant), standing => standing.PublishedQ), .. Scores(published, "ours: ")])
            .Save(study.PathOf("scores-paper.svg"), height: 380);
        Bars($"Harder families, {size}", scale, [.. Scores(standings.Where(standing => !standing.Contest.IsPublished && standing.Q is not null), "")])
            .Save(study.PathOf("scores-families.svg"), height: 380);
        Gaps($"Mean gap to the optimum, {size}").Save(study.PathOf("gaps.svg"), width: 1100);
    }

    public void Print()
    {
        foreach (var table in standings.GroupBy(standing => standing.Contest))
        {
            Terminal.Print($"{table.Key.Name}:");
            Terminal.PrintTable([["method", "Q", "published", "mean gap", "median gap", "worst gap", "optimal", "unsettled"], .. table.Select(Cells)]);
            Terminal.Print();
        }
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartArray("scores");
        foreach (var standing in standings)
        {
            json.WriteStartObject();
            json.WriteString("table", standing.Contest.Name);
            json.WriteString("method", standing.Entrant.Name);
            foreach (var (_, name, read) in Figures)
            {
                json.WritePropertyName(name);
                json.WriteRawValue(read(standing) is { } value ? $"{value}" : "null");
            }

            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static string[] Cells(Standing standing) =>
    [
        standing.Entrant.Name, standing.Q is { } q ? $"{q:F3}" : "-", standing.PublishedQ is { } published ? $"{published:F3}" : "-",
        Percent(standing.MeanGap), Percent(standing.MedianGap), Percent(standing.WorstGap), $"{standing.OptimalCount}", $"{standing.UnsettledCount}",
    ];

    private static string Percent(double gap) => gap >= 0.1 ? $"{100 * gap:F0}%" : $"{double.Parse($"{100 * gap:G2}", null):0.#########}%";

    private static CsvWriter Begin(CsvWriter csv, Standing standing) => csv.Text(standing.Contest.Name).Text(standing.Entrant.Name);

    private static CsvWriter Optional(CsvWriter csv, double? value) => value is { } number ? csv.Number(number) : csv.Text("");

    private static IEnumerable<(string, IEnumerable<Standing>, Func<Standing, double?>)> Scores(IEnumerable<Standing> rows, string prefix) =>
        rows.GroupBy(standing => standing.Contest.Name, (name, table) => (prefix + name, table, (Func<Standing, double?>)(standing => standing.Q)));

    private static Picture Bars(string title, PictureAxis up, (string Name, IEnumerable<Standing> Rows, Func<Standing, double?> Height)[] groups)
    {
        var picture = new Picture(title, MethodAxis(groups[0].Rows), up);
        var width = 0.8 / groups.Length;
        foreach (var (index, (name, rows, height)) in groups.Index())
        {
            picture.Bars(name, rows.Select((standing, place) => (place - 0.4 + (width * (index + 0.5)), height(standing) ?? 0)), width);
        }

        return picture;
    }

    private static PictureAxis MethodAxis(IEnumerable<Standing> rows) => new("") { Categories = [.. rows.Select(standing => standing.Entrant.Name).Distinct()] };

    private Picture Gaps(string title)
    {
        var up = new PictureAxis($"Gap (%); zero is drawn at {LeastGapPercent:0.####}", LeastGapPercent / 2, 300 * standings.Max(standing => standing.MeanGap + 0.01), IsLogarithmic: true);
        var picture = new Picture(title, MethodAxis(standings), up);
        foreach (var (index, table) in standings.GroupBy(standing => standing.Contest.Name).Index())
        {
            picture.Marks(table.Key, table.Select((standing, place) => (place + (0.1 * (index - 2)), Math.Max(LeastGapPercent, 100 * standing.MeanGap))));
        }

        return picture;
    }
}
