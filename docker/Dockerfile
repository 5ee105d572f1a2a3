# Five images from one build. From the repository's root:
#   docker build --file docker/Dockerfile --target agent --tag nnnmesh-agent:1.0.0 .
# and likewise for the targets dispatcher, solver, openadr and tool.
ARG SDK_IMAGE=mcr.microsoft.com/dotnet/sdk:10.0
ARG RUNTIME_IMAGE=mcr.microsoft.com/dotnet/aspnet:10.0-noble-chiseled

# The build runs on the builder's processor, for the one that --platform names. Without BuildKit neither argument is set.
FROM --platform=${BUILDPLATFORM:-linux} ${SDK_IMAGE} AS build
ARG TARGETARCH
ENV DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1 DOTNET_GENERATE_ASPNET_CERTIFICATE=false
WORKDIR /source
COPY . .
RUN dotnet msbuild docker/Publish.proj -property:Processor=${TARGETARCH} -verbosity:minimal -nodeReuse:false && mkdir /empty

# The runtime image has no shell, so each service checks its health with its own binary.
FROM ${RUNTIME_IMAGE} AS service
USER 1654:1654
ENV NNNMESH_PROBE_PORT=7409 DOTNET_EnableDiagnostics=0 ASPNETCORE_HTTP_PORTS=

FROM service AS agent
COPY --from=build /source/artifacts/publish/NNNMesh.Agent/image /app
COPY --from=build --chown=1654:1654 /empty /data
ENV NNNMESH_LISTEN=[::]:7403 NNNMESH_DATA=/data
EXPOSE 7403 7409
HEALTHCHECK --interval=10s --timeout=8s --start-period=60s CMD ["/app/NNNMesh.Agent", "healthcheck"]
ENTRYPOINT ["/app/NNNMesh.Agent"]

FROM service AS dispatcher
COPY --from=build /source/artifacts/publish/NNNMesh.Dispatcher/image /app
COPY --from=build --chown=1654:1654 /empty /data
ENV NNNMESH_LISTEN=[::]:7400 NNNMESH_DATA=/data
EXPOSE 7400 7401 7409
HEALTHCHECK --interval=10s --timeout=8s --start-period=60s CMD ["/app/NNNMesh.Dispatcher", "healthcheck"]
ENTRYPOINT ["/app/NNNMesh.Dispatcher"]

FROM service AS solver
COPY --from=build /source/artifacts/publish/NNNMesh.Solver/image /app
ENV NNNMESH_LISTEN=[::]:7402
EXPOSE 7402 7409
HEALTHCHECK --interval=10s --timeout=8s --start-period=60s CMD ["/app/NNNMesh.Solver", "healthcheck"]
ENTRYPOINT ["/app/NNNMesh.Solver"]

FROM service AS openadr
COPY --from=build /source/artifacts/publish/NNNMesh.OpenAdr/image /app
COPY --from=build --chown=1654:1654 /empty /data
ENV NNNMESH_DATA=/data
EXPOSE 7409
HEALTHCHECK --interval=10s --timeout=8s --start-period=60s CMD ["/app/NNNMesh.OpenAdr", "healthcheck"]
ENTRYPOINT ["/app/NNNMesh.OpenAdr"]

FROM ${RUNTIME_IMAGE} AS tool
USER 1654:1654
ENV DOTNET_EnableDiagnostics=0 ASPNETCORE_HTTP_PORTS=
COPY --from=build /source/artifacts/publish/NNNMesh.Cli/image /app
ENTRYPOINT ["/app/nnnmesh"]
