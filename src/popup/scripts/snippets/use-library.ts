import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../../core/errors';
import { freeName, mergeSnippets, type Snippet } from '../../../core/scripts/snippet';
import { MAX_FILE_BYTES, readSnippetFile, writeSnippetFile } from '../../../core/scripts/snippet-file';
import { formatCount } from '../../../core/units';
import { type Draft, EMPTY_DRAFT, snippetStore } from '../../../script-runner/snippet-store';
import { saveFile } from '../../../ui/save-file';

/** What the last step came to. */
interface LibraryMessage {
  text: string;
  failed?: boolean;
  undo?(): void;
}

export interface Library {
  snippets: Snippet[];
  message: LibraryMessage | null;
  /** Whether the editor holds what is saved under its name. */
  isSaved: boolean;
  save(): void;
  /** Puts a saved snippet in the editor, or with `null` empties it. */
  open(snippet: Snippet | null): void;
  rename(snippet: Snippet, name: string): void;
  remove(snippet: Snippet): void;
  importFile(file: File): void;
  exportFile(): void;
}

async function store(change: (snippets: Snippet[]) => Snippet[]): Promise<void> {
  await snippetStore.update(change).catch((error: unknown) => {
    const full = /quota|no.space/i.test(messageOf(error));
    throw full ? new Error('Storage is full, so nothing was changed. Free some disk space and try again.') : error;
  });
}

/** The saved snippets, and what can be done with them. No step loses code without offering to undo it. */
export function useLibrary(draft: Draft, changeDraft: (fields: Partial<Draft>) => void): Library {
  const [snippets, setSnippets] = useState<Snippet[]>([]);
  const [message, setMessage] = useState<LibraryMessage | null>(null);
  const attempt = (step: () => Promise<LibraryMessage | null> | LibraryMessage | null): void =>
    void Promise.try(step).then(setMessage, (error: unknown) => setMessage({ text: messageOf(error), failed: true }));

  useEffect(() => {
    attempt(() =>
      snippetStore
        .read()
        .then(setSnippets)
        .then(() => null),
    );
    return snippetStore.watch(setSnippets);
  }, []);

  const { code, world, savedAs } = draft;
  const isSaved = snippets.some((each) => each.name === draft.name && each.code === code && each.world === world);

  async function save(): Promise<LibraryMessage | null> {
    const wanted = draft.name.trim() || 'Untitled';
    let name = wanted;
    await store((saved) => {
      name = freeName(wanted, new Set(saved.map((each) => each.name).filter((each) => each !== savedAs)));
      const at = saved.findIndex((each) => each.name === name);
      return at < 0 ? [...saved, { name, code, world }] : saved.with(at, { name, code, world });
    });
    changeDraft({ name, savedAs: name });
    return name === wanted ? null : { text: `Saved as “${name}”, because “${wanted}” is taken.` };
  }

  function open(snippet: Snippet | null): LibraryMessage | null {
    changeDraft({ ...EMPTY_DRAFT, ...snippet, savedAs: snippet?.name ?? null, showing: true });
    if (isSaved || !code.trim()) return null;
    const undo = (): void => {
      changeDraft(draft);
      setMessage(null);
    };
    return { text: 'Replaced code that was not saved.', undo };
  }

  async function rename({ name: old }: Snippet, name: string): Promise<null> {
    if (!name || name === old) return null;
    await store((saved) => {
      if (saved.some((each) => each.name === name)) throw new Error(`“${name}” is taken. Choose another name.`);
      return saved.map((each) => (each.name === old ? { ...each, name } : each));
    });
    if (savedAs === old) changeDraft({ name, savedAs: name });
    return null;
  }

  async function remove(snippet: Snippet): Promise<LibraryMessage> {
    await store((saved) => saved.filter(({ name }) => name !== snippet.name));
    const undo = (): void => attempt(() => store((saved) => mergeSnippets(saved, [snippet])).then(() => null));
    return { text: `Deleted “${snippet.name}”.`, undo };
  }

  async function importFile(file: File): Promise<LibraryMessage> {
    if (file.size > MAX_FILE_BYTES) throw new Error('A snippet file can have at most 50 MB.');
    const incoming = readSnippetFile(new Uint8Array(await file.arrayBuffer()));
    let added = 0;
    await store((saved) => {
      const merged = mergeSnippets(saved, incoming);
      added = merged.length - saved.length;
      return merged;
    });
    const known = incoming.length - added;
    return { text: `Imported ${formatCount(added, 'snippet')}${known ? `; ${known} already saved` : ''}.` };
  }

  return {
    snippets: snippets.toSorted((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true })),
    message,
    isSaved,
    save: () => attempt(save),
    open: (snippet) => attempt(() => open(snippet)),
    rename: (snippet, name) => attempt(() => rename(snippet, name.trim())),
    remove: (snippet) => attempt(() => remove(snippet)),
    importFile: (file) => attempt(() => importFile(file)),
    exportFile: () =>
      saveFile('weighbridge-snippets.json', new Blob([writeSnippetFile(snippets)], { type: 'application/json' })),
  };
}
