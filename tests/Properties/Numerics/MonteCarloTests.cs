using Credence.Numerics;

namespace Credence.Tests.Properties.Numerics;

public sealed class MonteCarloTests
{
    [Fact]
    public void Normals_have_the_right_moments_and_are_uncorrelated()
    {
        var estimates = Run(new(400_000));
        double[] exact = [0, 1, 3, 0, Gaussian.Cdf(-2), Math.Exp(0.5)];
        Assert.All(estimates.Zip(exact), p => Assert.Equal(p.Second, p.First.Value, 4 * p.First.StandardError));
        Assert.Equal(1 / Math.Sqrt(400_000), estimates[0].StandardError, 1e-5);
    }

    [Fact]
    public void Neither_threads_nor_width_change_a_bit()
    {
        var simulation = new Simulation(50_001, seed: 3);
        var one = Run(simulation.WithThreads(1));
        Assert.Equal(one, Run(simulation.WithThreads(5)));
        Assert.Equal(one, MonteCarlo.Run(simulation, () => new Normals<Lanes512>(0)));
        Assert.NotEqual(one[0].Value, Run(new(50_001, seed: 4))[0].Value);
    }

    [Fact]
    public void Ranges_of_paths_merge_to_the_whole_run()
    {
        var merged = Run(new(3001))[5].Merge(Run(new Simulation(6999).WithFirstPath(3001))[5]);
        var whole = Run(new(10_000))[5];
        Assert.Equal(whole.Value, merged.Value, 1e-14);
        Assert.Equal(whole.StandardError, merged.StandardError, 1e-14);
        Assert.Equal(whole.Paths, merged.Paths);
    }

    [Fact]
    public void A_target_stops_the_run_at_the_same_path_on_any_threads()
    {
        var simulation = new Simulation(1_000_000_000).WithTargetStandardError(0.05);
        var estimates = Run(simulation.WithThreads(1));
        Assert.InRange(estimates.Max(e => e.StandardError), 0.04, 0.05);
        Assert.Equal(estimates, Run(simulation.WithThreads(4)));
    }

    [Fact]
    public void Nearly_collinear_controls_still_explain_an_output_in_full()
    {
        var (block, random) = (new PathBlock(3, seed: 1, CancellationToken.None) { Count = 512 }, new RandomStream(1, 0));
        for (var path = 0; path < block.Count; path++)
        {
            var x = random.Normal();
            (block.Output(0)[path], block.Output(1)[path], block.Output(2)[path]) = (0.3 + x, x, x + (5e-6 * random.Normal()));
        }

        // Rounding of 1e-16 in the products is worth that over the 5e-6 by which the controls differ.
        var moments = new PathMoments(3, controls: 2);
        moments.Measure(block);
        Assert.Equal(0.3, moments.Estimates(seed: 1)[0].Value, 1e-10);
    }

    [Fact]
    public void A_control_removes_the_variance_that_it_explains()
    {
        var controlled = MonteCarlo.Run(new(400_000), () => new Normals<LanesNative>(2))[5];

        // Var e^Z = e² − e, of which Z explains e.
        Assert.Equal(Math.Exp(0.5), controlled.Value, 4 * controlled.StandardError);
        Assert.Equal(1, controlled.StandardError / Math.Sqrt((Math.Exp(2) - (2 * Math.E)) / 400_000), 0.05);
    }

    [Fact]
    public void Cancellation_stops_a_long_run()
    {
        using var source = new CancellationTokenSource();
        var simulation = new Simulation(1_000_000_000_000).WithCancellation(source.Token).WithProgress(_ => source.Cancel());
        Assert.Throws<OperationCanceledException>(() => Run(simulation));
    }

    private static Estimate[] Run(Simulation simulation) => MonteCarlo.Run(simulation, () => new Normals<LanesNative>(0));

    private sealed class Normals<T>(int controls) : IPathKernel
        where T : unmanaged, ILanes<T>
    {
        public int Outputs => 6 + controls;

        public int Controls => controls;

        public void Run(PathBlock block)
        {
            for (var i = 0; i < block.Count; i += T.Count)
            {
                var random = block.Random<T>(i);
                var (z, next) = (random.Normal(), random.Normal());
                ReadOnlySpan<T> outputs = [z, z * z, z * z * z * z, z * next, T.Less(next, T.Of(-2)) & T.Of(1), LaneMath.Exp(z), z, z + z];
                for (var j = 0; j < Outputs; j++)
                {
                    T.Store(outputs[j], block.Output(j)[i..]);
                }
            }
        }
    }
}
