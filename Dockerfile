# Not run: this file was written where no Docker engine was at hand.
FROM node:22-slim

WORKDIR /app
RUN chown node:node /app
USER node
COPY --chown=node:node . .
RUN npm run build && npm cache clean --force

ENV HOST=0.0.0.0 PORT=3000
EXPOSE 3000
HEALTHCHECK --start-period=60s CMD ["node", "-e", "fetch('http://127.0.0.1:3000/api/health').then((r) => process.exit(r.ok ? 0 : 1))"]
ENTRYPOINT ["node", "scripts/headroom.mjs"]
CMD ["start"]
