import type { JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { sniff } from '../../core/body';
import type { Bytes } from '../../core/bytes';
import { urlOf } from '../responses/Images';

/** The type goes by the bytes. A server's word for it could make a page of the extension's origin out of them. */
function usePictureUrl(bytes: Bytes): string {
  const url = useMemo(() => urlOf(bytes, sniff(bytes).mimeType ?? 'image/svg+xml'), [bytes]);
  useEffect(() => () => URL.revokeObjectURL(url), [url]);
  return url;
}

interface Props {
  /** What both show, such as `Screen 1`. */
  subject: string;
  before: Bytes;
  after: Bytes;
}

/** Two pictures in one place, with a handle that uncovers more of either. */
export function Slider({ subject, before, after }: Props): JSX.Element {
  const [split, setSplit] = useState(50);
  const [beforeUrl, afterUrl] = [usePictureUrl(before), usePictureUrl(after)];
  return (
    <div class="slider" style={{ '--split': `${split}%` }}>
      <img src={beforeUrl} alt={`${subject}, as it was`} />
      <img src={afterUrl} alt={`${subject}, with the fixes`} />
      <span aria-hidden="true">Before</span>
      <span aria-hidden="true">After</span>
      <input
        type="range"
        aria-label={`${subject}: how much of it is shown as it was`}
        step={0.5}
        value={split}
        onInput={({ currentTarget }) => setSplit(currentTarget.valueAsNumber)}
      />
    </div>
  );
}
