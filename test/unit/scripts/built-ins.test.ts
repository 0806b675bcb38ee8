import { createContext, runInContext, Script } from 'node:vm';
import { build } from 'vite';
import { beforeAll, expect, test } from 'vitest';
import { compile } from '../../../src/core/scripts/compile';
import { readReply } from '../../../src/core/scripts/read-reply';
import { snippetSource } from '../../../src/core/scripts/source';

const SNIPPET = `await sleep(0);
  console.log('n', [1]);
  const list = await pool([1, 2, 3], 2, async (n) => ({ n, text: 'é"' + n }));
  return [list, -0, 2n, /a/, given]`;
const GIVEN = `globalThis.given = [new Date(0), new Map([[1, 2]]), new Set([3]), new Uint8Array(1), () => 1,
  Object.assign(new Error('no', { cause: 1 }), { stack: '' })]`;

let script;
beforeAll(async () => {
  const rolldownOptions = { input: 'src/content/snippet.iife.ts', output: { format: 'iife' } };
  const { output } = await build({
    configFile: false,
    logLevel: 'silent',
    build: { write: false, modulePreload: false, rolldownOptions },
  });
  script = new Script(snippetSource(compile(SNIPPET).program, output[0].code, 'id', 1000));
});

function newPage() {
  const timers = { setTimeout: (callback, ms) => ms || queueMicrotask(callback), clearTimeout() {} };
  const page = createContext({ ...timers, AbortController, document: new EventTarget(), console: {} });
  runInContext(GIVEN, page);
  return page;
}

/** The snippet's reply while `name` is replaced, or `null` where there is none, which the runner reports as an error. */
async function replyWith(page, name, replacement) {
  const restore = runInContext(`((before) => (${name} = ${replacement}, () => { ${name} = before }))(${name})`, page);
  try {
    return readReply(await script.runInContext(page));
  } catch {
    return null;
  } finally {
    restore();
  }
}

test.each([
  'Array.from',
  'Promise',
  'Promise.all',
  'JSON.stringify',
  'Object',
  'Array',
  'Map',
  'Set',
  'Symbol',
  'Math.min',
])('a page that has replaced %s changes nothing', async (name) => {
  const page = newPage();
  const expected = await replyWith(page, 'globalThis.unused', '0');
  expect(expected).toMatchObject({ ending: { ok: true }, logs: [{ text: 'n [1]' }] });
  expect(await replyWith(page, name, 'function () { return [] }')).toEqual(expected);
});

test('whichever built-in is replaced, the result is right or says what went wrong', async () => {
  const page = newPage();
  const expected = JSON.stringify(await replyWith(page, 'globalThis.unused', '0'));
  const owners = ['Array', 'Object', 'String', 'Number', 'Date', 'RegExp', 'Function', 'Map', 'Set'];
  const names = [
    ...owners.flatMap((name) => [name, `${name}.prototype`]),
    'Math',
    'JSON',
    'Reflect',
    'ArrayBuffer',
  ].flatMap((owner) =>
    Object.entries(Object.getOwnPropertyDescriptors(runInContext(owner, page)))
      .filter(([key, { value }]) => typeof value === 'function' && key !== 'constructor')
      .map(([key]) => `${owner}.${key}`),
  );
  const wrong = [];
  for (const name of names) {
    for (const answer of ['[]', 'undefined']) {
      // A global replace never ends while `exec` keeps matching, so each stand-in gives up in the end.
      const replacement = `((calls) => function () { if (++calls > 1000) throw 0; return ${answer} })(0)`;
      const reply = await replyWith(page, name, replacement);
      const text = JSON.stringify(reply)?.replace(
        /"unreadable","text":"[^"]*Date"/,
        `"date","text":"${new Date(0).toJSON()}"`,
      );
      if (reply?.ending.ok && text !== expected) wrong.push(`${name} gives ${answer}`);
    }
  }
  expect(names.length).toBeGreaterThan(200);
  expect(wrong).toEqual([]);
  expect((await replyWith(page, 'Object.keys', '() => []')).ending.error.message).toContain('replaced built-in');
});
