using NNNMesh.Core.Methods;
using NNNMesh.Core.Paper;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Testing;

/// <summary>Drives the paper's distributed dynamics with no network, so that a test can look at x and y after every step.</summary>
internal sealed class PaperLockstep
{
    private readonly int[][] neighbours;
    private readonly int[] firstDevice;
    private readonly PaperAgent[] hosts;

    /// <param name="neighbours">Each host's neighbours. The devices are dealt to the hosts in order, as evenly as they go.</param>
    public PaperLockstep(Problem problem, Method method, AnnealingOptions options, int[][] neighbours, ulong seed = 1, bool?[]? fixedOn = null)
    {
        this.neighbours = neighbours;
        firstDevice = [.. Enumerable.Range(0, neighbours.Length + 1).Select(host => host * problem.Count / neighbours.Length)];
        var fleet = new PaperFleet(problem.Count, problem.TargetKw, problem.Gamma, problem.PowerKw.Sum(p => p * p), neighbours.Max(list => list.Length));
        Schedule = new PaperSchedule(method, options, fleet, seed);
        var seeds = Enumerable.Range(0, problem.Count).Select(i => SeededRandom.Hash(seed, (ulong)i)).ToArray();
        hosts = new PaperAgent[neighbours.Length];
        for (var host = 0; host < hosts.Length; host++)
        {
            var own = firstDevice[host]..firstDevice[host + 1];
            var weights = neighbours[host].Select(other => (double)Math.Min(Size(host), Size(other))).ToArray();
            hosts[host] = new PaperAgent(Schedule.Setup, problem.PowerKw[own], problem.Cost[own], (fixedOn ?? new bool?[problem.Count])[own], seeds[own], null, weights);
        }
    }

    public PaperSchedule Schedule { get; }

    public int Exchanges { get; private set; }

    public double[] X => Gather((host, i) => host.Activation(i));

    public double[] Y => Gather((host, i) => host.Auxiliary(i));

    public bool[] On => Array.ConvertAll(X, x => x > 0.5);

    public static int[][] Ring(int count) => Graph(count, Enumerable.Range(0, count).Select(i => (i, (i + 1) % count)));

    public static int[][] Complete(int count) => Graph(count, Enumerable.Range(0, count * count).Select(pair => (pair / count, pair % count)));

    /// <summary>A ring and a second, shuffled one: a random graph of degree at most 4.</summary>
    public static int[][] TwoRings(int count, ulong seed)
    {
        var order = Enumerable.Range(0, count).OrderBy(i => SeededRandom.Hash(seed, (ulong)i)).ToArray();
        return Graph(count, Enumerable.Range(0, count).SelectMany(i => new[] { (i, (i + 1) % count), (order[i], order[(i + 1) % count]) }));
    }

    public PaperLockstep Run(Action<PaperStage>? afterStep = null)
    {
        var stage = Schedule.Next(null);
        while (stage is not null)
        {
            Array.ForEach(hosts, host => host.BeginStage(stage));
            for (var step = 0; step < stage.Exchanges / 2; step++)
            {
                Exchange();
                Exchange();
                afterStep?.Invoke(stage);
            }

            var sums = hosts.Aggregate(default(PaperSums), (total, host) => total.Add(host.Sums()));
            Xunit.Assert.True(sums.IsFinite, $"{sums}");
            stage = Schedule.Next(sums);
        }

        return this;
    }

    private static int[][] Graph(int count, IEnumerable<(int From, int To)> links)
    {
        var byHost = links.Where(link => link.From != link.To).SelectMany(link => new[] { link, (From: link.To, To: link.From) }).Distinct().ToLookup(link => link.From, link => link.To);
        return [.. Enumerable.Range(0, count).Select(host => byHost[host].ToArray())];
    }

    private int Size(int host) => firstDevice[host + 1] - firstDevice[host];

    private double[] Gather(Func<PaperAgent, int, double> read) =>
        [.. hosts.SelectMany((host, index) => Enumerable.Range(0, Size(index)).Select(i => read(host, i)))];

    private void Exchange()
    {
        var sent = Array.ConvertAll(hosts, host => host.Outgoing);
        var heard = new double[hosts.Length];
        for (var host = 0; host < hosts.Length; host++)
        {
            for (var link = 0; link < neighbours[host].Length; link++)
            {
                heard[link] = sent[neighbours[host][link]];
            }

            hosts[host].Exchange(heard.AsSpan(0, neighbours[host].Length));
        }

        Exchanges++;
    }
}
