using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using GasStorage.Core;
using GasStorage.Files;
using GasStorage.Ledger.Operating;
using GasStorage.Ledger.Reading;

namespace GasStorage.Daemon.Api;

/// <summary>A facility file, with its version and status beside its own fields. It can be edited and put back as it is.</summary>
internal sealed record FacilityResource
{
    public required int Version { get; init; }

    public required FacilityState Status { get; init; }

    [JsonExtensionData]
    public Dictionary<string, JsonElement> Terms { get; init; } = [];

    public static FacilityResource Of(FacilityState state) => new()
    {
        Version = state.Version,
        Status = state,
        Terms = state.Terms.EnumerateObject().ToDictionary(field => field.Name, field => field.Value),
    };
}

internal static class FacilityRoutes
{
    private static readonly JsonDocumentOptions Lenient =
        new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true, AllowDuplicateProperties = false };

    public static void MapFacilities(this RouteGroupBuilder routes)
    {
        var v1 = routes.MapGroup("").WithTags("Facilities");
        v1.MapGet("/facilities", async (string? after, string? limit, FacilityStates states, CancellationToken cancel) =>
        {
            var page = await states.AllAsync(after, new ListQuery(null, limit, null).Most(), cancel);
            return new Page<FacilityResource>([.. page.Items.Select(FacilityResource.Of)], page.Next);
        }).WithSummary("Every facility, in order of id").Allow(Role.Reader);

        v1.MapGet("/facilities/{id}", async (string id, FacilityStates states, CancellationToken cancel) =>
            FacilityResource.Of(await states.OneAsync(id, cancel)))
            .WithSummary("A facility's terms and what it is doing").Allow(Role.Reader);

        v1.MapPut("/facilities/{id}", async (
            string id, HttpRequest request, FacilityVersions versions, FacilityStates states, CancellationToken cancel) =>
        {
            var (document, reason) = Read(await request.BodyAsync());
            if (document.Facility.Id != id)
            {
                throw new BadInputException($"$.id is '{document.Facility.Id}', and the URL names '{id}'");
            }

            var isNew = await versions.PutAsync(document, request.Actor(reason), cancel);
            var facility = FacilityResource.Of(await states.OneAsync(id, cancel));
            return Results.Json(facility, statusCode: isNew ? StatusCodes.Status201Created : StatusCodes.Status200OK);
        }).WithSummary("Add a facility, or give it a new version").TakesFacilityFile()
            .Produces<FacilityResource>().Produces<FacilityResource>(StatusCodes.Status201Created).Allow(Role.Operator);

        v1.MapGet("/facilities/{id}/schedule", (string id, Schedules schedules, CancellationToken cancel) => schedules.OfAsync(id, cancel))
            .WithSummary("The position day by day, with its limits and bounds").Allow(Role.Reader);

        v1.MapGet("/facilities/{id}/values", (string id, ValueHistories values, CancellationToken cancel) => values.OfAsync(id, cancel))
            .WithSummary("Locked-in against stand-alone intrinsic value, over a sample of decisions").Allow(Role.Reader);
    }

    /// <summary>The facility file in a body, less what a GET added to it and the reason for the change.</summary>
    private static (FacilityDocument Document, string? Reason) Read(ReadOnlyMemory<byte> body)
    {
        var (text, reason) = (Encoding.UTF8.GetString(body.Span).TrimStart('\uFEFF'), (string?)null);
        try
        {
            if (JsonNode.Parse(text, documentOptions: Lenient) is JsonObject file)
            {
                reason = file["reason"]?.ToString();
                text = file.Remove("reason") | file.Remove("version") | file.Remove("status") ? file.ToJsonString() : text;
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // The facility reader says where and why.
        }

        return (FacilityFile.Parse(text, "body"), reason);
    }
}
