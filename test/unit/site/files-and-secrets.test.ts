import { chmodSync, linkSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { refuseSplitSecrets } from '../../../src/cli/arguments';
import { withoutSignIn } from '../../../src/cli/browser/redaction';
import { weigh } from '../../../src/cli/library';
import { writeWhole } from '../../../src/cli/weigh/write-whole';
import { parseRecordingOptions } from '../../../src/core/options/registry';
import { withoutSecrets } from '../../../src/core/report/safe-url';
import { PAGE, report, row } from '../../support/reports';
import { temporaryFolder } from '../../support/temporary-folder';

const SAVED = JSON.stringify(report([row('/', 5000)]));
const folder = temporaryFolder({
  'run.json': SAVED,
  'main/1.jsonl': SAVED,
  'state.json': '{"cookies":[]}',
  'buy.js': 'buy()',
  'site/index.html': 'Home',
  'site/app.js': '',
  'out/old.md': 'Old',
  'deep.json': '['.repeat(5_000_000),
  'wide.json': `[${'[],'.repeat(2_000_000)}[]]`,
});
const at = (name) => join(folder, name);
symlinkSync(at('run.json'), at('soft.har'));
linkSync(at('run.json'), at('hard.har'));
symlinkSync(at('main'), at('linked'));
symlinkSync('new.har', at('dangling.csv'));

describe('an output', () => {
  test.each([
    ['a symbolic link to an input', { har: at('soft.har') }],
    ['a hard link to an input', { har: at('hard.har') }],
    ['the saved state', { storageState: at('state.json'), har: at('state.json') }],
    ['a step’s file', { step: `buy=@${at('buy.js')}`, csv: at('buy.js') }],
    ['a file in the baseline’s folder', { baseline: at('main'), markdown: at('linked/1.jsonl') }],
    ['another output, by a link', { har: at('new.har'), csv: at('dangling.csv') }],
    ['a page of the folder', { html: at('site/index.html') }],
    ['a script of the folder', { csv: at('site/app.js') }],
  ])('is refused where it is %s', async (_, options) => {
    await expect(weigh([at('run.json'), at('site')], options)).rejects.toThrow('already reads or writes');
  });

  test('that fails half way leaves the old file, and nothing else', async () => {
    function* pieces() {
      yield 'Half';
      throw new Error('Full');
    }
    await expect(writeWhole(at('out/old.md'), pieces())).rejects.toThrow('Full');
    expect([readFileSync(at('out/old.md'), 'utf8'), readdirSync(at('out'))]).toEqual(['Old', ['old.md']]);
  });

  test('goes through a link, and keeps its file private', async () => {
    symlinkSync('out/old.md', at('latest.md'));
    chmodSync(at('out/old.md'), 0o600);
    await writeWhole(at('latest.md'), 'New');
    expect(readFileSync(at('out/old.md'), 'utf8')).toBe('New');
    expect([lstatSync(at('latest.md')).isSymbolicLink(), statSync(at('latest.md')).mode & 0o777]).toEqual([
      true,
      0o600,
    ]);
  });
});

test.each(['deep.json', 'wide.json'])('the saved state %s is refused unparsed', async (name) => {
  await expect(weigh([at('run.json')], { storageState: at(name) })).rejects.toThrow('at most 200 levels');
});

describe('a secret', () => {
  test.each([
    `fetch('/a', { headers: { key: 'SECRET' } }).then((r) => r.text())`,
    `fetch('/a?token=SECRET')`,
    `signIn('SECRET'); done = true`,
    `document.querySelector('#password').value='SECRET'`,
    `() => signIn('SECRET')`,
  ])('does not become a step’s name in %s', (step) => {
    expect(() => parseRecordingOptions({ step })).toThrow(/^--step takes a name and code(?!.*SECRET)/);
  });

  test.each(['open (menu)', 'Ann’s cart', "ann's cart", 'step 1.2: buy', 'カート'])('but %s is a name', (name) => {
    expect(parseRecordingOptions({ step: `${name}=() => 1` }).step).toEqual([{ name, code: '() => 1' }]);
  });

  test.each([
    [{ storageState: '{"cookies":[{"value":"SECRET"}]}' }, 'and not its text'],
    [{ urls: 'https://ann:SECRET@shop.example/list' }, 'https://shop.example/list'],
    [{ budget: 'https://shop.example/b.json?token=SECRET' }, 'token=redacted'],
  ])('is not repeated from %j', async (options, words) => {
    const { message } = await weigh([at('run.json')], options).catch((error) => error);
    expect(message).toContain(words);
    expect(message).not.toContain('SECRET');
  });

  test('is not repeated from an argument that the shell split', async () => {
    expect(() => refuseSplitSecrets(['weigh', '--header', 'Authorization:', 'Bearer', 'a.b'])).toThrow('Put quotes');
    expect(() => refuseSplitSecrets(['weigh', '--header', 'X-Empty:', PAGE])).not.toThrow();
    expect(await weigh(['SECRET'], { header: 'X-Key: two' })).toMatchObject([{ url: 'Input 1' }]);
  });

  test('is taken out of all that a page or a server can repeat it in', () => {
    const key = 'tok-4f9a1c07d2';
    const recorded = report([row(`/api/${key}/staging-one`, 9, { headers: { etag: `"${key}"` }, fileName: key })], {
      steps: [{ name: 'a', error: `Bad ${key}` }],
      notices: [{ code: 'step-failed', message: `Bad ${key} on staging-one` }],
      pageErrors: [{ message: `${key}?` }],
    });
    const clean = withoutSignIn(
      recorded,
      PAGE,
      parseRecordingOptions({ header: [`X-Key: ${key}`, 'X-Env: staging-one'] }),
    );
    expect(JSON.stringify(clean)).not.toContain(key);
    expect(clean.requests[0].url).toBe(`${PAGE}api/redacted/staging-one`);
  });

  test.each([
    ['GET https://ann:pw@a.example/?page=2&api_key=k9: 401', 'GET https://a.example/?page=2&api_key=redacted: 401'],
    ['Refused Bearer 4f9a1c07d2 and eyJhbGciOiJI.eyJzdWIi.c2ln', 'Refused Bearer redacted and redacted'],
    ['Basic authentication failed for ann@a.example', 'Basic authentication failed for ann@a.example'],
  ])('is known by its form in %s', (text, clean) => {
    expect(withoutSecrets(text)).toBe(clean);
  });
});
