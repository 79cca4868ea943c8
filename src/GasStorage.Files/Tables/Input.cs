using GasStorage.Core;

namespace GasStorage.Files.Tables;

internal static class Input
{
    public static Stream Open(string path)
    {
        try
        {
            return path == "-" ? Console.OpenStandardInput() : File.OpenRead(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException($"{path}: {(error is FileNotFoundException or DirectoryNotFoundException ? "no such file" : error.Message)}");
        }
    }

    public static string ReadText(string path, int maxBytes)
    {
        using var reader = new StreamReader(Open(path));
        var text = new char[maxBytes + 1];
        return new string(text, 0, reader.ReadBlock(text));
    }
}
