import { expect, test } from 'vitest';
import { describeTrialTiming } from '../../../src/core/report/trial';
import { noise } from '../../support/lab';
import { useWeighing } from '../../support/weighing';

const lab = useWeighing();

test('a trial shows its bytes first, then times both sides on the link, and a switch times them again', async () => {
  const { site, tabId } = await lab.open({
    '/': '<script src=/app.js></script><h1>The heading that waits for the script</h1>',
    '/app.js': `/* ${noise(200_000).toString('hex').replace(/.{80}/g, '$&\n')} */\ndocument.title = 'Shop';\n`,
  });
  const report = await lab.exact(tabId, { inspect: true });
  const { id } = report;
  const sent = site.bytesSent();
  const status = () => lab.wb.send('trial.status', { id });
  const until = (fields) => expect.poll(status, { timeout: 110_000 }).toMatchObject(fields);

  await lab.wb.send('trial.start', { id, pages: [{ report }], network: 'slow-4g', runs: 1 });
  await until({ state: 'done', isTiming: true, trials: [{ timing: null, fixes: [{ state: 'kept' }] }] });
  expect(await lab.wb.send('trial.files', { id })).toHaveLength(1);
  await until({ state: 'done', isTiming: false });
  const { timing } = (await lab.report(tabId)).trial;
  expect(timing).toMatchObject({ network: 'slow-4g', runs: 1, fcpMs: null, lcpElement: 'h1' });
  // Two round trips, and before the fix 400 kB at 200 bytes a millisecond.
  expect(timing.before.lcpMs).toBeGreaterThan(2300);
  expect(timing.lcpMs).toBeGreaterThan(300);
  expect(timing.lcpMs).toBeLessThan(timing.before.lcpMs);
  expect(describeTrialTiming(timing)).toMatch(/^Largest paint [\d.]+ s → [\d.]+ m?s, load .* on slow 4G$/);

  await lab.wb.send('trial.switch', { id, off: [`scripts ${site.first}/app.js`] });
  await until({ state: 'done', isTiming: true });
  await lab.wb.send('trial.cancel', { id });
  expect(await status()).toMatchObject({
    state: 'done',
    isTiming: false,
    trials: [{ savedBytes: 0, timing: null, gaps: [] }],
  });
  expect(site.bytesSent()).toBe(sent);
  expect(await lab.wb.control.evaluate(async () => (await chrome.windows.getAll()).length)).toBe(1);
});
