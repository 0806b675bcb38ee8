import type { JSX } from 'preact';
import { useEffect, useId } from 'preact/hooks';
import { readBody } from '../../bridge/inspection';
import type { FontUse } from '../../core/report/font-use';
import type { RequestRow } from '../../core/report/report';
import { formatCount } from '../../core/units';
import { Notice } from '../../ui/Notice';
import { useLoaded } from '../../ui/report/use-loaded';
import { useFirst } from '../use-first';
import { useShownReport } from './shown-report';

/** The signs up to here come with a text font's alphabet. */
const LAST_PUNCTUATION = 0x206f;
const SAMPLE = 'Heavy pages jam quick boxes of fizzing wit';

/** The alphabets, and each icon or sign with what calls it up. */
function GlyphsInUse({ use, fontFamily }: { use: FontUse; fontFamily: string }): JSX.Element {
  const { alphabets, ligatures, symbols } = use;
  const isText = alphabets.length > 0;
  const glyphs = [
    ...ligatures.map((name) => ({ text: name, name })),
    ...symbols
      .filter((code) => !isText || code > LAST_PUNCTUATION)
      .map((code) => ({
        text: String.fromCodePoint(code),
        name: `U+${code.toString(16).toUpperCase().padStart(4, '0')}`,
      })),
  ];
  const [shown, more] = useFirst(glyphs, 120);
  const parts = [
    ...alphabets.map((name) => (name === 'Other' ? 'other alphabets' : name)),
    ...(glyphs.length > 0 ? [formatCount(glyphs.length, isText ? 'sign' : 'icon')] : []),
  ];
  return (
    <section class="stack" aria-label="Glyphs in use">
      <p class="muted">In use on this page: {parts.join(', ') || 'no character'}</p>
      {shown.length > 0 && (
        <ul class="glyphs">
          {shown.map(({ text, name }) => (
            <li key={name}>
              <span aria-hidden="true" style={{ fontFamily }}>
                {text}
              </span>
              <span class="fine-print ellipsis" title={name}>
                {name}
              </span>
            </li>
          ))}
        </ul>
      )}
      {more}
    </section>
  );
}

export function FontPreview({ row, bytes }: { row: RequestRow; bytes: number }): JSX.Element | null {
  const { report } = useShownReport();
  const family = `sample-${useId()}`;
  const { value: face, error } = useLoaded(
    async () => new FontFace(family, await readBody(report.id, row.id, 0, bytes)).load(),
    [report.id, row.id],
  );
  useEffect(() => {
    if (!face) return;
    document.fonts.add(face);
    return () => void document.fonts.delete(face);
  }, [face]);
  if (error) return <Notice tone="warn">The browser cannot use this font ({error}). Hex shows its bytes.</Notice>;
  if (!face) return null;
  const fontFamily = `"${family}", monospace`;
  const inUse = row.fontUse && <GlyphsInUse use={row.fontUse} fontFamily={fontFamily} />;
  if (inUse && row.fontUse?.alphabets.length === 0) return inUse;
  return (
    <div class="stack">
      {inUse}
      <div class="font-sample" style={{ fontFamily }}>
        {[36, 24, 16].map((size) => (
          <p key={size} style={{ fontSize: `${size}px` }}>
            {SAMPLE}
          </p>
        ))}
        <p>ABCDEFGHIJKLMNOPQRSTUVWXYZ abcdefghijklmnopqrstuvwxyz 0123456789 àéñöß &amp;?!</p>
      </div>
      <p class="fine-print">Letters that the font lacks are drawn in a fixed-width one.</p>
    </div>
  );
}
