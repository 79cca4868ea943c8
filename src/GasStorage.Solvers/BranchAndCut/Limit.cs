using GasStorage.Solvers.Curves;

namespace GasStorage.Solvers.BranchAndCut;

/// <summary>A month's reach in one direction, over the opening inventories that a node of the search still allows.</summary>
/// <param name="Pieces">The true limit.</param>
/// <param name="Hull">Its concave hull.</param>
/// <param name="Cuts">The edges of the hull that are in the program. A long hull's edges join only when an answer breaks them.</param>
internal sealed record Limit(ReadOnlyMemory<Piece> Pieces, Piece[] Hull, Piece[] Cuts)
{
    private const int ShortHull = 4;

    public double Low => Pieces.Span[0].From;

    public double High => Pieces.Span[^1].To;

    public double Most => Hull.Max(edge => edge.Highest);

    public static Limit Of(ReadOnlyMemory<Piece> pieces, double tolerance)
    {
        var hull = pieces.Span.Hull(tolerance);
        return new Limit(pieces, hull, hull.Length <= ShortHull ? [.. hull.Where(edge => edge.Slope != 0)] : []);
    }

    /// <summary>This limit with the edge that a flow breaks, or null if the flow is under the hull.</summary>
    public Limit? Cut(double inventory, double flow, double tolerance)
    {
        var edge = Hull[Math.Min(Hull.Length - 1, Hull.IndexAt(inventory))];
        return flow > edge.At(inventory) + tolerance && !Cuts.Contains(edge) ? this with { Cuts = [.. Cuts, edge] } : null;
    }

    /// <summary>
    /// Splits the range between two pieces, as near to an inventory as it can. A single piece is its own hull, so splitting ends.
    /// </summary>
    public (Limit Below, Limit Above) Split(double inventory, double tolerance)
    {
        var at = Math.Min(Pieces.Length - 1, Pieces.Span.IndexAt(inventory));
        var piece = Pieces.Span[at];
        var split = Math.Clamp(inventory - piece.From < piece.To - inventory ? at : at + 1, 1, Pieces.Length - 1);
        return (Of(Pieces[..split], tolerance), Of(Pieces[split..], tolerance));
    }
}
