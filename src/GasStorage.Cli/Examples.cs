namespace GasStorage.Cli;

/// <summary>The files of <c>examples/</c> and the schema, which the program carries with it.</summary>
internal static class Examples
{
    public static string Read(string name)
    {
        using var reader =
            new StreamReader(typeof(Examples).Assembly.GetManifestResourceStream(name) ?? throw new FileNotFoundException(name));
        return reader.ReadToEnd();
    }
}
