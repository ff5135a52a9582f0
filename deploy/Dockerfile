# Built by `deploy/build`, with the repository as its context.

FROM scratch AS base
# A new volume takes its owner from this folder.
COPY --chown=65532:65532 deploy/recordings /recordings
COPY LICENSE /
USER 65532:65532
ENV ETCS_LAB_PULSE=/dev/shm/pulse
HEALTHCHECK --interval=3s --timeout=3s --start-period=60s CMD ["/etcs-lab", "health"]
ENTRYPOINT ["/etcs-lab"]

# From a binary that a Linux host has built. It needs no registry.
FROM base AS prebuilt
COPY deploy/out/etcs-lab /

FROM rust:1.95-bookworm AS builder
WORKDIR /source
COPY . .
RUN deploy/binary

# For any other host.
FROM base AS from-source
COPY --from=builder /source/deploy/out/etcs-lab /
