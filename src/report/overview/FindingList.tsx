import type { JSX } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { Finding, Findings, NotChecked } from '../../core/findings/findings';
import { describeBasis, describeCombined, formatSaving } from '../../core/findings/words';
import type { GivenOptions } from '../../core/options/registry';
import { formatCount } from '../../core/units';
import { Swatch } from '../../ui/Swatch';
import { Extension } from '../extension-parts';
import type { Focus } from '../requests/Explorer';
import { shownName, shownUrl } from '../requests/shown-text';

const LISTED = 5;
/** These show their largest image beside its smaller file. */
const IMAGE_FINDINGS = ['oversized-images', 'image-formats'];

interface Props {
  findings: Findings;
  opened: string | undefined;
  onReveal(focus: Focus): void;
  /** Weighs the page again with these options. Absent where that cannot be done, as in an exported file. */
  onCheck?: ((options: GivenOptions) => void) | undefined;
}

function FindingItem({
  finding,
  opened,
  onReveal,
}: Pick<Props, 'opened' | 'onReveal'> & { finding: Finding }): JSX.Element {
  const { id, title, fix, savings } = finding;
  const extension = useContext(Extension);
  const [open, setOpen] = useState(id === opened);
  const pictured = open && IMAGE_FINDINGS.includes(id) && savings[0]?.row;
  return (
    <details class="finding" name="finding" open={open} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        <span>{title}</span>
        <span class="muted">{describeBasis(finding)}</span>
        <strong>{formatSaving(finding)}</strong>
      </summary>
      <p>{fix}</p>
      {pictured && extension && <extension.ImageFix key={pictured.id} row={pictured} />}
      <ul>
        {savings.slice(0, LISTED).map((saving) => (
          <li key={saving.row.id}>
            <button type="button" onClick={() => onReveal({ selectedId: saving.row.id, finding })}>
              <Swatch type={saving.row.type} />
              <span class="ellipsis">{shownName(saving.row)}</span>
              <span class="note muted" title={shownUrl(saving.note)}>
                {shownUrl(saving.note)}
              </span>
              <span>{formatSaving({ ...saving, lowerBound: saving.row.transferBytes === null })}</span>
            </button>
          </li>
        ))}
      </ul>
      <p class="fine-print method">{finding.method}</p>
      <button type="button" class="button small" onClick={() => onReveal({ finding })}>
        Show {formatCount(savings.length, 'request')} in the table
      </button>
    </details>
  );
}

/** The findings that were not checked for one and the same reason. */
function Unchecked({ findings, onCheck }: Pick<Props, 'onCheck'> & { findings: NotChecked[] }): JSX.Element {
  const titles = findings.map(({ title }) => title).join('; ');
  const [{ reason, options }] = findings as [NotChecked];
  return (
    <div class="unchecked fine-print">
      <p>
        Not checked: {titles}. {reason}
      </p>
      {onCheck && options && (
        <button
          type="button"
          class="button small"
          aria-label={`Check it: ${titles}`}
          title="Weighs the page again"
          onClick={() => onCheck(Object.fromEntries(options.map((name) => [name, true])))}
        >
          Check it
        </button>
      )}
    </div>
  );
}

export function FindingList({ findings: { ranked, combined, notChecked }, onCheck, ...rest }: Props): JSX.Element {
  return (
    <section class="stack" aria-labelledby="findings-title">
      <div>
        <h2 id="findings-title">Findings</h2>
        <p class="muted">{ranked.length ? describeCombined(combined) : 'The checks found nothing to fix.'}</p>
      </div>
      <div>
        {ranked.map((finding) => (
          <FindingItem key={finding.id} finding={finding} {...rest} />
        ))}
      </div>
      {[...new Set(notChecked.map(({ reason }) => reason))].map((reason) => (
        <Unchecked key={reason} findings={notChecked.filter((each) => each.reason === reason)} onCheck={onCheck} />
      ))}
    </section>
  );
}
