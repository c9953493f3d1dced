namespace Credence.Numerics;

/// <summary>Thrown in place of a <see cref="Numerics.Failure"/> when the caller asks for the value regardless.</summary>
public sealed class NoSolutionException : Exception
{
    /// <summary>Wraps a failure.</summary>
    public NoSolutionException(Failure failure)
        : base(failure?.Message)
    {
        ArgumentNullException.ThrowIfNull(failure);
        Failure = failure;
    }

    /// <summary>Why there is no solution.</summary>
    public Failure Failure { get; }
}
