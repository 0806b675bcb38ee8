import './budgets.css';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { budgetStore } from '../../bridge/settings';
import type { Budget } from '../../core/budgets/budget';
import { budgetsForFile, parseHost } from '../../core/budgets/site-budgets';
import { messageOf } from '../../core/errors';
import { parseBudgets, readBudgetFile, writeBudgetFile } from '../../core/formats/budget-file';
import { formatCount } from '../../core/units';
import { EmptyState } from '../../ui/EmptyState';
import { useBudgets } from '../../ui/report/use-stored';
import { saveFile } from '../../ui/save-file';
import { useAttempt } from '../../ui/use-attempt';
import { DropTarget, FileButton } from '../FileInput';
import { PageHeading, Pending } from '../Page';
import { BudgetForm } from './BudgetForm';

interface BudgetDraft {
  key: string;
  budget: Budget;
}

const STARTER: Budget = { path: '/', resourceSizes: [{ resourceType: 'total', budget: 1600 }] };
const HELP = 'A page gets the last budget that matches its site and path. With none, it gets the last for every site.';

const draftOf = (budget: Budget): BudgetDraft => ({ key: crypto.randomUUID(), budget });

function checked(drafts: BudgetDraft[]): Budget[] {
  // The trip through JSON drops the fields that were emptied.
  const portable = JSON.stringify(drafts.map(({ budget }) => ({ ...budget, host: undefined })));
  return parseBudgets(JSON.parse(portable)).map((budget, i) => {
    const host = drafts[i]?.budget.host;
    try {
      return host ? { host: parseHost(host), ...budget } : budget;
    } catch (error) {
      throw new Error(`Budget ${i + 1}: its site ${messageOf(error)}.`);
    }
  });
}

function Editor({ saved }: { saved: Budget[] }): JSX.Element {
  const [drafts, setDrafts] = useState(() => saved.map(draftOf));
  const [changed, setChanged] = useState(false);
  const [chosenHost, chooseHost] = useState<string>();
  const [attempt, outcome, clearOutcome] = useAttempt();
  // The popup can set a budget while this page is open, and a later Save here must not undo that.
  useEffect(() => {
    if (!changed && JSON.stringify(saved) !== JSON.stringify(checked(drafts))) setDrafts(saved.map(draftOf));
  }, [saved]);
  const edit = (next: BudgetDraft[]): void => {
    setDrafts(next);
    setChanged(true);
    clearOutcome();
  };
  const save = async (next: BudgetDraft[]): Promise<string> => {
    await budgetStore.write(checked(next)).catch((error: unknown) => {
      throw new Error(`The budgets were not saved (${messageOf(error)}). Free some disk space, or export them.`);
    });
    setChanged(false);
    return `Saved ${formatCount(next.length, 'budget')}.`;
  };
  const importFile = async (file: File): Promise<string> => {
    const added = await readBudgetFile(file.name, file.stream());
    const paths = new Set(added.map(({ path = '/' }) => path));
    const kept = drafts.filter(({ budget: { host, path = '/' } }) => host || !paths.has(path));
    const next = [...kept, ...added.map(draftOf)];
    edit(next);
    await save(next);
    const replaced = drafts.length - kept.length;
    return `Imported ${formatCount(added.length, 'budget')} from ${file.name}${replaced ? `, in place of ${replaced} for the same paths` : ''}.`;
  };
  const onFiles = ([file]: File[]): void => void (file && attempt(() => importFile(file)));
  const hosts = [...new Set(drafts.map(({ budget }) => budget.host ?? ''))];
  const exported = hosts.find((host) => host === chosenHost) ?? hosts[0];
  const exportFile = (): void => {
    const file = writeBudgetFile(budgetsForFile(checked(drafts), exported ? parseHost(exported) : undefined));
    saveFile('budget.json', new Blob([file], { type: 'application/json' }));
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
        {hosts.length > 1 && (
          <select
            aria-label="Site to export"
            title="A budget.json names no sites, so it holds the budgets of one"
            value={exported}
            onChange={({ currentTarget }) => chooseHost(currentTarget.value)}
          >
            {hosts.map((host) => (
              <option key={host} value={host}>
                {host ? `For ${host}` : 'For every site'}
              </option>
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
