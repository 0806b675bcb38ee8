import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { weighbridge } from '../../support/cli';
import { serve } from '../../support/lab';

const answer = (status, body, headers) => (_request, response) =>
  response.writeHead(status, { 'content-type': 'text/html', ...headers }).end(body);
const redirect = (location) => answer(302, '', { location, 'content-length': 0 });
const FORM = '<form><input name=user><input type=password></form>';

const folder = mkdtempSync(join(tmpdir(), 'weighbridge-budget-'));
const budget = join(folder, 'budget.json');
let site;
beforeAll(async () => {
  writeFileSync(budget, JSON.stringify([{ resourceSizes: [{ resourceType: 'total', budget: 100 }] }]));
  site = await serve(() => ({
    '/down': answer(502, '<link rel=icon href=data:,>Down'),
    '/empty': answer(503, ''),
    '/account': redirect('/gate'),
    '/scripted': '<script>location.replace("/gate")</script>',
    '/routed': `<div></div><script>history.replaceState(null, '', '/gate');
      document.querySelector('div').attachShadow({ mode: 'open' }).innerHTML = '${FORM}'</script>`,
    '/gate': FORM,
    '/home': redirect('/en/'),
    '/en/': `<dialog>${FORM}</dialog>`,
  }));
});
afterAll(() => {
  site.close();
  rmSync(folder, { recursive: true });
});

const weigh = (paths, ...flags) =>
  weighbridge(['weigh', ...paths.map((path) => site.first + path), '--wait', '0.3', '--jobs', '1', '--json', ...flags]);

describe.concurrent('an error page or a sign-in page', () => {
  test('gets no verdict, however it was reached, and a plain redirect gets one', async () => {
    const paths = ['/down', '/account', '/scripted', '/routed', '/home', '/gate'];
    const { code, lines, stderr } = await weigh(paths, '--budget', budget);
    const asks = { verdict: 'unknown', reason: expect.stringContaining('/gate, which asks for a password') };
    expect(Object.fromEntries(paths.map((path, i) => [path, lines[i].budget]))).toMatchObject({
      '/down': { verdict: 'unknown', reason: expect.stringContaining('502') },
      '/account': asks,
      '/scripted': asks,
      '/routed': asks,
      '/home': { verdict: 'under' },
      '/gate': { verdict: 'under' },
    });
    expect(stderr).toContain('/down: Budget not known. The server answered 502');
    expect(code).toBe(2);
  });

  test('is a warning without a budget, and an empty one is named by its status, in live mode too', async () => {
    const [live, exact] = await Promise.all([weigh(['/down', '/account', '/empty'], '--live'), weigh(['/empty'])]);
    expect(live.stderr).toContain('/down: The server answered 502');
    expect(live.stderr).toContain('/gate, which asks for a password');
    expect(live.lines[2].error.message).toContain('answered 503 with an empty page');
    expect(exact.lines[0].error.message).toContain('answered 503 with an empty page');
  });
});
