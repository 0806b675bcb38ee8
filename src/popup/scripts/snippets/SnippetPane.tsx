import './snippets.css';
import type { JSX } from 'preact';
import { MAX_NAME_LENGTH, type Snippet, WORLDS, type World } from '../../../core/scripts/snippet';
import type { Draft } from '../../../script-runner/snippet-store';
import type { Script } from '../../../script-runner/types';
import { Notice } from '../../../ui/Notice';
import { useKept } from '../../../ui/use-kept';
import { Editor } from './Editor';
import { SavedSnippets } from './SavedSnippets';
import { useLibrary } from './use-library';

interface Props {
  draft: Draft;
  failedLine: number | null;
  onChange(fields: Partial<Draft>): void;
  onRun(script: Script): void;
}

const WORLD_TITLES: Record<World, string> = { main: 'Page’s world', isolated: 'Isolated world', worker: 'Worker' };
const RUN_KEYS = navigator.platform.startsWith('Mac') ? '⌘ Enter' : 'Ctrl+Enter';

export function SnippetPane({ draft, failedLine, onChange, onRun }: Props): JSX.Element {
  const library = useLibrary(draft, onChange);
  const [showLibrary, setShowLibrary] = useKept('snippet-library', false);
  const { message, isSaved } = library;
  const isEmpty = !draft.code.trim();
  const run = (code: string): void => {
    if (code.trim()) onRun({ code, world: draft.world });
  };
  const save = (event: Event): void => {
    event.preventDefault();
    library.save();
  };
  const open = (snippet: Snippet | null): void => {
    library.open(snippet);
    setShowLibrary(false);
    document.querySelector<HTMLElement>('.cm-content')?.focus();
  };

  return (
    <div class="stack snippet">
      <form class="row script-bar" onSubmit={save}>
        <input
          aria-label="Snippet name"
          placeholder="Untitled"
          maxLength={MAX_NAME_LENGTH}
          value={draft.name}
          onInput={(event) => onChange({ name: event.currentTarget.value })}
        />
        <button type="submit" class="button small" disabled={isEmpty}>
          {isSaved ? 'Saved' : 'Save'}
        </button>
        <button
          type="button"
          class="button quiet small"
          aria-expanded={showLibrary ?? false}
          onClick={() => setShowLibrary(!showLibrary)}
        >
          Library ({library.snippets.length})
        </button>
      </form>
      {showLibrary && <SavedSnippets library={library} onOpen={open} />}
      {message && (
        <Notice tone={message.failed ? 'bad' : 'plain'}>
          {message.text}{' '}
          {message.undo && (
            <button type="button" class="button quiet small" onClick={message.undo}>
              Undo
            </button>
          )}
        </Notice>
      )}
      <Editor code={draft.code} failedLine={failedLine} onChange={(code) => onChange({ code })} onRun={run} />
      <div class="row">
        <button type="button" class="button primary" disabled={isEmpty} onClick={() => run(draft.code)}>
          Run
        </button>
        <select
          aria-label="World"
          value={draft.world}
          onChange={(event) => onChange({ world: event.currentTarget.value as World })}
        >
          {WORLDS.map((world) => (
            <option key={world} value={world}>
              {WORLD_TITLES[world]}
            </option>
          ))}
        </select>
        <span class="muted">{RUN_KEYS}</span>
      </div>
    </div>
  );
}
