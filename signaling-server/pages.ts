import type { RequestListener } from 'node:http';
import sirv from 'sirv';

/** Charts carry style attributes, the kernels are WebAssembly, and the xlsx reader unzips in a blob worker. */
const POLICY = [
  "default-src 'self'",
  // A figure is drawn as an image on its way to a PNG.
  "img-src 'self' data:",
  "script-src 'self' 'wasm-unsafe-eval'",
  "style-src 'self' 'unsafe-inline'",
  "worker-src 'self' blob:",
  "object-src 'none'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const HEADERS = {
  'Content-Security-Policy': POLICY,
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
};

/** Serves the built client and `healthz` under a base path, which starts and ends with a slash. */
export function servePages(folder: string | undefined, base: string): RequestListener {
  const files =
    folder === undefined
      ? undefined
      : sirv(folder, {
          // Looks at the disk on each request, so that a rebuilt client needs no restart.
          dev: true,
          etag: true,
          gzip: true,
          brotli: true,
          setHeaders(response, path) {
            if (path.startsWith('/assets/'))
              response.setHeader('Cache-Control', 'max-age=31536000, immutable');
          },
        });

  return (request, response) => {
    const [path] = (request.url ?? '').split('?');
    const reply = (status: number, text: string, headers = {}): void =>
      void response.writeHead(status, { 'Content-Type': 'text/plain', ...headers }).end(`${text}\n`);
    for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);

    if (request.method !== 'GET' && request.method !== 'HEAD') return reply(405, 'Only GET and HEAD.');
    if (path === '/healthz' || path === `${base}healthz`) return reply(200, 'ok');
    if (`${path}/` === base) return reply(308, 'Moved.', { Location: base });
    if (!files || !path.startsWith(base)) return reply(404, 'Not found.');
    request.url = path.slice(base.length - 1);
    files(request, response, () => reply(404, 'Not found.'));
  };
}
