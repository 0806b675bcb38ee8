import './compare.css';
import type { ComponentChildren, JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { routes } from '../../bridge/report-routes';
import { describeBroken } from '../../core/comparison/broken';
import {
  compareReports,
  type Difference,
  type GroupChange,
  type PackageChange,
  type RequestChange,
} from '../../core/comparison/compare';
import { plainText } from '../../core/formats/plain-text';
import { describeConditions } from '../../core/options/conditions';
import type { Report, Totals } from '../../core/report/report';
import { emptyTotals } from '../../core/report/totals';
import { describeMethod, formatDate, formatRequests, totalText } from '../../core/report/words';
import { formatCount } from '../../core/units';
import { Notice } from '../../ui/Notice';
import { ChangeFigure } from '../../ui/report/ChangeFigure';
import { Swatch } from '../../ui/Swatch';
import { PageHeading } from '../Page';
import { shownName, shownUrl } from '../requests/shown-text';
import { ChangeTable } from './ChangeTable';
import { TimeChanges } from './TimeChanges';

const KINDS = { added: 'Added', removed: 'Removed', changed: 'Changed' };

const groupName = ({ type, label }: GroupChange): JSX.Element => (
  <>
    {type && <Swatch type={type} />} {plainText(label) || 'No host'}
  </>
);

const packageTotals = (bytes: number): Totals => ({
  ...emptyTotals(),
  transferBytes: bytes,
  requests: Number(bytes > 0),
});

const packageRow = (change: PackageChange): PackageChange & Difference => ({
  ...change,
  before: packageTotals(change.beforeBytes),
  after: packageTotals(change.afterBytes),
  uncertain: false,
  withinNoise: false,
});

const packageName = ({ name, kind }: PackageChange & Difference): JSX.Element => (
  <>
    {plainText(name)} {kind !== 'changed' && <span class="muted">{kind}</span>}
  </>
);

function requestLabel({ row, renamedFrom, before, after, kind }: RequestChange): JSX.Element {
  const repeats = kind === 'changed' && before.requests !== after.requests;
  const notes = [
    renamedFrom && `was ${shownName(renamedFrom)}`,
    repeats && `${formatCount(after.requests, 'request')}, was ${before.requests}`,
    plainText(row.site),
  ];
  return (
    <span title={shownUrl(row.url)}>
      <Swatch type={row.type} /> {shownName(row)} <span class="muted">{notes.filter(Boolean).join(' · ')}</span>
    </span>
  );
}

function Side({ label, report }: { label: string; report: Report }): JSX.Element {
  return (
    <a class="side" href={routes.report(report.id)}>
      <span class="muted">{label}</span>
      <strong>{totalText(report)}</strong>
      <span class="ellipsis">{shownUrl(report.url)}</span>
      <span class="muted">
        {plainText([describeMethod(report), ...describeConditions(report)].join(' · '))} ·{' '}
        {formatDate(report.startedAt)} · {formatRequests(report.totals)}
      </span>
    </a>
  );
}

interface Props {
  before: Report;
  after: Report;
  allowErrors?: boolean | undefined;
  /** Further actions for the heading. */
  children?: ComponentChildren;
}

/** Uses no extension API, since an exported HTML file shows it too. */
export function ComparisonPage({ before, after, allowErrors, children }: Props): JSX.Element {
  const { cause, total, timing, broken, byType, byOwner, byPackage, byStep, requests, unchanged, warnings } = useMemo(
    () => compareReports(before, after, allowErrors),
    [before, after, allowErrors],
  );
  const visits = cause === 'cache';
  const neutral = cause === 'method' || broken.length > 0;
  const share =
    before.totals.transferBytes && !total.uncertain && !total.withinNoise && !neutral
      ? total.bytes / before.totals.transferBytes
      : 0;
  const percent = Math.abs(share).toLocaleString('en', { style: 'percent', maximumFractionDigits: 1 });
  const groups = { name: groupName, partial: [before.partial, after.partial] as const, neutral };
  return (
    <>
      <PageHeading title={visits ? 'First against repeat visit' : 'Comparison'}>
        <a class="button" href={routes.compare(after.id, before.id)}>
          Swap
        </a>
        {children}
      </PageHeading>
      <div class="verdict">
        <div>
          <p class="figure">
            <ChangeFigure {...total} neutral={neutral} />
          </p>
          <p class="muted">
            {broken.length > 0 ? 'Looks broken · ' : neutral && 'Not like with like · '}
            {share !== 0 && `${percent} ${share > 0 ? 'heavier' : 'lighter'} · `}
            {requests.length.toLocaleString('en')} different, {unchanged.toLocaleString('en')} the same
          </p>
        </div>
        <Side label="Before" report={before} />
        <Side label="After" report={after} />
      </div>
      {broken.length > 0 && <Notice tone="warn">{plainText(describeBroken(broken), 900)}</Notice>}
      {warnings.map((warning, i) => (
        <Notice key={warning} tone={visits && i === 0 ? 'plain' : 'warn'}>
          {plainText(warning, 600)}
        </Notice>
      ))}
      {timing && <TimeChanges timing={timing} before={before} after={after} />}
      <div class="columns">
        <ChangeTable title="By type" subject="Type" changes={byType} {...groups} />
        <ChangeTable title="By owner" subject="Owner" changes={byOwner} {...groups} />
      </div>
      <ChangeTable title="By step" subject="Step" changes={byStep} {...groups} />
      <ChangeTable
        title="By package"
        subject="Package, with its size after decompression"
        changes={byPackage.map(packageRow)}
        name={packageName}
        neutral={neutral}
      />
      {Object.entries(KINDS).map(([kind, title]) => {
        const changes = requests.filter((change) => change.kind === kind);
        return (
          <ChangeTable
            key={kind}
            title={title}
            subject={formatCount(changes.length, 'URL')}
            changes={changes}
            name={requestLabel}
            neutral={neutral}
          />
        );
      })}
    </>
  );
}
