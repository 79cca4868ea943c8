FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/GasStorage.Cli -c Release -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
# curl is for the health check, and tzdata for the exchanges' clocks.
RUN apt-get update && apt-get install -y --no-install-recommends curl tzdata && rm -rf /var/lib/apt/lists/* \
    && install -d -o "$APP_UID" /data && ln -s /app/gasstorage /usr/local/bin/gasstorage
COPY --from=build /app /app
USER $APP_UID
WORKDIR /data
# Any address but loopback needs an API key, without which the daemon refuses to start.
ENV Urls=http://0.0.0.0:8080 ASPNETCORE_HTTP_PORTS=
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["curl", "-fsS", "http://127.0.0.1:8080/readyz"]
ENTRYPOINT ["gasstorage"]
CMD ["run"]
