using Credence.Files;
using Spectre.Console;

namespace Credence.Cli;

/// <summary>A document as plain text. It is the same on any terminal and in a pipe: no cell is wrapped or cut to fit.</summary>
internal static class TerminalText
{
    private const int UnlimitedWidth = 1 << 24;

    public static string Of(Document document)
    {
        List<string> paragraphs = [Underlined(document.Title, '=')];
        string? heading = null;
        foreach (var block in document.Blocks.Where(block => block is not ChartBlock))
        {
            // A heading waits for its content, since one over charts alone is left out.
            if (block is HeadingBlock next)
            {
                heading = Underlined(next.Text, '-') + "\n";
                continue;
            }

            paragraphs.Add(heading + Render(block));
            heading = null;
        }

        return string.Join("\n\n", paragraphs) + "\n";
    }

    private static string Underlined(string text, char line) => $"{Words.Printable(text)}\n{new string(line, text.Length)}";

    private static string Render(Block block) =>
        block switch
        {
            NoteBlock note => Words.Printable(note.Text),
            FactsBlock facts => Align(facts.Rows, [false, false]),
            TableBlock table => Align(table.Rows.Prepend(table.Titles), table.IsNumeric),
            _ => "",
        };

    private static string Align(IEnumerable<string[]> rows, bool[] isNumeric)
    {
        var grid = new Spectre.Console.Grid();
        foreach (var numeric in isNumeric)
        {
            grid.AddColumn(
                new GridColumn
                {
                    NoWrap = true,
                    Alignment = numeric ? Justify.Right : Justify.Left,
                    Padding = new Padding(0, 0, 2, 0),
                }
            );
        }

        foreach (var row in rows)
        {
            grid.AddRow([.. row.Select(cell => new Text(Words.Printable(cell)))]);
        }

        using var text = new StringWriter();
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(text),
                Ansi = AnsiSupport.No,
                ColorSystem = ColorSystemSupport.NoColors,
                Interactive = InteractionSupport.No,
                Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
            }
        );
        console.Profile.Width = UnlimitedWidth;
        console.Write(grid);
        return string.Join('\n', text.ToString().TrimEnd().Split('\n').Select(line => line.TrimEnd()));
    }
}
