// Totals on real sites from npm, beside Lighthouse's, against what the server sent to each.
import { weighbridge } from '../support/cli';
import { verdictOf } from '../support/judge';
import { installLighthouse, lighthouseLibrary } from './lighthouse';
import { LOOPBACK_ONLY, REAL_SITES, serveRealSite } from './real-sites';

const weigh = (flags) => async (urls) => {
  const env = { ...process.env, WEIGHBRIDGE_CHROME_FLAGS: LOOPBACK_ONLY };
  const { lines } = await weighbridge(['weigh', '--json', ...flags, ...urls], { env });
  return lines.map(({ totals, partial }) => ({ ...totals, partial }));
};

const METHODS = [
  { title: 'exact mode, within 1%', method: weigh([]), allRight: true },
  { title: 'live mode, within 2%', method: weigh(['--live']), live: true },
  { title: 'Lighthouse', method: lighthouseLibrary },
];

export async function* realAccuracy({ quick }) {
  installLighthouse();
  const names = Object.keys(REAL_SITES).slice(0, quick ? 2 : undefined);
  for (const { title, method, live = false, allRight = false } of METHODS) {
    const sites = await Promise.all(names.map((name) => serveRealSite(name)));
    const answers = await method(sites.map(({ url }) => url));
    const pages = sites.map((site, i) => {
      const [sent, totals] = [site.bytesSent(), answers[i] ?? {}];
      site.close();
      const verdict = verdictOf(totals, sent, live);
      return { verdict, line: `${names[i]}: ${totals.transferBytes} of ${sent} bytes, ${verdict}` };
    });
    yield {
      name: `Real sites right: ${title}`,
      value: pages.filter(({ verdict }) => verdict === 'right').length,
      unit: `of ${names.length}`,
      atLeast: allRight ? names.length : undefined,
      detail: pages.map(({ line }) => line).join('\n      '),
    };
  }
}
