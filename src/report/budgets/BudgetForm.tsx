import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { BUDGET_TYPE_LABELS, BUDGET_TYPES, type Budget, type BudgetType, KIB } from '../../core/budgets/budget';
import { DEVICES } from '../../core/report/conditions';
import { formatBytes } from '../../core/units';

const KINDS = [
  ['resourceSizes', 'KiB'],
  ['resourceCounts', 'requests'],
] as const;

interface Props {
  budget: Budget;
  number: number;
  onChange(budget: Budget): void;
  onRemove(): void;
}

/** The limit in the unit that totals are shown in. */
function sizeLimitOf({ resourceSizes }: Budget, type: BudgetType): string {
  const kib = resourceSizes?.find((limit) => limit.resourceType === type)?.budget;
  return kib ? formatBytes(kib * KIB) : '';
}

/** The inputs hold their own text, so that a half-typed number is not rewritten. */
export function BudgetForm({ budget, number, onChange, onRemove }: Props): JSX.Element {
  const [initial] = useState(budget);
  const setLimit = (kind: (typeof KINDS)[number][0], resourceType: BudgetType, text: string): void => {
    const others = (budget[kind] ?? []).filter((limit) => limit.resourceType !== resourceType);
    const limits = text === '' ? others : [...others, { resourceType, budget: Number(text) }];
    onChange({ ...budget, [kind]: limits.length > 0 ? limits : undefined });
  };
  const setHosts = (text: string): void => {
    const firstPartyHostnames = text.split(/[\s,;]+/).filter(Boolean);
    onChange({ ...budget, options: firstPartyHostnames.length > 0 ? { firstPartyHostnames } : undefined });
  };
  return (
    <section class="budget stack" aria-label={`Budget ${number}`}>
      <div class="scope">
        <label>
          Site
          <input
            placeholder="Every site"
            defaultValue={initial.host}
            onInput={({ currentTarget }) => onChange({ ...budget, host: currentTarget.value.trim() || undefined })}
          />
        </label>
        <label>
          Path
          <input
            placeholder="/"
            defaultValue={initial.path}
            onInput={({ currentTarget }) => onChange({ ...budget, path: currentTarget.value.trim() || undefined })}
          />
        </label>
        <label class="narrow">
          Match by
          <select
            value={budget.wholeSegments ? 'segments' : 'start'}
            title="With whole segments, /app matches /app/cart but not /apple-pie"
            onChange={({ currentTarget }) =>
              onChange({ ...budget, wholeSegments: currentTarget.value === 'segments' || undefined })
            }
          >
            <option value="segments">Whole segments</option>
            <option value="start">Prefix</option>
          </select>
        </label>
        <label class="narrow">
          Device
          <select
            value={budget.device ?? ''}
            onChange={({ currentTarget }) =>
              onChange({ ...budget, device: DEVICES.find((each) => each === currentTarget.value) })
            }
          >
            <option value="">Any</option>
            <option value="desktop">Desktop</option>
            <option value="mobile">Phone</option>
          </select>
        </label>
        <label class="short">
          Step
          <input
            placeholder="The load"
            title="The name of one step, as a report shows it. That step’s requests alone then count"
            defaultValue={initial.step}
            onInput={({ currentTarget }) => onChange({ ...budget, step: currentTarget.value.trim() || undefined })}
          />
        </label>
        <label>
          First-party hosts
          <input
            placeholder="The page’s own site"
            defaultValue={initial.options?.firstPartyHostnames?.join(', ')}
            onInput={({ currentTarget }) => setHosts(currentTarget.value)}
          />
        </label>
        <button type="button" class="button quiet" onClick={onRemove}>
          Remove
        </button>
      </div>
      <div class="limits">
        {BUDGET_TYPES.map((type) => (
          <fieldset key={type}>
            <legend>
              {BUDGET_TYPE_LABELS[type]} <span class="fine-print">{sizeLimitOf(budget, type)}</span>
            </legend>
            {KINDS.map(([kind, unit]) => (
              <label key={kind}>
                <input
                  type="number"
                  min="0"
                  step="any"
                  aria-label={`${BUDGET_TYPE_LABELS[type]}, ${unit}`}
                  defaultValue={initial[kind]?.find((limit) => limit.resourceType === type)?.budget}
                  onInput={({ currentTarget }) => setLimit(kind, type, currentTarget.value)}
                />
                <span class="fine-print">{unit}</span>
              </label>
            ))}
          </fieldset>
        ))}
      </div>
      {budget.timings?.length ? (
        <p class="fine-print">
          Kept in the file, but not checked: {budget.timings.map(({ metric }) => metric).join(', ')}.
        </p>
      ) : null}
    </section>
  );
}
