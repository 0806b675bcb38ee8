import type { JSX } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { plainText } from '../../core/formats/plain-text';
import type { ContentPart, SourceMapState } from '../../core/report/inspection';
import { partsOf, unsizedLibraries } from '../../core/report/packages';
import type { RequestRow } from '../../core/report/report';
import { formatBytes } from '../../core/units';
import { EmptyState } from '../../ui/EmptyState';
import { typeColor } from '../../ui/Swatch';
import { Extension } from '../extension-parts';
import { partsIn } from '../requests/treemap-layout';
import { useFirst } from '../use-first';

const MAP_TITLES: Record<SourceMapState, string> = {
  used: 'The source map names no files',
  none: 'No source map',
  elsewhere: 'The source map is on another site',
  missing: 'The source map could not be fetched',
  stale: 'The source map is for another build',
  broken: 'The source map could not be read',
  'too-large': 'The source map is too large',
};

/** What is the same for every row of the table. */
interface TableScale {
  largest: number;
  showsUnused: boolean;
  showsSavings: boolean;
}

function Part({ part, depth, scale }: { part: ContentPart; depth: number; scale: TableScale }): JSX.Element {
  const [open, setOpen] = useState(false);
  const { name, version, bytes, unusedBytes, wireBytes } = part;
  const children = partsIn(part);
  const label = (
    <>
      <span class="twisty" />
      <span class="ellipsis" title={plainText(name)}>
        {plainText(name)} {version && <span class="muted">{plainText(version, 40)}</span>}
      </span>
    </>
  );
  const unusedShare = `${Math.round((100 * (unusedBytes ?? 0)) / (bytes || 1))}%`;
  return (
    <>
      <tr>
        <th scope="row" style={{ paddingLeft: `${16 * Math.min(depth, 8)}px` }}>
          {children.length > 0 ? (
            <button type="button" aria-expanded={open} onClick={() => setOpen(!open)}>
              {label}
            </button>
          ) : (
            <div>{label}</div>
          )}
        </th>
        <td class="share">
          <span style={{ width: `${(100 * bytes) / scale.largest}%`, '--unused': unusedShare }} />
        </td>
        <td class="number">{formatBytes(bytes)}</td>
        {scale.showsUnused && <td class="number muted">{unusedBytes !== undefined && `~${unusedShare}`}</td>}
        {scale.showsSavings && <td class="number">{wireBytes !== undefined && formatBytes(wireBytes)}</td>}
      </tr>
      {open && <Parts parts={children} depth={depth + 1} scale={scale} />}
    </>
  );
}

function Parts({ parts, ...rest }: { parts: ContentPart[]; depth: number; scale: TableScale }): JSX.Element {
  const [shown, more] = useFirst(parts, 50);
  return (
    <>
      {shown.map((part, i) => (
        <Part key={i} part={part} {...rest} />
      ))}
      {more && (
        <tr>
          <td colSpan={3}>{more}</td>
        </tr>
      )}
    </>
  );
}

/** The packages, folders and files of a script or style sheet, or why they are not known. */
export function Contents({ row }: { row: RequestRow }): JSX.Element {
  const extension = useContext(Extension);
  const { sourceMap, skipped } = row;
  const [contents, unsized] = [partsOf(row), unsizedLibraries(row).join(', ')];
  if (contents.length === 0) {
    const reason = sourceMap ? `${unsized && `Recognised in it: ${unsized}. `}${sourceMap.message}` : skipped?.message;
    const text = reason ?? 'Inspecting a page breaks its scripts and style sheets down into packages and files.';
    return (
      <EmptyState title={sourceMap ? MAP_TITLES[sourceMap.state] : 'Not inspected'} text={plainText(text, 1000)}>
        {extension && (sourceMap ? <extension.MapChoices row={row} /> : <extension.InspectButton />)}
      </EmptyState>
    );
  }
  const scale = {
    largest: contents.reduce((most, { bytes }) => Math.max(most, bytes), 1),
    showsUnused: contents.some(({ unusedBytes }) => unusedBytes !== undefined),
    showsSavings: contents.some(({ wireBytes }) => wireBytes !== undefined),
  };
  return (
    <div class="stack">
      <table class="contents" aria-label="Contents" style={{ '--color': typeColor(row.type) }}>
        <thead>
          <tr>
            <th scope="col">Package or folder</th>
            <td class="share" />
            <th scope="col" class="number">
              Decoded
            </th>
            {scale.showsUnused && (
              <th scope="col" class="number">
                Unused
              </th>
            )}
            {scale.showsSavings && (
              <th scope="col" class="number saves">
                Dropping saves
              </th>
            )}
          </tr>
        </thead>
        <tbody>
          <Parts parts={contents} depth={0} scale={scale} />
        </tbody>
      </table>
      <p class="fine-print">
        {!row.contents && 'These libraries were recognised by their code. '}
        {unsized && `The file also holds ${plainText(unsized)}, of unknown size. `}
        {sourceMap && plainText(sourceMap.message, 1000)}{' '}
        {scale.showsSavings && 'A saving is of transferred bytes, measured on this file with the package taken out.'}
      </p>
      {extension && !row.contents && <extension.MapChoices row={row} />}
    </div>
  );
}
