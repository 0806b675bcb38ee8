import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../../core/errors';
import { logged } from '../../../core/log';
import { type Draft, draftStore, EMPTY_DRAFT } from '../../../script-runner/snippet-store';

interface DraftState {
  /** `null` until it has been read. */
  draft: Draft | null;
  change(fields: Partial<Draft>): void;
  problem: string | null;
}

/** The editor's content. Every change is written at once, because a popup closes without warning. */
export function useDraft(incognito: boolean): DraftState {
  const store = draftStore(incognito);
  const [draft, setDraft] = useState<Draft | null>(null);
  const [problem, setProblem] = useState<string | null>(null);
  const latest = useRef(EMPTY_DRAFT);
  const writing = useRef(false);
  const unstored = useRef(false);
  const show = (next: Draft): void => {
    latest.current = next;
    setDraft(next);
  };

  useEffect(() => {
    store.read().then(show, (error: unknown) => {
      show(EMPTY_DRAFT);
      setProblem(messageOf(error));
    });
    // Another open view edits the same draft. A change can be told after a later one of ours, so it is read afresh.
    return store.watch(() => {
      const before = latest.current;
      if (writing.current || unstored.current) return;
      store.read().then((stored) => latest.current === before && show(stored), logged('Following the draft'));
    });
  }, [store]);

  /** Keys that come faster than writes share the next write, so that no queue is left when the popup closes. */
  async function write(): Promise<void> {
    writing.current = true;
    try {
      for (let written: Draft | undefined; written !== latest.current; ) {
        written = latest.current;
        await store.write(written);
      }
      unstored.current = false;
      setProblem(null);
    } catch (error) {
      unstored.current = true;
      setProblem(`The draft could not be stored (${messageOf(error)}). Copy it before you close this.`);
    }
    writing.current = false;
  }

  function change(fields: Partial<Draft>): void {
    // The editor also reports the text that it was handed, and writing that back could undo the other view's next key.
    if (Object.entries(fields).every(([name, value]) => latest.current[name as keyof Draft] === value)) return;
    show({ ...latest.current, ...fields });
    if (!writing.current) void write();
  }
  return { draft, change, problem };
}
