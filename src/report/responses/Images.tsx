import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useMemo } from 'preact/hooks';
import { readBody, smallerImage } from '../../bridge/inspection';
import type { HeldResponse } from '../../core/inspect/held';
import type { RequestRow } from '../../core/report/report';
import { imageStem } from '../../core/streams/readable-name';
import { formatBytes } from '../../core/units';
import { Notice } from '../../ui/Notice';
import { useLoaded } from '../../ui/report/use-loaded';
import { saveFile } from '../../ui/save-file';
import { useResponse, useShownReport } from './shown-report';

/** A larger picture would take the page gigabytes to draw. */
const MAX_PIXELS = 100e6;

type Body = NonNullable<HeldResponse['body']>;

/** An SVG gets a `data:` URL. Opened in a tab of its own, a `blob:` one would be a document of the extension's origin. */
export function urlOf(bytes: Uint8Array<ArrayBuffer>, type: string): string {
  if (type !== 'image/svg+xml') return URL.createObjectURL(new Blob([bytes], { type }));
  return `data:${type};base64,${btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''))}`;
}

interface PictureProps {
  label: string;
  bytes: Uint8Array<ArrayBuffer>;
  type: string;
  children?: ComponentChildren;
}

function Picture({ label, bytes, type, children }: PictureProps): JSX.Element {
  const url = useMemo(() => urlOf(bytes, type), [bytes, type]);
  useEffect(() => () => URL.revokeObjectURL(url), [url]);
  // An image that is not in the document tells its size without being decoded.
  const { value: size, error } = useLoaded(
    () =>
      new Promise<[number, number]>((resolve, reject) => {
        const image = Object.assign(new Image(), { src: url, onerror: reject });
        image.onload = () => resolve([image.naturalWidth, image.naturalHeight]);
      }),
    [url],
  );
  const facts = [
    formatBytes(bytes.length),
    type
      .replace(/^image\/(x-)?|\+xml$/g, '')
      .toUpperCase()
      .replace('WEBP', 'WebP'),
    size?.join(' × '),
  ];
  const tooLarge = size && size[0] * size[1] > MAX_PIXELS;
  return (
    <figure class="picture">
      <div>
        {error !== undefined && <p class="muted">The browser cannot draw this image.</p>}
        {tooLarge && <p class="muted">Images of over {MAX_PIXELS / 1e6} megapixels are not drawn.</p>}
        {size && !tooLarge && <img src={url} alt={label} style={{ '--ratio': size[0] / size[1] }} />}
      </div>
      <figcaption>
        <strong>{label}</strong> <span class="muted">{facts.filter(Boolean).join(' · ')}</span>
        {children}
      </figcaption>
    </figure>
  );
}

function Smaller({ row }: { row: RequestRow }): JSX.Element {
  const { report } = useShownReport();
  const { value, error } = useLoaded(() => smallerImage(report.id, row.id), [report.id, row.id]);
  if (error) return <Notice tone="bad">{error}</Notice>;
  if (!value) return <p class="blank muted">Making the smaller file…</p>;
  const save = (): void => saveFile(`${imageStem(row)}.webp`, new Blob([value.bytes], { type: 'image/webp' }));
  return (
    <Picture label="After" bytes={value.bytes} type="image/webp">
      <button type="button" class="button small" onClick={save}>
        Save the smaller file
      </button>
    </Picture>
  );
}

function shrinks({ measured }: RequestRow): boolean {
  const sizes = [measured?.image?.webpBytes, measured?.image?.resized?.webpBytes];
  return sizes.some((bytes) => measured && bytes !== undefined && bytes < measured.bytes);
}

/** The image as it was sent, beside the smaller file where inspecting made one. */
export function ImagePreview({ row, body }: { row: RequestRow; body: Body }): JSX.Element {
  const { report } = useShownReport();
  const { value, error } = useLoaded(() => readBody(report.id, row.id, 0, body.bytes), [report.id, row.id]);
  if (error) return <Notice tone="bad">{error}</Notice>;
  return (
    <div class="pictures">
      {value && (
        <Picture label={shrinks(row) ? 'Before' : 'As sent'} bytes={value} type={body.mimeType ?? 'image/png'} />
      )}
      {value && shrinks(row) && <Smaller row={row} />}
    </div>
  );
}

/** For a finding: nothing unless there is a smaller file to show. */
export function ImageFix({ row }: { row: RequestRow }): JSX.Element | null {
  const body = useResponse(row).value?.body;
  return body && shrinks(row) ? <ImagePreview row={row} body={body} /> : null;
}
