import './budgets.css';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { budgetStore } from '../../bridge/budgets';
import { messageOf } from '../../core/errors';
import { parseBudgets, readBudgetFile, writeBudgetFile } from '../../core/formats/budget-file';
import { formatCount } from '../../core/units';
import type { Budget } from '../../core/weight/budget';
import { EmptyState } from '../../ui/EmptyState';
import { useBudgets } from '../../ui/report/use-stored';
import { saveFile } from '../../ui/save-file';
import { useAttempt } from '../../ui/use-attempt';
import { DropTarget, FileButton } from '../FileInput';
import { PageHeading, Pending } from '../Page';
import { BudgetForm } from './BudgetForm';

interface Draft {
  key: string;
  budget: Budget;
}

const STARTER: Budget = { path: '/', resourceSizes: [{ resourceType: 'total', budget: 1600 }] };
const HELP = 'Sizes are KiB transferred. The last budget whose path matches a page applies to it, on any site.';

const draftOf = (budget: Budget): Draft => ({ key: crypto.randomUUID(), budget });
/** The trip through JSON drops the fields that were emptied. */
const checked = (drafts: Draft[]): Budget[] =>
  parseBudgets(JSON.parse(JSON.stringify(drafts.map(({ budget }) => budget))));

function Editor({ saved }: { saved: Budget[] }): JSX.Element {
  const [drafts, setDrafts] = useState(() => saved.map(draftOf));
  const [changed, setChanged] = useState(false);
  const [attempt, outcome, clearOutcome] = useAttempt();
  const edit = (next: Draft[]): void => {
    setDrafts(next);
    setChanged(true);
    clearOutcome();
  };
  const save = async (next: Draft[]): Promise<string> => {
    await budgetStore.write(checked(next)).catch((error: unknown) => {
      throw new Error(`The budgets were not saved (${messageOf(error)}). Free some disk space, or export them.`);
    });
    setChanged(false);
    return `Saved ${formatCount(next.length, 'budget')}.`;
  };
  const importFile = async (file: File): Promise<string> => {
    const added = await readBudgetFile(file.name, file.stream());
    const paths = new Set(added.map(({ path = '/' }) => path));
    const kept = drafts.filter(({ budget: { path = '/' } }) => !paths.has(path));
    const next = [...kept, ...added.map(draftOf)];
    edit(next);
    await save(next);
    const replaced = drafts.length - kept.length;
    return `Imported ${formatCount(added.length, 'budget')} from ${file.name}${replaced ? `, in place of ${replaced} for the same paths` : ''}.`;
  };
  const onFiles = ([file]: File[]): void => void (file && attempt(() => importFile(file)));
  const exportFile = (): void =>
    saveFile('budget.json', new Blob([writeBudgetFile(checked(drafts))], { type: 'application/json' }));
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
        <EmptyState title="No budgets" text="Set a limit, and the toolbar badge turns red when a page goes over it.">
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
