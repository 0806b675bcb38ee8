import { createHash } from 'node:crypto';
import { createServer } from 'node:http';
import { listenOnNewPort } from './ports';
import { until } from './until';

export const sha256 = (content) => createHash('sha256').update(content).digest('hex');

/** Starts and follows jobs through the same messages as the popup. */
export function jobsOf(wb) {
  const ask = (type, payload) => wb.send(type, payload, { wakes: true });
  const get = async (id) => (await ask('jobs.list', {})).find((job) => job.id === id);
  const when = (id, check) =>
    until(async () => {
      const job = await get(id);
      return job && check(job) && job;
    }, 60_000);
  const ended = (id) => when(id, ({ state }) => state !== 'queued' && state !== 'running');
  function startAll(tasks, urls, { tabId, via = [], ...options } = {}) {
    const spec = { sources: [urls].flat().map((url) => ({ url })), via, tasks: [tasks].flat(), options };
    return ask('jobs.start', { spec, tabId });
  }
  const start = async (...request) => (await startAll(...request))[0];
  return {
    ask,
    get,
    when,
    ended,
    start,
    startAll,
    run: async (...request) => ended(await start(...request)),
    halt: (id, how) => ask('jobs.halt', { id, how }),
    async again(id, more) {
      await ask('jobs.again', { id, ...more });
      return ended(id);
    },
    async clear() {
      for (const { id } of await ask('jobs.list', {})) await ask('jobs.halt', { id, how: 'remove' });
    },
    /** Every file in the extension's private file system, as `folder/name`, with its text. */
    filesOnDisk: () =>
      wb.control.evaluate(async () => {
        const files = {};
        const jobs = await (await navigator.storage.getDirectory()).getDirectoryHandle('jobs', { create: true });
        for await (const folder of jobs.values()) {
          for await (const file of folder.values())
            files[`${folder.name}/${file.name}`] = await (await file.getFile()).slice(0, 2000).text();
        }
        return files;
      }),
  };
}

/** A loopback server to which each test adds the files that it needs. */
export async function fileServer() {
  const routes = new Map();
  const server = createServer((req, res) =>
    (routes.get(req.url.split('?')[0]) ?? ((_, missing) => missing.writeHead(404).end()))(req, res),
  );
  const port = await listenOnNewPort(server);

  /** `handle(req, res, turn)` answers each request; `turn` counts from 0. */
  function route(name, handle) {
    const path = `/${routes.size}/${name}`;
    const file = {
      url: `http://localhost:${port}${path}`,
      elsewhere: `http://127.0.0.1:${port}${path}`,
      requests: [],
      open: 0,
    };
    routes.set(path, (req, res) => {
      file.open++;
      res.on('close', () => file.open--);
      handle(req, res, file.requests.push({ ...req.headers, at: Date.now() }) - 1);
    });
    return file;
  }

  /**
   * A file that honours Range, except as `faults(turn, asked)` says: `from` answers from another offset, `status`
   * without the file, `body` and `headers` with others, and `holdAt` sends only up to there until `drop()` is called.
   */
  function file(name, content, faults = () => ({})) {
    const held = [];
    const served = route(name, (req, res, turn) => {
      const asked = Number(/^bytes=(\d+)-$/.exec(req.headers.range ?? '')?.[1] ?? 0);
      const { from = asked, to, holdAt, status, body = content, headers } = faults(turn, asked) ?? {};
      if (status) return res.writeHead(status, headers).end('<h1>Sorry</h1>');
      const part = body.subarray(from, to);
      const range = part.length < body.length && {
        'content-range': `bytes ${from}-${from + part.length - 1}/${body.length}`,
      };
      const all = {
        'content-type': 'application/octet-stream',
        'content-length': part.length,
        etag: '"v1"',
        ...range,
        ...headers,
      };
      res.writeHead(range ? 206 : 200, Object.fromEntries(Object.entries(all).filter(([, value]) => value !== null)));
      if (holdAt === undefined) return res.end(part);
      res.write(body.subarray(from, holdAt));
      held.push({ res, rest: body.subarray(holdAt) });
    });
    return Object.assign(served, {
      drop: () => held.shift().res.destroy(),
      finish() {
        for (const { res, rest } of held.splice(0)) res.end(rest);
      },
    });
  }

  /** Sends `chunk` for as long as anybody reads. */
  const endless = (name, chunk, headers) =>
    route(name, (_req, res) => {
      const pump = () => {
        while (res.write(chunk));
      };
      res.writeHead(200, headers).on('drain', pump);
      pump();
    });

  return {
    server,
    route,
    file,
    endless,
    page: (headers) =>
      route('page', (_req, res) =>
        res.writeHead(200, { 'content-type': 'text/html', ...headers }).end('<link rel=icon href=data:,><p>Page'),
      ),
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
