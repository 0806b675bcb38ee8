import { join } from 'node:path';
import type { JobReport } from '../../command-page/stream';
import { messageOf } from '../../core/errors';
import { FRESH_RUN, isActive } from '../../core/streams/job';
import { labelOf } from '../../core/streams/source';
import { type JobSpec, needsOf, planJobs, prepare } from '../../core/streams/spec';
import { withSignedInSession } from '../browser/sign-in-flags';
import { type Command, EXIT, type ExitStatus } from '../command';
import { downloadInto, pickFiles, prepareOutputFolder } from '../stream/browser-files';
import { printJob, progressLine } from '../stream/output';
import { UNFINISHED, withRealNames } from '../stream/real-names';
import { fileProblem, parseRequest, type StreamRequest } from '../stream/request';
import { usage } from '../stream/usage';
import { printable, showProgress, warn } from '../terminal';

const pathsOf = ({ sources }: JobSpec): string[] => sources.flatMap((source) => ('url' in source ? [] : source.name));

const failure = ({ sources }: JobSpec, error: string): JobReport => ({
  sources: sources.map(labelOf),
  ...FRESH_RUN,
  state: 'failed',
  error,
});

async function runInBrowser(
  { spec, page, out, timeoutMs, addresses, signIn }: StreamRequest,
  onEnd: (job: JobReport) => void,
): Promise<void> {
  const writesFiles = needsOf(spec).includes('disk');
  if (writesFiles) prepareOutputFolder(out);
  const paths = [...new Set(pathsOf(spec))];
  const sources = spec.sources.map((source) => ('url' in source ? source : { file: paths.indexOf(source.name) }));
  const onReport = (job: JobReport): void =>
    isActive(job) ? showProgress(progressLine(job)) : onEnd(withRealNames(job));
  await withSignedInSession(
    addresses,
    signIn,
    async (session) => {
      if (paths.length) await pickFiles(session, paths);
      await session.call('stream', { ...spec, sources, page, timeoutMs, fileSuffix: UNFINISHED }, onReport);
    },
    // What a page downloads by itself is thrown away with the profile, unless this job writes files too.
    { preferences: (profile) => downloadInto(writesFiles ? out : join(profile, 'Downloads')) },
  );
}

export const stream: Command = {
  usage,
  async run(args) {
    const request = await parseRequest(args);
    const { spec, json } = request;
    for (const { step, options } of prepare(spec).tasks) if (step.warning) warn(printable(step.warning(options)));

    // Every job gets its line, in order, also one whose file is missing and those left if the browser fails.
    const jobs = planJobs(spec).map((job) => ({ job, problem: pathsOf(job).map(fileProblem).find(Boolean) }));
    let status: ExitStatus = EXIT.done;
    function report(job?: JobReport): void {
      if (job) {
        jobs.shift();
        status = Math.max(status, printJob(job, spec.tasks, json)) as ExitStatus;
      }
      if (jobs[0]?.problem) report(failure(jobs[0].job, jobs[0].problem));
    }
    report();
    const sources = jobs.flatMap(({ job, problem }) => (problem ? [] : job.sources));
    if (sources.length === 0) return status;
    await runInBrowser({ ...request, spec: { ...spec, sources } }, report).catch((error: unknown) => {
      while (jobs[0]) report(failure(jobs[0].job, messageOf(error)));
    });
    return status;
  },
};
