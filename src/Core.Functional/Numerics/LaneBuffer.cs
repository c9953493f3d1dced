using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Credence.Numerics;

/// <summary>
/// Room for some registers, starting on a cache line. An array starts anywhere, and then each 512-bit load and store touches two lines.
/// </summary>
internal readonly struct LaneBuffer<T>
    where T : unmanaged, ILanes<T>
{
    private const int LineBytes = 64;

    private readonly byte[] bytes;
    private readonly int first;
    private readonly int count;

    public LaneBuffer(int count)
    {
        bytes = GC.AllocateArray<byte>((count * Unsafe.SizeOf<T>()) + LineBytes, pinned: true);
        first = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(bytes, 0) & (LineBytes - 1));
        this.count = count;
    }

    public Span<T> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref Unsafe.As<byte, T>(ref bytes[first]), count);
    }
}
