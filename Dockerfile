FROM node:22-bookworm-slim AS build
WORKDIR /source
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build && node scripts/runtime-files.mjs /app

FROM node:22-bookworm-slim
# For reading AAC and writing AMR.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ffmpeg libavcodec-extra \
    && rm -r /var/lib/apt/lists/*
WORKDIR /app
COPY --from=build /app ./
RUN ln -s /app/bin/carillon.js /usr/local/bin/carillon && install -d -o node -g node /data

USER node
ENV NODE_ENV=production \
    MALLOC_MMAP_THRESHOLD_=1048576 \
    MALLOC_TRIM_THRESHOLD_=4194304 \
    CARILLON_HOST=0.0.0.0 \
    CARILLON_DATA=/data \
    CARILLON_CACHE_DIR=/data/cache
VOLUME /data
EXPOSE 3000
HEALTHCHECK --interval=10s --timeout=10s --start-period=60s \
    CMD ["node", "-e", "fetch('http://127.0.0.1:3000/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["node", "/app/bin/carillon.js"]
CMD ["serve"]
