# Any Debian-like base with Node and npm will do. The embedded Postgres needs glibc and flock.
ARG BASE_IMAGE=docker.io/library/node:24-bookworm-slim

FROM ${BASE_IMAGE} AS build
WORKDIR /opt/emdis-bridge
COPY package.json package-lock.json .npmrc ./
COPY scripts/prepare.mjs scripts/
RUN npm ci --include=dev
COPY tsconfig.json ./
COPY src src
COPY mappings mappings
COPY examples examples
# COPY keeps the checkout's modes, and a strict umask there would lock the gateway's user out.
RUN npm run build \
    && npm ci --omit=dev \
    && rm -r src scripts tsconfig.json .npmrc dist/.tsbuildinfo \
    && chmod +x dist/cli/main.js \
    && chmod -R a+rX,go-w .

FROM ${BASE_IMAGE}
# Postgres refuses a uid that has no name. Node's own images have one for 1000.
RUN (getent group 1000 || groupadd --gid 1000 emdis-bridge) \
    && (getent passwd 1000 || useradd --uid 1000 --gid 1000 emdis-bridge) \
    && install -d -o 1000 -g 1000 -m 0700 /var/lib/emdis-bridge \
    && ln -s /opt/emdis-bridge/dist/cli/main.js /usr/local/bin/emdis-bridge
COPY --from=build /opt/emdis-bridge /opt/emdis-bridge
WORKDIR /opt/emdis-bridge
ENV NODE_ENV=production HOST=0.0.0.0 PORT=3000 BRIDGE_DATA_DIR=/var/lib/emdis-bridge
# By number, so that Kubernetes can verify runAsNonRoot.
USER 1000:1000
EXPOSE 3000
HEALTHCHECK --interval=30s --timeout=5s --start-period=60s CMD ["node", "-e", "\
    const { HOST, PORT } = process.env; \
    const host = HOST === '0.0.0.0' ? '127.0.0.1' : HOST; \
    http.get({ host, port: PORT, path: '/health/ready' }, (reply) => process.exit(reply.statusCode === 200 ? 0 : 1));"]
# No shell and no npm stand between, so SIGTERM reaches the gateway and it drains.
ENTRYPOINT ["emdis-bridge"]
CMD ["serve"]
