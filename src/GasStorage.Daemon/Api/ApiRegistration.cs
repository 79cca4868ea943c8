using GasStorage.Core;
using GasStorage.Daemon.Hosting;

namespace GasStorage.Daemon.Api;

internal static class ApiRegistration
{
    public static IServiceCollection AddApi(this IServiceCollection services) => services
        .AddRouting()
        .Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true)
        .AddProblemDetails()
        .ConfigureHttpJsonOptions(json =>
        {
            json.SerializerOptions.DefaultIgnoreCondition = Wire.Options.DefaultIgnoreCondition;
            json.SerializerOptions.NumberHandling = Wire.Options.NumberHandling;
            foreach (var converter in Wire.Options.Converters)
            {
                json.SerializerOptions.Converters.Add(converter);
            }
        });

    public static void MapApi(this WebApplication app)
    {
        app.UseStatusCodePages();
        app.Use(Problems.CatchAsync);
        app.MapHealth();

        var startup = app.Services.GetRequiredService<Startup>();
        var v1 = app.MapGroup("/v1").AddEndpointFilter((context, next) =>
            startup.IsLoaded ? next(context) : throw new TimeoutException("the store is not ready yet"));
        v1.MapIntake();
        v1.MapMessages();
        v1.MapFacilities();
        v1.MapHistory();
        v1.MapOperator();
    }
}
