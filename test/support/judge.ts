import { weighbridge } from './cli';
import { serve } from './lab';
import { TRUST_FLAG } from './tls';

/** `right`: within 1% (2% live). `flagged`: too low, and the report says so. Anything else is `wrong`. */
export function verdictOf({ transferBytes, unknownRequests }, sent, live) {
  const error = (transferBytes - sent) / sent;
  if (Math.abs(error) <= (live ? 0.02 : 0.01)) return 'right';
  return error < 0 && unknownRequests > 0 ? 'flagged' : 'wrong';
}

/** Weighs each case with the built command, and compares its total with the bytes that its server sent. */
export async function judge(cases, { live = false, http2 = false } = {}) {
  const sites = await Promise.all(Object.values(cases).map((files) => serve(files, { http2 })));
  const env = { ...process.env, WEIGHBRIDGE_CHROME_FLAGS: http2 ? TRUST_FLAG : '' };
  const args = ['weigh', '--json', ...(live ? ['--live'] : []), ...sites.map(({ url }) => url)];
  const { lines } = await weighbridge(args, { env });
  const results = Object.keys(cases).map((name, i) => {
    const [sent, report] = [sites[i].bytesSent(), lines[i]];
    sites[i].close();
    return [name, { sent, report, verdict: report?.totals ? verdictOf(report.totals, sent, live) : 'failed' }];
  });
  return Object.fromEntries(results);
}
