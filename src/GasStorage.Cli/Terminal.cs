using System.Text.Json;
using GasStorage.Core;
using Spectre.Console;

namespace GasStorage.Cli;

/// <summary>Results go to standard output; notes and progress go to standard error.</summary>
internal static class Terminal
{
    private static JsonSerializerOptions Indented => field ??= new(Wire.Options) { WriteIndented = true };

    public static void Json<T>(T result) => Console.WriteLine(JsonSerializer.Serialize(result, Indented));

    public static void Line(string text = "") => Console.WriteLine(Printable(text));

    public static void Note(string text) => Console.Error.WriteLine(Printable(text));

    /// <summary>The first column is set left and the figures right. It never wraps, so it survives a pipe.</summary>
    public static void Table(IReadOnlyList<string> headings, IEnumerable<IReadOnlyList<string>> rows)
    {
        List<IReadOnlyList<string>> lines = [headings, .. rows];
        int[] widths = [.. headings.Select((_, column) => lines.Max(line => line[column].Length))];
        lines.Insert(1, [.. widths.Select(width => new string('-', width))]);
        foreach (var line in lines)
        {
            Line(string.Join("  ", line.Select((cell, i) => i == 0 ? cell.PadRight(widths[i]) : cell.PadLeft(widths[i]))).TrimEnd());
        }
    }

    /// <summary>Runs work under a progress bar. The work calls back, from any thread, for each unit that it finishes.</summary>
    public static Task<T> WithProgressAsync<T>(string label, long total, Func<Action, Task<T>> work) =>
        Console.IsErrorRedirected
            ? work(() => { })
            : AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) })
                .Progress()
                .AutoClear(true)
                .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
                .StartAsync(context =>
                {
                    var bar = context.AddTask(Markup.Escape(Printable(label)), maxValue: Math.Max(total, 1));
                    return work(() => bar.Increment(1));
                });

    /// <summary>Users' text must not reach a terminal as escape sequences.</summary>
    public static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c)) : text;
}
