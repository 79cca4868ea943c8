namespace GasStorage.Core;

/// <summary>Something the user gave cannot be used. Each problem names its place and cause, and is shown without a stack trace.</summary>
public sealed class BadInputException(params IReadOnlyList<string> problems) : Exception(string.Join('\n', problems))
{
    public IReadOnlyList<string> Problems { get; } = problems;
}
