import { equal } from 'node:assert/strict';
import { runJob } from '../../src/core/streams/engine';
import { formatBytes, formatDuration } from '../../src/core/units';
import { interleave, timed } from './measure';
import { openBrowser, peakMemory } from './streams-browser';
import { MB, PACKED_RECORDS, RECORDS, RECORDS_A_BLOCK, rate, repeated, serveRepeated } from './streams-data';

async function* findRate({ site, page, run }, { rounds, readMegabytes }) {
  const url = serveRepeated(site, 'log', RECORDS, readMegabytes);
  const ms = await interleave(rounds, {
    bare: () =>
      timed(() =>
        page.evaluate(async (address) => {
          const reader = (await fetch(address, { cache: 'no-store' })).body.getReader();
          while (!(await reader.read()).done);
        }, url),
      ),
    async find() {
      const job = await run('find', url, { text: '"id":9999,' });
      equal(`${job.result.count} in the ${job.host}`, `${readMegabytes} in the page`);
      return job.ms;
    },
  });
  yield {
    name: 'find: rate against a bare read loop',
    value: ms.bare / ms.find,
    atLeast: 0.85,
    detail: `${rate(readMegabytes, ms.find)} against ${rate(readMegabytes, ms.bare)}, over ${readMegabytes} MB`,
  };
}

async function* pagePause({ site, page, run }, { hashMegabytes }) {
  await page.evaluate(() => {
    let last = performance.now();
    globalThis.longest = 0;
    globalThis.ticker = setInterval(() => {
      globalThis.longest = Math.max(globalThis.longest, performance.now() - last);
      last = performance.now();
    }, 4);
  });
  equal((await run('records', serveRepeated(site, 'a.ndjson', RECORDS, hashMegabytes / 5))).host, 'page');
  const value = await page.evaluate(() => clearInterval(globalThis.ticker) ?? Math.round(globalThis.longest));
  yield { name: "records: the page's longest pause while it runs there", value, unit: 'ms' };
}

/** Runs outside the browser, whose network stack would join small chunks into large ones. */
async function* recordScaling({ rounds }) {
  const five = new Uint8Array(RECORDS.subarray(0, 500));
  const read = (count) => () =>
    timed(async () => {
      const fetch = async () => new Response(ReadableStream.from(repeated(five, count / 5)));
      const spec = { sources: [{ url: 'http://localhost/a.ndjson' }], via: [], tasks: ['records'], options: {} };
      const [result] = await runJob(spec, { fetch }, new AbortController().signal).results;
      equal(result.count, count);
    });
  await read(100_000)();
  const ms = await interleave(rounds, { few: read(100_000), many: read(1_000_000) });
  yield {
    name: 'records: time for 1,000,000 against 100,000, five to a chunk',
    value: ms.many / ms.few,
    atMost: 12,
    detail: `${formatDuration(ms.many)} against ${formatDuration(ms.few)}`,
  };
}

const FILTERS = {
  cheap: { where: 'row.wind > 90', blocks: 30 },
  costly: {
    where: '(() => { let n = row.id; for (let i = 0; i < 40000; i++) n = Math.imul(n, 31) ^ i; return n & 1; })()',
    blocks: 3,
  },
};

async function* filterPool({ site, run }, { rounds }) {
  for (const [kind, { where, blocks }] of Object.entries(FILTERS)) {
    const url = serveRepeated(site, 'a.ndjson', RECORDS, blocks);
    const filter = (options) => async () => (await run('records', url, { where, ...options })).ms;
    const ms = await interleave(rounds, { one: filter({ workers: '1' }), pool: filter({}) });
    const count = (blocks * RECORDS_A_BLOCK).toLocaleString('en');
    yield {
      name: `--where: rate of the default pool against one worker, ${kind} filter`,
      value: ms.one / ms.pool,
      detail: `${formatDuration(ms.pool)} against ${formatDuration(ms.one)}, over ${count} records`,
    };
  }
}

/** Each reads about `megabytes` from every source, and checks its answer. */
const LARGE_JOBS = {
  async compare({ site, run }, megabytes, headers) {
    const job = await run(
      'compare',
      ['a', 'b'].map((name) => serveRepeated(site, name, RECORDS, megabytes, headers)),
    );
    equal(job.result.sizes[0], megabytes * MB);
    equal(job.result.equal, true);
    return job;
  },
  async save({ site, run }, megabytes, headers) {
    const job = await run('save', serveRepeated(site, 'a.bin', RECORDS, megabytes, headers));
    equal(job.result.bytes, megabytes * MB);
    return job;
  },
  async 'base64, gunzip, records'({ site, run }, megabytes, headers) {
    const { block, records } = PACKED_RECORDS;
    const times = Math.ceil((megabytes * MB) / block.length);
    const job = await run('records', serveRepeated(site, 'a.ndjson', block, times, headers), {
      via: ['base64', 'gunzip'],
    });
    equal(job.result.count, times * records);
    return job;
  },
};

async function* flatMemory({ largeMegabytes, headers }) {
  for (const [i, [name, work]] of Object.entries(LARGE_JOBS).entries()) {
    const megabytes = largeMegabytes[i];
    const small = await peakMemory((browser) => work(browser, megabytes / 10, headers));
    const large = await peakMemory((browser) => work(browser, megabytes, headers));
    yield {
      name: `${name}: more memory at ${formatBytes(megabytes * MB)} than at a tenth`,
      value: Math.round((large.peak - small.peak) / MB),
      unit: 'MB',
      atMost: 150,
      detail: `peaks of ${formatBytes(large.peak)} and ${formatBytes(small.peak)}; ${rate(megabytes, large.ms)}`,
    };
  }
}

const FULL = { rounds: 5, readMegabytes: 2000, hashMegabytes: 500, largeMegabytes: [5000, 2000, 1000] };
const QUICK = {
  rounds: 3,
  readMegabytes: 500,
  hashMegabytes: 250,
  largeMegabytes: [1000, 400, 150],
  // Chrome reads about 128 MB ahead of a response that may be stored. At these sizes that would look like growth.
  headers: { 'cache-control': 'no-store' },
};

export async function* streams({ quick }) {
  const scale = quick ? QUICK : FULL;
  const browser = await openBrowser();
  try {
    for (const figures of [findRate, pagePause, filterPool]) yield* figures(browser, scale);
  } finally {
    await browser.close();
  }
  yield* recordScaling(scale);
  yield* flatMemory(scale);
}
