using System.CommandLine;

var root = new RootCommand("Decides which of a fleet's on/off devices run, at least cost, and proves how close to optimal that is.");
return await root.Parse(args).InvokeAsync();
