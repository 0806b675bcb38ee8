import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { plainText } from '../../core/formats/plain-text';
import type { RequestRow } from '../../core/report/report';
import { frameKey, partyKey, type RequestFilter } from '../../core/report/request-query';
import { stepOf } from '../../core/report/steps';
import { CACHE_LABELS, CONTEXT_LABELS, TYPE_LABELS } from '../../core/report/words';

interface Facet {
  name: Exclude<keyof RequestFilter, 'text'>;
  label: string;
  all: string;
  option(row: RequestRow): [value: string, label: string];
}

const FACETS: Facet[] = [
  { name: 'step', label: 'Step', all: 'All steps', option: (row) => [stepOf(row), stepOf(row)] },
  { name: 'type', label: 'Type', all: 'All types', option: ({ type }) => [type, TYPE_LABELS[type]] },
  {
    name: 'party',
    label: 'Party',
    all: 'All parties',
    option: (row) => [partyKey(row), row.thirdParty ? 'Third party' : 'First party'],
  },
  { name: 'cache', label: 'Cache', all: 'Any cache state', option: ({ cache }) => [cache, CACHE_LABELS[cache]] },
  {
    name: 'frame',
    label: 'Frame',
    all: 'All frames',
    option: (row) => [frameKey(row), `${CONTEXT_LABELS[row.context]} ${row.contextUrl ?? ''}`.trim()],
  },
];

interface Props {
  rows: readonly RequestRow[];
  filter: RequestFilter;
  onChange(filter: RequestFilter): void;
}

/** Each list offers only what the report holds, and one with nothing to choose between is left out. */
export function Filters({ rows, filter, onChange }: Props): JSX.Element {
  const facets = useMemo(
    () =>
      FACETS.map((facet) => ({ ...facet, options: [...new Map(rows.map(facet.option))] })).filter(
        ({ options }) => options.length > 1,
      ),
    [rows],
  );
  return (
    <>
      <input
        type="search"
        aria-label="Filter requests"
        placeholder="Filter by URL, owner or status"
        value={filter.text}
        onInput={({ currentTarget }) => onChange({ ...filter, text: currentTarget.value })}
      />
      {facets.map(({ name, label, all, options }) => (
        <select
          key={name}
          aria-label={label}
          value={filter[name]}
          onChange={({ currentTarget }) => onChange({ ...filter, [name]: currentTarget.value })}
        >
          <option value="">{all}</option>
          {options.map(([value, text]) => (
            <option key={value} value={value}>
              {plainText(text, 80)}
            </option>
          ))}
        </select>
      ))}
    </>
  );
}
