import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { askQueue } from '../../bridge/jobs';
import type { RawOptions } from '../../core/streams/fields';
import { isActive, type Job } from '../../core/streams/job';
import { taskNamed } from '../../core/streams/registry';
import { fieldsOf } from '../../core/streams/spec';
import { useAttempt } from '../use-attempt';
import { useBriefRest } from '../use-brief-rest';
import { FieldInputs } from './FieldInputs';

/** Pause, stop, resume and remove. A job whose keys were dropped asks for them before it runs again. */
export function JobActions({ job, tabId }: { job: Job; tabId: number | undefined }): JSX.Element {
  const { id, spec, state, keptBytes, checkpoint } = job;
  const [attempt, outcome] = useAttempt();
  const [secrets, setSecrets] = useState<RawOptions | null>(null);
  const fields = fieldsOf(spec);
  const active = isActive(job);
  const canPause = spec.tasks.some((name) => taskNamed(name).resumes);
  const unfinished = state !== 'done' && state !== 'stopped';
  const resumes = unfinished && (state === 'paused' || keptBytes > 0 || Object.keys(checkpoint).length > 0);
  const halt = (how: 'pause' | 'stop' | 'remove') => () => attempt(() => askQueue('jobs.halt', { id, how }));

  const form = useRef<HTMLFormElement>(null);
  const stopOrRemove = useBriefRest(() => {
    // Stop turns into Remove, which must not be under the next press of the key.
    if (active) form.current?.focus();
    void halt(active ? 'stop' : 'remove')();
  });

  async function runAgain(): Promise<void> {
    await askQueue('jobs.again', { id, secrets: secrets ?? {}, tabId });
    setSecrets(null);
  }

  function submit(event: Event): void {
    event.preventDefault();
    if (active) void halt('pause')();
    else if (!secrets && Object.values(fields).some(({ secret }) => secret)) setSecrets({});
    else void attempt(runAgain);
  }

  // Each button keeps its place as the state changes, so the keyboard's focus is not lost.
  return (
    <form ref={form} tabIndex={-1} class="stream-actions" onSubmit={submit}>
      {secrets && (
        <FieldInputs fields={fields} only={({ secret }) => Boolean(secret)} options={secrets} onChange={setSecrets} />
      )}
      {outcome}
      <div class="row">
        {(active ? canPause : spec.sources.length > 0) && (
          <button type="submit" class="button small">
            {active ? 'Pause' : resumes ? 'Resume' : 'Run again'}
          </button>
        )}
        <button type="button" class={`button small ${active ? '' : 'quiet'}`} {...stopOrRemove}>
          {active ? (canPause ? 'Cancel' : 'Stop') : keptBytes ? 'Remove partial data' : 'Remove'}
        </button>
      </div>
    </form>
  );
}
