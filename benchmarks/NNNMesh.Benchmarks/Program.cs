using NNNMesh.Benchmarks.Harness;
using NNNMesh.Cli.Shell;

return CommandRunner.Run(BenchmarkCommand.Create(), args.Length == 0 ? ["all"] : args);
