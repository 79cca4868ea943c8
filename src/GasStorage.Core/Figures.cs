namespace GasStorage.Core;

/// <summary>Numbers as a trader writes them.</summary>
public static class Figures
{
    public static string Volume(decimal volume) => volume.ToString("#,0.###");

    public static string Money(decimal money) => money.ToString("#,0.00");

    public static string Price(decimal price) => price.ToString("#,0.000###");

    /// <summary>Drops trailing zeros, so that equal numbers are written, and so hashed, alike.</summary>
    public static decimal Tidy(this decimal number) => number switch
    {
        0 => 0,
        { Scale: 0 } => number,
        _ => number / 1.0000000000000000000000000000m,
    };
}
