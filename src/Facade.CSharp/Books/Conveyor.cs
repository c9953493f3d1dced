using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Credence;

/// <summary>Works on a stream of items with every core, in flat memory, with the outcome of a plain loop.</summary>
internal static class Conveyor
{
    internal const int BatchSize = 256;

    /// <summary>Enough batches under way to keep the cores busy, and few enough to stay in their caches.</summary>
    internal static readonly int MostBatches = Math.Min(Environment.ProcessorCount + 4, 16);

    /// <summary>
    /// The results in order. The items are read on the caller's thread, some batches ahead. A fault, in the reading or the work, is thrown
    /// after the results of all items before it.
    /// </summary>
    public static IEnumerable<TResult> Map<T, TResult>(IEnumerable<T> items, Func<T, TResult> work)
    {
        using var source = items.GetEnumerator();
        using var crew = new Crew<Batch<TResult>>();
        Queue<Lazy<Batch<TResult>>> started = [];
        for (var hasMore = true; hasMore || started.Count > 0;)
        {
            while (hasMore && started.Count < MostBatches)
            {
                var read = Read(source);
                hasMore = read.Items.Count == BatchSize;
                var batch = new Lazy<Batch<TResult>>(() => WorkOn(read, work));
                started.Enqueue(batch);

                // The last batch stays on this thread, so a short stream needs no other.
                if (hasMore)
                {
                    crew.Offer(batch);
                }
            }

            var done = crew.Await(started.Dequeue());
            foreach (var result in done.Items)
            {
                yield return result;
            }

            done.Fault?.Throw();
        }
    }

    private static Batch<T> Read<T>(IEnumerator<T> source) => Fill<T>(BatchSize, items =>
        {
            while (items.Count < BatchSize && source.MoveNext())
            {
                items.Add(source.Current);
            }
        });

    private static Batch<TResult> WorkOn<T, TResult>(Batch<T> batch, Func<T, TResult> work) => Fill<TResult>(batch.Items.Count, results =>
        {
            batch.Items.ForEach(item => results.Add(work(item)));
            batch.Fault?.Throw();
        });

    private static Batch<T> Fill<T>(int capacity, Action<List<T>> fill)
    {
        List<T> items = new(capacity);
        try
        {
            fill(items);
            return new(items, null);
        }
        catch (Exception fault)
        {
            return new(items, ExceptionDispatchInfo.Capture(fault));
        }
    }

    /// <summary>
    /// A thread for each core but the caller's, who lends a hand when it would otherwise wait. The thread pool is not used, as its extra
    /// thread would take the core of the caller, whose reading feeds all the others.
    /// </summary>
    private sealed class Crew<T> : IDisposable
    {
        private readonly BlockingCollection<Lazy<T>> waiting = [];
        private readonly List<Task> workers = [];

        public void Offer(Lazy<T> job)
        {
            waiting.Add(job);
            if (workers.Count < Math.Min(Environment.ProcessorCount, MostBatches) - 1)
            {
                workers.Add(Task.Factory.StartNew(Work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default));
            }
        }

        public T Await(Lazy<T> job)
        {
            while (!job.IsValueCreated && waiting.TryTake(out var other))
            {
                _ = other.Value;
            }

            return job.Value;
        }

        /// <summary>Drops the jobs that have not started, and waits for those that have.</summary>
        public void Dispose()
        {
            waiting.CompleteAdding();
            while (waiting.TryTake(out _)) { }

            Task.WaitAll(workers);
            waiting.Dispose();
        }

        private void Work()
        {
            foreach (var job in waiting.GetConsumingEnumerable())
            {
                _ = job.Value;
            }
        }
    }

    /// <summary>Some items in a row, and the fault that came after them, if any did.</summary>
    private sealed record Batch<T>(List<T> Items, ExceptionDispatchInfo? Fault);
}
