namespace GasStorage.Daemon.Api;

internal enum Role
{
    Reader,
    Feed,
    Venue,
    Operator,
}

/// <summary>Who may use a route; null roles mean that it needs no key. A route with none of these is refused to everyone.</summary>
internal sealed record Admission(IReadOnlyList<Role>? Roles);

internal static class Admissions
{
    /// <summary>An operator may do everything, so need not be named.</summary>
    public static T Allow<T>(this T route, params Role[] roles)
        where T : IEndpointConventionBuilder => route.WithMetadata(new Admission([.. roles.Union([Role.Operator])]));

    /// <summary>Only for what holds no data: health checks, and the dashboard's own files.</summary>
    public static T AllowAnyone<T>(this T route)
        where T : IEndpointConventionBuilder => route.WithMetadata(new Admission(Roles: null));
}
