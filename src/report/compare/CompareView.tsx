import type { JSX } from 'preact';
import { useLoaded } from '../../ui/report/use-loaded';
import { useAttempt } from '../../ui/use-attempt';
import { comparisonExports, ExportMenu } from '../ExportMenu';
import { openReport } from '../open-report';
import { Pending } from '../Page';
import { ComparisonPage } from './ComparisonPage';

export function CompareView({ ids: [first, second] }: { ids: [string, string] }): JSX.Element {
  const { value, error } = useLoaded(() => Promise.all([openReport(first), openReport(second)]), [first, second]);
  const [attempt, outcome] = useAttempt();
  if (!value) return <Pending error={error} />;
  const [before, after] = value;
  return (
    <>
      {outcome}
      <ComparisonPage before={before} after={after}>
        <ExportMenu exports={comparisonExports(before, after)} attempt={attempt} />
      </ComparisonPage>
    </>
  );
}
