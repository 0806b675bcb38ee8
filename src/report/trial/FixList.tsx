import './fix-list.css';
import type { JSX } from 'preact';
import { plainText } from '../../core/formats/plain-text';
import { readable } from '../../core/report/request-query';
import { fixKey, type TriedFix } from '../../core/report/trial';
import { formatBytes, formatWhole } from '../../core/units';
import { useFirst } from '../use-first';

/** What can be done with fixes whose files are still in memory. Each is named by its `fixKey`. */
export interface FixActions {
  off: ReadonlySet<string>;
  onSwitch(key: string): void;
  shown: string | undefined;
  onShow(key: string): void;
}

export const fileName = (url: string): string =>
  plainText(
    readable(
      url
        .replace(/[?#].*/s, '')
        .replace(/\/$/, '')
        .replace(/.*\//s, ''),
    ),
    80,
  );

const isSwitchable = ({ state, code }: TriedFix): boolean => state === 'kept' || code === 'switched-off';

function groupOf(fix: TriedFix): keyof typeof GROUPS {
  if (isSwitchable(fix)) return fix.id === 'lazy' ? 'Loaded later' : 'Lighter files';
  if (fix.state === 'dropped') return 'Dropped';
  return fix.code === 'third-party' ? 'Third parties' : 'Left as they are';
}

const GROUPS = {
  'Lighter files': '',
  'Loaded later': 'Their bytes are only put off, and not saved.',
  Dropped: 'The page was not the same with these.',
  'Left as they are': '',
  'Third parties': 'These are not yours to change, and no saving counts them.',
};

function FixItem({ fix, actions }: { fix: TriedFix; actions: FixActions | undefined }): JSX.Element {
  const { url, beforeBytes, afterBytes, note, reason, code } = fix;
  const [key, name] = [fixKey(fix), fileName(url)];
  const why =
    code === 'third-party'
      ? URL.parse(url)?.host
      : isSwitchable(fix)
        ? [note, !code && reason].filter(Boolean).join('. ')
        : reason;
  const content = (
    <>
      <span class="ellipsis">{name}</span>
      <span>
        {afterBytes === beforeBytes ? (
          formatBytes(beforeBytes)
        ) : (
          <span class="muted">{formatBytes(beforeBytes)} → </span>
        )}
        {afterBytes !== beforeBytes && formatBytes(afterBytes)}
      </span>
      <span class="fine-print">{plainText(why ?? '', 300)}</span>
    </>
  );
  return (
    <li>
      {actions && isSwitchable(fix) && (
        <input
          type="checkbox"
          aria-label={`Use this fix: ${name}, ${note ?? fix.id}`}
          checked={!actions.off.has(key)}
          onChange={() => actions.onSwitch(key)}
        />
      )}
      {actions && fix.files.length > 0 ? (
        <button type="button" aria-current={actions.shown === key} onClick={() => actions.onShow(key)}>
          {content}
        </button>
      ) : (
        <div>{content}</div>
      )}
    </li>
  );
}

function Group({
  title,
  fixes,
  actions,
}: {
  title: keyof typeof GROUPS;
  fixes: TriedFix[];
  actions: FixActions | undefined;
}): JSX.Element {
  const [shown, more] = useFirst(fixes, 12);
  return (
    <section class="fix-list" aria-label={title}>
      <h2>
        {title} <span class="muted">{formatWhole(fixes.length)}</span>
      </h2>
      <p class="fine-print">{GROUPS[title]}</p>
      <ul class="choices">
        {shown.map((fix) => (
          <FixItem key={fixKey(fix)} fix={fix} actions={actions} />
        ))}
      </ul>
      {more}
    </section>
  );
}

/** Uses no extension API, since an exported HTML file shows it too. */
export function FixList({
  fixes,
  actions,
}: {
  fixes: readonly TriedFix[];
  actions?: FixActions | undefined;
}): JSX.Element {
  const groups = Map.groupBy(fixes, groupOf);
  return (
    <div class="stack">
      {(Object.keys(GROUPS) as (keyof typeof GROUPS)[]).map((title) => {
        const own = groups.get(title);
        return own && <Group key={title} title={title} fixes={own} actions={actions} />;
      })}
    </div>
  );
}
