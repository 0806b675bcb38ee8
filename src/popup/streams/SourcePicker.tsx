import type { JSX } from 'preact';
import { fileSource, type Source, urlSource } from '../../core/streams/source';
import { formatBytes } from '../../core/units';
import { PickFiles } from '../PickFiles';

export interface Picked {
  addresses: string[];
  files: File[];
}

/** A box may hold several addresses, as a pasted list does. A path is read against the tab's address. */
export function sourcesOf({ addresses, files }: Picked, pageUrl: string | undefined): Source[] {
  const urls = addresses.flatMap((text) => text.trim().split(/\s+(?=(?:https?|wss?):\/\/|blob:)/)).filter(Boolean);
  const absolute = (url: string): string => (url.startsWith('/') && URL.parse(url, pageUrl)?.href) || url;
  return [...urls.map((url) => urlSource(absolute(url))), ...files.map(fileSource)];
}

interface Props {
  picked: Picked;
  /** How many sources the task needs. */
  wanted: number;
  onChange(picked: Picked): void;
}

export function SourcePicker({ picked, wanted, onChange }: Props): JSX.Element {
  const { addresses, files } = picked;
  const count = Math.max(1, wanted - files.length, addresses.findLastIndex(Boolean) + 1);
  const boxes = Array.from({ length: count }, (_, i) => addresses[i] ?? '');
  return (
    <div class="stream-sources">
      {boxes.map((address, i) => (
        <div key={i} class="stream-line">
          <input
            type="text"
            aria-label={i ? 'Second address' : 'Address'}
            placeholder={i ? 'The address to compare with' : 'Paste one or more addresses'}
            autocomplete="off"
            spellcheck={false}
            value={address}
            onInput={({ currentTarget }) => onChange({ files, addresses: boxes.with(i, currentTarget.value) })}
          />
          {i === 0 && (
            <PickFiles
              name="sources"
              class="button"
              multiple
              onFiles={(more) => onChange({ addresses, files: [...files, ...more] })}
            >
              Pick files
            </PickFiles>
          )}
        </div>
      ))}
      {files.map((file, i) => (
        <div key={`${i} ${file.name}`} class="stream-line">
          <span class="ellipsis">
            <bdi>{file.name}</bdi> <span class="muted">{formatBytes(file.size)}</span>
          </span>
          <button
            type="button"
            class="button small quiet"
            aria-label={`Leave out ${file.name}`}
            onClick={() => onChange({ addresses, files: files.toSpliced(i, 1) })}
          >
            Leave out
          </button>
        </div>
      ))}
    </div>
  );
}
