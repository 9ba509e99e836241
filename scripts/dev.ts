// The page with hot reload, in front of a signaling server.
import { createServer } from 'vite';
import { startServer } from '#server/server.ts';

const signaling = await startServer({ host: '127.0.0.1', port: 0 });
const pages = await createServer({
  configFile: 'vite.config.ts',
  server: { proxy: { '/socket.io': { target: signaling.url, ws: true } } },
});
await pages.listen();
pages.printUrls();
