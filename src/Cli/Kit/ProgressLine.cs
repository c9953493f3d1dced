namespace Credence.Cli;

/// <summary>One line that is rewritten in place, and wiped before anything else is printed.</summary>
internal sealed class ProgressLine(TextWriter writer)
{
    private readonly Lock gate = new();
    private string shown = "";

    public IProgress<double> For(string label) => new Reporter(this, label);

    public void Clear() => Show("");

    private void Show(string text)
    {
        lock (gate)
        {
            if (text != shown)
            {
                writer.Write($"\r{new string(' ', shown.Length)}\r{text}");
                shown = text;
            }
        }
    }

    private sealed class Reporter(ProgressLine line, string label) : IProgress<double>
    {
        public void Report(double value) => line.Show($"{label} {(int)(100 * Math.Clamp(value, 0, 1))}%");
    }
}
