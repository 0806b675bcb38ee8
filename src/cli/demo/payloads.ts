import { gzipSync } from 'node:zlib';
import { archive, csv, encrypt, index, ndjson, report, spreadsheet, wasmModule } from './payload-data';
import { CHECKED_ROWS, payloadPage } from './payload-page';
import { download, eventStream, socketFeed, tusSink } from './payload-servers';
import type { DemoPart, Route } from './route';

const BINARY = 'application/octet-stream';
const HTML = 'text/html; charset=utf-8';

const files: Record<string, Route> = {
  'readings.csv': download('text/csv', () => csv(CHECKED_ROWS)),
  'spreadsheet.csv': download('text/csv', spreadsheet),
  'readings.ndjson': download('application/x-ndjson', () => ndjson(500_000)),
  'index.bin': download(BINARY, () => index(100_000)),
  'archive.bin': download(BINARY, () => archive('needle')),
  'archive-2.bin': download(BINARY, () => archive('noodle')),
  'slow.bin': download(BINARY, () => archive('needle'), 100),
  'readings.csv.gz.b64': download('text/plain', () =>
    gzipSync(csv(50_000)).toString('base64').replace(/.{76}/g, '$&\n'),
  ),
  'ctr.csv.enc': download(BINARY, () => encrypt('ctr', csv(5000))),
  'cbc.csv.enc': download(BINARY, () => encrypt('cbc', csv(5000))),
  'page.html': download(
    HTML,
    () => '<!doctype html><html lang="en"><head><title>Wind</title></head><body>Calm.</body></html>',
  ),
  'add.wasm': download(BINARY, wasmModule),
  'wind.pdf': download('application/pdf', report),
  events: eventStream,
  uploads: tusSink(),
};

/** `/payloads` lists something to try each stream task on; the front page links to it. */
export const payloads: DemoPart = {
  routes: {
    '/payloads': (request, response) =>
      response
        .writeHead(200, { 'content-type': HTML })
        .end(payloadPage(`http://localhost:${request.socket.localPort}/payloads`)),
    ...Object.fromEntries(Object.entries(files).map(([name, route]) => [`/payloads/${name}`, route])),
  },
  upgrades: { '/payloads/steady': socketFeed(), '/payloads/flaky': socketFeed(3000) },
};
