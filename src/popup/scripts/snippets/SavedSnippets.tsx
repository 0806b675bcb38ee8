import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { MAX_NAME_LENGTH, type Snippet } from '../../../core/scripts/snippet';
import { PickFiles } from '../../PickFiles';
import type { Library } from './use-library';

interface Props {
  library: Library;
  onOpen(snippet: Snippet | null): void;
}

function SavedSnippet({ snippet, library, onOpen }: Props & { snippet: Snippet }): JSX.Element {
  const [renaming, setRenaming] = useState(false);
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => input.current?.select(), [renaming]);
  const { name } = snippet;
  const finish = (event: Event): void => {
    event.preventDefault();
    library.rename(snippet, input.current?.value ?? name);
    setRenaming(false);
  };
  return (
    <li>
      {renaming ? (
        <form onSubmit={finish}>
          <input ref={input} aria-label={`New name for ${name}`} defaultValue={name} maxLength={MAX_NAME_LENGTH} />
          <button type="submit" class="button small">
            Done
          </button>
        </form>
      ) : (
        <>
          <button type="button" class="script-link ellipsis" onClick={() => onOpen(snippet)}>
            {name}
          </button>
          <button
            type="button"
            class="button quiet small"
            aria-label={`Rename ${name}`}
            onClick={() => setRenaming(true)}
          >
            Rename
          </button>
          <button
            type="button"
            class="button quiet small"
            aria-label={`Delete ${name}`}
            onClick={() => library.remove(snippet)}
          >
            Delete
          </button>
        </>
      )}
    </li>
  );
}

export function SavedSnippets({ library, onOpen }: Props): JSX.Element {
  const { snippets } = library;
  return (
    <div class="script-panel stack">
      {snippets.length ? (
        <ul class="script-saved" aria-label="Saved snippets">
          {snippets.map((snippet) => (
            <SavedSnippet key={snippet.name} snippet={snippet} library={library} onOpen={onOpen} />
          ))}
        </ul>
      ) : (
        <p class="muted">Snippets that you save or import are listed here.</p>
      )}
      <div class="row">
        <button type="button" class="button small" onClick={() => onOpen(null)}>
          New
        </button>
        <PickFiles
          name="snippets"
          class="button small"
          accept=".json,application/json"
          onFiles={([file]) => file && library.importFile(file)}
        >
          Import
        </PickFiles>
        <button type="button" class="button small" disabled={!snippets.length} onClick={library.exportFile}>
          Export
        </button>
      </div>
    </div>
  );
}
