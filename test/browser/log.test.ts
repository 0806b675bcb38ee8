import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { weighbridge } from '../support/cli';
import { chooseExport, openReportPage } from '../support/report-page';
import { jobsOf } from '../support/streams';
import { temporaryFolder } from '../support/temporary-folder';
import { useWeighing } from '../support/weighing';

const lab = useWeighing();
const folder = temporaryFolder();

test('--verbose shows the phases and each source on standard error, without the secrets that a page passes on', async () => {
  const site = await lab.site({
    '/': (request, response) =>
      response.writeHead(200, { 'content-type': 'text/html' }).end(`<link rel=icon href=data:,><script>
        fetch('/asset?size=5000&odd=query-secret').then((answer) => answer.blob());
        for (const part of [document.cookie, localStorage.me, '${request.headers['x-key']}']) fetch('/' + part);
      </script>`),
  });
  const state = join(folder, 'state.json');
  const localStorage = [{ name: 'me', value: 'stored-secret' }];
  writeFileSync(state, JSON.stringify({ cookies: [], origins: [{ origin: site.first, localStorage }] }));
  const signIn = ['--header', 'X-Key: header-secret', '--cookie', 'id=cookie-secret', '--storage-state', state];
  const step = ['--step', 'a\u001b[2Jb=1'];
  const { stderr, lines } = await weighbridge(['weigh', site.url, '--verbose', '--json', ...signIn, ...step]);
  const { transferBytes } = lines[0].requests.find(({ url }) => url.includes('/asset'));
  expect(stderr).toMatch(/recorder +phase +Loading http[\s\S]*The page has settled[\s\S]*The step “a \[2Jb” begins/);
  expect(stderr).toContain(`/asset?size=…&odd=… 200: ${transferBytes} B | debugger won | debugger: done`);
  expect(stderr).toContain('Content-Length 5000');
  expect(stderr.match(/request +GET \S+redacted /g)).toHaveLength(3);
  expect(stderr).not.toContain('secret');
  expect(stderr).not.toContain('\u001b');
});

test('the first copy of diagnostics explains a total, and the next has the errors of other contexts', async () => {
  const { site, tabId } = await lab.open({ '/': '<script src="/asset?size=7000&type=text/javascript"></script>' });
  await lab.expectTotal(tabId, site.bytesSent);
  const report = await openReportPage(lab.wb, `#/tab/${tabId}`);
  await lab.wb.cdp.send('Browser.grantPermissions', {
    permissions: ['clipboardReadWrite', 'clipboardSanitizedWrite'],
  });
  async function copied() {
    await report.bringToFront();
    await chooseExport(report, 'Copy diagnostics');
    await report.getByText('Copied the diagnostics').waitFor();
    return report.evaluate(() => navigator.clipboard.readText());
  }
  const first = await copied();
  expect(first).toContain(`(${site.bytesSent()} B)`);
  expect(first).toMatch(/asset\?size=…&type=… 200: 7\d{3} B \| timing won .*timing: transfer 7300/);
  expect(first).toContain('The log was off.');

  // A service worker that starts later finds the log on. The page may not read another origin's file.
  await lab.wb.stopWorker();
  await lab.exact(tabId, { wait: 0 });
  await jobsOf(lab.wb).run('hash', `${site.third}/asset?size=10`, { tabId });
  await expect.poll(copied).toMatch(/phase +A recording starts[\s\S]*swallowed +In the page: Fetching as the page/);

  await report.close();
  const locks = async () => JSON.stringify(await lab.wb.control.evaluate(() => navigator.locks.query()));
  await expect.poll(locks).not.toContain('log-listener');
});
