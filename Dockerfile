# Untested: this image has not been built or run. docs/install.md says how to run it:
# the sandbox listens on loopback only, so publishing its ports with -p does not reach it.
FROM --platform=$BUILDPLATFORM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG TARGETOS TARGETARCH VERSION=devel
ENV CGO_ENABLED=0 GOOS=$TARGETOS GOARCH=$TARGETARCH
RUN mkdir -p /out/data \
 && go build -trimpath -ldflags "-X lowlat/internal/host/version.stamp=$VERSION" -o /out/ ./cmd/lowlat \
 && packaging/notices > /out/THIRD_PARTY_NOTICES

FROM gcr.io/distroless/static-debian12:nonroot
COPY --from=build /out/lowlat /usr/local/bin/
COPY --from=build /src/LICENSE /out/THIRD_PARTY_NOTICES /usr/share/doc/lowlat/
COPY --from=build --chown=65532:65532 /out/data /data
EXPOSE 9400 9480
ENTRYPOINT ["/usr/local/bin/lowlat"]
CMD ["serve"]
