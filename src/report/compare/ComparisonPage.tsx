import './compare.css';
import type { ComponentChildren, JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { routes } from '../../bridge/report-routes';
import { plainText } from '../../core/formats/plain-text';
import { describeConditions } from '../../core/options/conditions';
import { formatCount } from '../../core/units';
import {
  compareReports,
  type Difference,
  type GroupChange,
  type PackageChange,
  type RequestChange,
  settingDifferences,
} from '../../core/weight/compare';
import type { Report, Totals } from '../../core/weight/report';
import { emptyTotals } from '../../core/weight/totals';
import {
  describeMethod,
  formatChange,
  formatDate,
  formatRequests,
  recorderOf,
  totalText,
} from '../../core/weight/words';
import { Notice } from '../../ui/Notice';
import { ChangeFigure } from '../../ui/report/ChangeFigure';
import { Swatch } from '../../ui/Swatch';
import { PageHeading } from '../Page';
import { shownName, shownUrl } from '../requests/shown-text';
import { ChangeTable } from './ChangeTable';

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

/** Blocking is the one condition whose effect a comparison is made to show. */
const apartFromBlocking = (report: Report): Report => ({
  ...report,
  conditions: report.conditions && { ...report.conditions, block: null },
});

interface Props {
  before: Report;
  after: Report;
  /** Further actions for the heading. */
  children?: ComponentChildren;
}

/** Uses no extension API, since an exported HTML file shows it too. */
export function ComparisonPage({ before, after, children }: Props): JSX.Element {
  const { total, byType, byOwner, byPackage, byStep, requests, unchanged, warnings } = useMemo(
    () => compareReports(before, after),
    [before, after],
  );
  const visits =
    before.visit === 'cold' &&
    after.visit === 'warm' &&
    before.url === after.url &&
    recorderOf(before) === recorderOf(after);
  const unlike = !visits && settingDifferences(apartFromBlocking(before), apartFromBlocking(after)).length > 0;
  const share =
    before.totals.transferBytes && !total.uncertain && !total.withinNoise && !unlike
      ? total.bytes / before.totals.transferBytes
      : 0;
  const percent = Math.abs(share).toLocaleString('en', { style: 'percent', maximumFractionDigits: 1 });
  const partial: [boolean, boolean] = [before.partial, after.partial];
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
          <p class="figure">{unlike ? formatChange(total) : <ChangeFigure {...total} />}</p>
          <p class="muted">
            {unlike && 'Not like with like · '}
            {share !== 0 && `${percent} ${share > 0 ? 'heavier' : 'lighter'} · `}
            {requests.length.toLocaleString('en')} different, {unchanged.toLocaleString('en')} the same
          </p>
        </div>
        <Side label="Before" report={before} />
        <Side label="After" report={after} />
      </div>
      {warnings.map((warning, i) => (
        <Notice key={warning} tone={visits && i === 0 ? 'plain' : 'warn'}>
          {plainText(warning, 600)}
        </Notice>
      ))}
      <div class="columns">
        <ChangeTable title="By type" subject="Type" changes={byType} name={groupName} partial={partial} />
        <ChangeTable title="By owner" subject="Owner" changes={byOwner} name={groupName} partial={partial} />
      </div>
      <ChangeTable title="By step" subject="Step" changes={byStep} name={groupName} partial={partial} />
      <ChangeTable
        title="By package"
        subject="Package, with its size after decompression"
        changes={byPackage.map(packageRow)}
        name={packageName}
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
          />
        );
      })}
    </>
  );
}
