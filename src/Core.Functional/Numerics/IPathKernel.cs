namespace Credence.Numerics;

/// <summary>
/// A model's part in a simulation. <see cref="MonteCarlo"/> makes one kernel a thread, so a kernel may keep scratch
/// space. What a path gives must depend on the seed and the path's number alone.
/// </summary>
internal interface IPathKernel
{
    /// <summary>The numbers that a path gives, the controls included.</summary>
    int Outputs { get; }

    /// <summary>How many of the outputs, the last ones, are control variates with a known mean of zero.</summary>
    int Controls => 0;

    /// <summary>Fills in every output of every path of the block.</summary>
    void Run(PathBlock block);
}

/// <summary>A run of consecutive paths, and room for their outputs.</summary>
internal sealed class PathBlock(int outputs, long seed, CancellationToken cancellation)
{
    public const int MaxCount = 512;

    private readonly double[] values = new double[outputs * MaxCount];

    public long Seed => seed;

    /// <summary>For kernels whose paths are slow; the driver itself looks between blocks.</summary>
    public CancellationToken Cancellation => cancellation;

    public long FirstPath { get; set; }

    /// <summary>The number of paths. A vector kernel may run on to the end of its last register: the excess is ignored.</summary>
    public int Count { get; set; }

    /// <summary>One output, path by path.</summary>
    public Span<double> Output(int index) => values.AsSpan(index * MaxCount, MaxCount);

    public RandomStream Random(int index) => new(seed, FirstPath + index);

    public RandomLanes<T> Random<T>(int index)
        where T : unmanaged, ILanes<T> => new(seed, FirstPath + index);
}
