import './budgets.css';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { budgetStore } from '../../bridge/settings';
import { type Budget, DEVICE_WORDS } from '../../core/budgets/budget';
import { budgetsForFile, parseHost } from '../../core/budgets/site-budgets';
import { messageOf } from '../../core/errors';
import { readBudgetFile, writeBudgetFile } from '../../core/formats/budget-file';
import { DEVICES } from '../../core/report/conditions';
import { LOAD_STEP } from '../../core/report/steps';
import { formatCount } from '../../core/units';
import { EmptyState } from '../../ui/EmptyState';
import { useBudgets } from '../../ui/report/use-stored';
import { saveFile } from '../../ui/save-file';
import { useAttempt } from '../../ui/use-attempt';
import { DropTarget, FileButton } from '../FileInput';
import { PageHeading, Pending } from '../Page';
import { BudgetForm } from './BudgetForm';
import { type BudgetDraft, checked, draftOf, withOutsideChanges } from './drafts';

const STARTER: Budget = { path: '/', wholeSegments: true, resourceSizes: [{ resourceType: 'total', budget: 1600 }] };
const HELP =
  'A page gets the last budget that matches its site, path, device and step. With none, it gets the last for every site.';

/** A budget.json names neither sites nor devices, so each pair that the budgets name has a file of its own. */
function filesOf(drafts: readonly BudgetDraft[]): Map<string, Pick<Budget, 'host' | 'device'>> {
  const files = drafts.flatMap(({ budget: { host } }) => {
    const byDevice = drafts.some(({ budget }) => budget.device && (budget.host ?? host) === host);
    return (byDevice ? DEVICES : [undefined])
      .filter((device) => drafts.some(({ budget }) => budget.host === host && (budget.device ?? device) === device))
      .map(
        (device) =>
          [`For ${host ?? 'every site'}${device ? ` ${DEVICE_WORDS[device]}` : ''}`, { host, device }] as const,
      );
  });
  return new Map(files);
}

function Editor({ saved }: { saved: Budget[] }): JSX.Element {
  const [drafts, setDrafts] = useState(() => saved.map((budget) => draftOf(budget, budget)));
  const [changed, setChanged] = useState(false);
  const [chosenFile, chooseFile] = useState('');
  const [attempt, outcome, clearOutcome] = useAttempt();
  /** The stored budgets as the drafts last took them in. */
  const seen = useRef(saved);
  const saving = useRef(false);
  useEffect(() => {
    if (saving.current) return;
    const before = seen.current;
    seen.current = saved;
    setDrafts((held) => withOutsideChanges(held, before, saved));
  }, [saved]);
  const edit = (next: BudgetDraft[]): void => {
    setDrafts(next);
    setChanged(true);
    clearOutcome();
  };
  const save = async (next: BudgetDraft[]): Promise<string | undefined> => {
    if (saving.current) return;
    // A mistake in the form is told as it is, and not as a failure of the storage.
    checked(next);
    const before = seen.current;
    let merged = next;
    saving.current = true;
    try {
      const stored = await budgetStore.update((now) => {
        merged = withOutsideChanges(next, before, now);
        return checked(merged);
      });
      seen.current = stored;
      setDrafts(merged.map((draft, i) => ({ ...draft, budget: stored[i] as Budget, stored: stored[i] })));
      setChanged(false);
      return `Saved ${formatCount(stored.length, 'budget')}.`;
    } catch (error) {
      throw new Error(`The budgets were not saved (${messageOf(error)}). Free some disk space, or export them.`);
    } finally {
      saving.current = false;
    }
  };
  const importFile = async (file: File): Promise<string> => {
    const added = await readBudgetFile(file.name, file.stream());
    const scopeOf = ({ path = '/', device, step }: Budget): string => JSON.stringify([path, device, step]);
    const scopes = new Set(added.map(scopeOf));
    const kept = drafts.filter(({ budget }) => budget.host || !scopes.has(scopeOf(budget)));
    const next = [...kept, ...added.map((budget) => draftOf(budget))];
    edit(next);
    await save(next);
    const replaced = drafts.length - kept.length;
    return `Imported ${formatCount(added.length, 'budget')} from ${file.name}${replaced ? `, in place of ${replaced} for the same paths` : ''}.`;
  };
  const onFiles = ([file]: File[]): void => void (file && attempt(() => importFile(file)));
  const files = filesOf(drafts);
  const exported = files.has(chosenFile) ? chosenFile : [...files.keys()][0];
  const exportFile = (): string | undefined => {
    const { host, device } = files.get(exported ?? '') ?? {};
    const file = writeBudgetFile(budgetsForFile(checked(drafts), host && parseHost(host), device));
    saveFile('budget.json', new Blob([file], { type: 'application/json' }));
    const hasSteps = drafts.some(({ budget: { step = LOAD_STEP } }) => step !== LOAD_STEP);
    return hasSteps ? 'Budgets for steps are left out of the file, since Lighthouse takes no steps.' : undefined;
  };
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    void attempt(() => save(drafts));
  };
  const add = (
    <button type="button" class="button" onClick={() => edit([...drafts, draftOf(STARTER)])}>
      Add a budget
    </button>
  );

  return (
    <form class="budgets stack" onSubmit={onSubmit}>
      <PageHeading title="Budgets" subtitle={HELP}>
        {changed && <span class="doubt">Not saved yet</span>}
        <FileButton label="Import budget.json" accept=".json" onFiles={onFiles} />
        {files.size > 1 && (
          <select
            aria-label="Site to export"
            title="A budget.json names no sites or devices, so it holds the budgets of one of each"
            value={exported}
            onChange={({ currentTarget }) => chooseFile(currentTarget.value)}
          >
            {[...files.keys()].map((label) => (
              <option key={label}>{label}</option>
            ))}
          </select>
        )}
        <button type="button" class="button" disabled={drafts.length === 0} onClick={() => attempt(exportFile)}>
          Export budget.json
        </button>
        <button type="submit" class="button primary" disabled={!changed}>
          Save
        </button>
      </PageHeading>
      {outcome}
      {drafts.map((draft, i) => (
        <BudgetForm
          key={draft.key}
          budget={draft.budget}
          number={i + 1}
          onChange={(budget) => edit(drafts.with(i, { ...draft, budget }))}
          onRemove={() => edit(drafts.toSpliced(i, 1))}
        />
      ))}
      {drafts.length > 0 ? (
        <div>{add}</div>
      ) : (
        <EmptyState
          title="No budgets"
          text="Add one here, or set one from a page in the popup. The toolbar badge turns red when a page goes over it."
        >
          {add}
        </EmptyState>
      )}
      <DropTarget label="Drop a budget.json" onFiles={onFiles} />
    </form>
  );
}

export function BudgetsView(): JSX.Element {
  const { value, error } = useBudgets();
  return value ? <Editor saved={value} /> : <Pending error={error} />;
}
