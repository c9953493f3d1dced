namespace Credence.Tests.Properties;

/// <summary>Measures what code allocates on the calling thread.</summary>
public static class Allocation
{
    /// <summary>
    /// The least of several runs. A collection set off by another test can add a few kilobytes to the runtime's count for one run,
    /// while what the code itself allocates is in every run.
    /// </summary>
    public static long Bytes(Action action) =>
        Enumerable
            .Range(0, 12)
            .Min(_ =>
            {
                var before = GC.GetAllocatedBytesForCurrentThread();
                action();
                return GC.GetAllocatedBytesForCurrentThread() - before;
            });
}
