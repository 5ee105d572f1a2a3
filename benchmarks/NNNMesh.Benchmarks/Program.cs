Console.WriteLine("No benchmarks.");
