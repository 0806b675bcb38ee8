import type { WeighInput } from '../../command-page/weigh';
import type { Report } from '../../core/weight/report';
import type { Session } from '../browser/session';
import { showProgress } from '../terminal';

/** Makes the next page a first visit: no cache, cookies, storage or service worker is left of this one. */
async function forgetVisit({ protocol, sessionId }: Session, urls: string[]): Promise<void> {
  const origins = new Set(urls.filter((url) => url.startsWith('http')).map((url) => new URL(url).origin));
  await Promise.all([
    protocol.send('Network.clearBrowserCache', {}, sessionId),
    protocol.send('Storage.clearCookies'),
    ...Array.from(origins, (origin) =>
      protocol.send('Storage.clearDataForOrigin', { origin, storageTypes: 'all' }, sessionId),
    ),
  ]);
}

export async function weighUrl(session: Session, input: WeighInput): Promise<Report> {
  const visited = [input.url];
  try {
    const report = await session.call('weigh', input, (visit) =>
      showProgress(`Weighing ${input.url}${visit === 'warm' ? ', second visit' : ''}`),
    );
    for (const { type, url } of report.requests) if (type === 'document') visited.push(url);
    const failure = report.notices.find(({ code }) => code === 'load-failed');
    if (failure) throw new Error(`It moved on to ${report.url}. ${failure.message}`);
    return report;
  } finally {
    await forgetVisit(session, visited);
  }
}
