# Build from the repository's root: docker build -f infra/Dockerfile -t annal .
FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc .swcrc tsconfig.json ./
COPY infra/scripts infra/scripts
RUN npm run setup
COPY apps apps
COPY libs libs
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
RUN ln -s /app/dist/apps/cli/src/main.js /usr/local/bin/annal && install -d -o node -g node /data /snapshots

USER node
# Listening beyond loopback also takes an API key or --insecure, which is left for whoever runs the image.
ENV NODE_ENV=production ANNAL_DATA=/data ANNAL_HOST=0.0.0.0
VOLUME /data
EXPOSE 9200
ENTRYPOINT ["annal"]
CMD ["serve"]
