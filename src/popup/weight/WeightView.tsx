import './weight.css';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { isPaused } from '../../bridge/settings';
import { messageOf } from '../../core/errors';
import { restriction } from '../../core/restricted';
import { isLowerBound } from '../../core/weight/totals';
import { EmptyState } from '../../ui/EmptyState';
import { lazy } from '../../ui/lazy';
import { Notice } from '../../ui/Notice';
import type { ViewProps } from '../tab';
import { ExactControls } from './ExactControls';
import { Facts } from './Facts';
import { Heaviest } from './Heaviest';
import { PauseControls } from './PauseControls';
import { Standing } from './Standing';
import { Total } from './Total';
import { TypeBar } from './TypeBar';
import { useSettings } from './use-settings';
import { useTabSummary } from './use-tab-summary';

const Findings = lazy(async () => (await import('../findings/Findings')).Findings);
const FAILURES = ['exact-failed', 'load-failed'];

export function WeightView({ tab }: ViewProps): JSX.Element {
  const { value, error } = useTabSummary(tab);
  const settings = useSettings();
  const [failure, setFailure] = useState<{ tabId: number; message: string } | null>(null);
  const attempt = (work: Promise<unknown>): void => {
    setFailure(null);
    work.catch((thrown: unknown) => setFailure({ tabId: tab.id, message: messageOf(thrown) }));
  };
  const refusal = restriction(tab.url);
  if (refusal)
    return <EmptyState title="Nothing to weigh here" text={`${refusal} Open a web page to see its weight.`} />;

  const paused = isPaused(settings, tab.url);
  const recording = value?.recording ?? null;
  const stored = value?.summary;
  const summary = stored && (!paused || stored.mode === 'exact') ? stored : null;
  const problem = failure?.tabId === tab.id ? failure.message : error;
  const noted = summary?.notices.some(({ message }) => message === problem);
  const revision = `${summary?.id} ${summary?.notices.length} ${JSON.stringify(summary?.totals)}`;

  return (
    <div class="weight stack">
      <ExactControls tab={tab} recording={recording} attempt={attempt}>
        <Total summary={summary} absent={paused ? 'paused' : value || error ? 'unrecorded' : 'loading'} />
      </ExactControls>
      {problem && !noted && <Notice tone="bad">{problem}</Notice>}
      {summary?.notices.map(({ code, message }) => (
        <Notice key={code} tone={FAILURES.includes(code) ? 'bad' : summary.partial ? 'warn' : 'plain'}>
          {message}
        </Notice>
      ))}
      {summary && summary.totals.requests > 0 && (
        <>
          <Facts summary={summary} />
          <TypeBar types={summary.types} />
          <Standing bytes={summary.totals.transferBytes} lowerBound={isLowerBound(summary)} />
          <Heaviest key={summary.id} tabId={tab.id} summary={summary} revision={revision} />
          <Findings tab={tab} revision={revision} recording={recording !== null} />
        </>
      )}
      {(value || error) && <PauseControls tab={tab} settings={settings} attempt={attempt} />}
    </div>
  );
}
