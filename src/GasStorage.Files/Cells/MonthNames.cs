namespace GasStorage.Files.Cells;

internal static class MonthNames
{
    public const string Codes = "FGHJKMNQUVXZ";

    /// <summary>English, and what spreadsheets write in German, Dutch and French.</summary>
    private static readonly string[] Names =
    [
        " jan january januar januari janv janvier ",
        " feb february februar februari févr février fevr ",
        " mar march mär märz mrz mrt maart mars ",
        " apr april avr avril ",
        " may mai mei ",
        " jun june juni juin ",
        " jul july jly juli juil juillet ",
        " aug august augustus août aout ",
        " sep sept september septembre ",
        " oct october okt oktober octobre ",
        " nov november novembre ",
        " dec december dez dezember déc décembre ",
    ];

    /// <summary>1 for January.</summary>
    public static int? Number(string word)
    {
        var sought = $" {word.ToLowerInvariant()} ";
        return Array.FindIndex(Names, names => names.Contains(sought)) is >= 0 and var index ? index + 1 : null;
    }

    public static int? OfCode(string letter) =>
        letter.Length == 1 && Codes.IndexOf(char.ToUpperInvariant(letter[0])) is >= 0 and var index ? index + 1 : null;
}
