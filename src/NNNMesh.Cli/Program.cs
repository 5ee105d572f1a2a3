using NNNMesh.Cli.Shell;

return CommandRunner.Run(CommandTree.For(args), args);
