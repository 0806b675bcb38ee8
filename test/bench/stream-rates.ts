// `hash` and `records` against the fastest other ways to do the same, in the same page of the same browser.
import { equal } from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { csv } from '../../src/cli/demo/payload-data';
import { formatDuration } from '../../src/core/units';
import { interleave, timed } from './measure';
import { openBrowser } from './streams-browser';
import { RECORDS, rate, serveRepeated } from './streams-data';

const loadLibrary = (page, path) =>
  page.evaluate(
    (code) => void document.head.append(Object.assign(document.createElement('script'), { text: code })),
    readFileSync(`node_modules/${path}`, 'utf8'),
  );

async function readAndDrop(url) {
  const reader = (await fetch(url, { cache: 'no-store' })).body.getReader();
  while (!(await reader.read()).done);
}

/** Times `hash` beside `other`, which runs in the page and must give the same digest. */
async function hashAgainst({ site, page, run }, rounds, megabytes, other) {
  const url = serveRepeated(site, 'log', RECORDS, megabytes);
  const digests = new Set();
  const ms = await interleave(rounds, {
    other: () => timed(async () => digests.add(await page.evaluate(other, { url, megabytes }))),
    // The download alone, which no hash of it can outrun.
    read: () => timed(() => page.evaluate(readAndDrop, url)),
    async hash() {
      const job = await run('hash', url);
      digests.add(job.result.sha256);
      return job.ms;
    },
  });
  equal(digests.size, 1);
  return {
    value: ms.other / ms.hash,
    detail: `${rate(megabytes, ms.hash)} against ${rate(megabytes, ms.other)}, over ${megabytes} MB; reading alone, ${rate(megabytes, ms.read)}`,
  };
}

async function* hashRates(browser, { rounds, largeMegabytes }) {
  yield {
    name: 'hash of 64 MB: rate against arrayBuffer() and subtle.digest',
    atLeast: 0.95,
    ...(await hashAgainst(browser, rounds, 64, async ({ url }) => {
      const bytes = await (await fetch(url, { cache: 'no-store' })).arrayBuffer();
      return new Uint8Array(await crypto.subtle.digest('SHA-256', bytes)).toHex();
    })),
  };
  await loadLibrary(browser.page, 'hash-wasm/dist/sha256.umd.min.js');
  await browser.page.evaluate(
    async (url) => {
      globalThis.block = await (await fetch(url)).bytes();
    },
    serveRepeated(browser.site, 'block', RECORDS, 1),
  );
  yield {
    name: 'hash of a large file: rate against the WebAssembly hasher alone',
    atLeast: 0.9,
    ...(await hashAgainst(browser, rounds, largeMegabytes, async ({ megabytes }) => {
      const hasher = await hashwasm.createSHA256();
      for (let i = 0; i < megabytes; i++) hasher.update(block);
      return hasher.digest('hex');
    })),
  };
}

/** Each library reads the same download as a stream, makes an object of strings of every row, and counts them. */
const PEERS = {
  papa: async (url) => {
    // Its documented ways to stream take a file or ranges of an address. This is its parser, fed as they feed it.
    let count = 0;
    const text = (await fetch(url, { cache: 'no-store' })).body.pipeThrough(new TextDecoderStream());
    const listeners = {};
    const stream = {
      readable: true,
      read() {},
      on: (name, listener) => Object.assign(listeners, { [name]: listener }),
      removeListener() {},
      pause() {},
      resume() {},
    };
    Papa.parse(stream, {
      header: true,
      skipEmptyLines: true,
      chunk({ data }) {
        count += data.length;
      },
    });
    for await (const chunk of text) listeners.data(chunk);
    listeners.end();
    return count;
  },
  udsv: async (url) => {
    let count = 0;
    let parser;
    const onRow = () => {
      count++;
      return true;
    };
    for await (const chunk of (await fetch(url, { cache: 'no-store' })).body.pipeThrough(new TextDecoderStream())) {
      parser ??= uDSV.initParser(uDSV.inferSchema(chunk));
      parser.chunk(chunk, parser.stringObjs, onRow);
    }
    parser.end();
    return count;
  },
};

async function* csvRates({ site, page, run }, { rounds, rows }) {
  const url = serveRepeated(site, 'a.csv', Buffer.from(csv(rows)), 1);
  await loadLibrary(page, 'papaparse/papaparse.min.js');
  await loadLibrary(page, 'udsv/dist/uDSV.iife.min.js');
  const peer = (read) => () => timed(async () => equal(await page.evaluate(read, url), rows));
  const ms = await interleave(rounds, {
    papa: peer(PEERS.papa),
    udsv: peer(PEERS.udsv),
    async records() {
      const job = await run('records', url);
      equal(job.result.count, rows);
      return job.ms;
    },
  });
  const against = (other) => ({
    value: other / ms.records,
    detail: `${formatDuration(ms.records)} against ${formatDuration(other)}, over ${rows.toLocaleString('en')} rows`,
  });
  yield { name: 'records of CSV: rate against PapaParse', atLeast: 1.5, ...against(ms.papa) };
  yield { name: 'records of CSV: rate against uDSV', ...against(ms.udsv) };
}

export async function* streamRates({ quick }) {
  const scale = quick
    ? { rounds: 3, largeMegabytes: 200, rows: 500_000 }
    : { rounds: 7, largeMegabytes: 500, rows: 2_000_000 };
  const browser = await openBrowser();
  try {
    yield* hashRates(browser, scale);
    yield* csvRates(browser, scale);
  } finally {
    await browser.close();
  }
}
