import type { Job } from '../core/streams/job';
import type { JobEnding } from '../core/streams/protocol';
import { startingOrigin } from '../core/streams/routing';
import { hintOf, type Source } from '../core/streams/source';
import { type JobSpec, keepsDownload, needsOf } from '../core/streams/spec';
import { askServiceWorker } from './ask-service-worker';
import { type HostLost, type Link, runOverLink } from './link';
import { linkToPage } from './page-link';
import { describePartial } from './partials';
import { linkToWorker } from './worker-link';

const isWeb = (source: Source): source is { url: string } => 'url' in source && source.url.startsWith('http');

/** A page's content is taken only in place of a `blob:` address, which is the page's to fill anyway. */
function withBlobs(spec: JobSpec, blobs: (Blob | null)[]): JobSpec {
  const sources = spec.sources.map((source, i) => {
    const blob = blobs[i];
    return blob && 'url' in source && source.url.startsWith('blob:')
      ? { name: hintOf(source).name, version: source.url, blob }
      : source;
  });
  return { ...spec, sources };
}

async function explainUnreachable({ sources }: JobSpec): Promise<string | null> {
  const origins = [...new Set(sources.filter(isWeb).map(({ url }) => new URL(url).origin))];
  const denied = await askServiceWorker('jobs.deniedOrigin', { origins });
  return denied && `Weighbridge has no access to ${denied}. Allow it under "Site access" in the extension's details.`;
}

/** Runs a job in its page if it can, and else in the extension. `spec` holds the secrets that `job.spec` lacks. */
export async function runInBestHost(
  job: Job,
  spec: JobSpec,
  stop: AbortSignal,
  change: (patch: Partial<Job>) => void,
): Promise<Exclude<JobEnding, { type: 'refused' }> | HostLost> {
  const runOn = (link: Link, host: Job['host'], what: JobSpec): Promise<JobEnding | HostLost> => {
    change({ host });
    return runOverLink(link, { type: 'run', spec: what, checkpoint: job.checkpoint }, stop, change);
  };
  if (job.tab?.incognito && needsOf(spec).includes('disk')) {
    throw new Error('This would leave data on the disk, so it is not done for incognito tabs.');
  }
  const origin = startingOrigin(spec, job.tab);
  const page = origin && job.tab ? await linkToPage(job.tab.id, origin) : null;
  const inPage = page && (await runOn(page, 'page', spec));
  if (inPage && inPage.type !== 'refused') return inPage;

  stop.throwIfAborted();
  if (keepsDownload(spec) && spec.sources.every(isWeb)) {
    await describePartial(job).catch(() => {
      throw new Error('There is no room left on the disk, or it cannot be written. Free some space, then try again.');
    });
  }
  const ending = await runOn(
    await linkToWorker(job, spec, stop, change),
    'extension',
    withBlobs(spec, inPage?.blobs ?? []),
  );
  if (ending.type === 'refused') throw new Error('No host could run this job.');
  if (ending.type === 'failed' && ending.unreachable)
    ending.message = (await explainUnreachable(spec)) ?? ending.message;
  return ending;
}
