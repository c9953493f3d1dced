using FsCheck.Xunit;

namespace Credence.Tests.Properties;

/// <summary>An FsCheck property that tries the same cases on every run.</summary>
public sealed class SeededPropertyAttribute : PropertyAttribute
{
    public SeededPropertyAttribute()
    {
        Replay = "(20080131,77)";
        MaxTest = 30;
        QuietOnSuccess = true;
    }
}
