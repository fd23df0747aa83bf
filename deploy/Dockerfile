# Build from the repository's root: docker build -f deploy/Dockerfile -t equicore .
FROM python:3.12-slim AS build
WORKDIR /source
COPY . .
ENV EQUICORE_CACHE_DIR=/opt/equicore/cache
RUN python -m venv /opt/equicore
RUN /opt/equicore/bin/pip install --quiet .
# The kernels fit this machine's processor. On another, the server compiles them again as it starts.
RUN /opt/equicore/bin/equicore compile

FROM python:3.12-slim
COPY --from=build /opt/equicore /opt/equicore
ENV EQUICORE_CACHE_DIR=/opt/equicore/cache
ENV EQUICORE_LISTEN=0.0.0.0:50051
USER 10001:10001
EXPOSE 50051
# It refuses to start until it is given TLS files or EQUICORE_ALLOW_PLAINTEXT=true.
ENTRYPOINT ["/opt/equicore/bin/equicore"]
CMD ["serve"]
