/** The large picture of a trial: the page's screens, or the one fix that is being looked at. */
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { send } from '../../bridge/send';
import { charsetOf, textOf } from '../../core/body';
import { plainText } from '../../core/formats/plain-text';
import { fixKey, type Trial, type TriedFix } from '../../core/report/trial';
import { formatBytes } from '../../core/units';
import { EmptyState } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';
import { useLoaded } from '../../ui/report/use-loaded';
import { shownUrl } from '../requests/shown-text';
import { Switch } from '../Tabs';
import { fileName } from './FixList';
import { Slider } from './Slider';

const PICTURE = /\.(avif|webp|png|jpe?g|gif)$/;
const ZOOMS = { Fit: 1, '2×': 2, '4×': 4 };
const SHOWN_CHARACTERS = 1500;

export function Screens({ id, trial, isBusy }: { id: string; trial: Trial; isBusy: boolean }): JSX.Element | null {
  const [screen, setScreen] = useState(0);
  const { value, error } = useLoaded(async () => {
    const { count, pair } = await send('trial.screens', { id, page: 0, screen });
    return {
      count,
      pair: pair && { name: pair.name, before: await pair.before.bytes(), after: await pair.after.bytes() },
    };
  }, [id, screen, JSON.stringify(trial.fixes)]);
  if (error) return <Notice tone="bad">{error}</Notice>;
  if (!value) return null;
  const { count, pair } = value;
  if (!pair) return <EmptyState title="No screenshots" text="The page was not loaded with any fix." />;
  const step = (label: string, to: number): JSX.Element => (
    <button
      type="button"
      class="button small"
      data-repeats
      disabled={isBusy || to < 0 || to >= count}
      onClick={() => setScreen(to)}
    >
      {label}
    </button>
  );
  return (
    <>
      <div class="row stage-bar">
        <h2>
          {plainText(
            pair.name.replace(/^./, (first) => first.toUpperCase()),
            80,
          )}
        </h2>
        <span class="muted">
          {count > 1 && `${count} in all`}
          {count > 1 && trial.likeness !== null && ' · '}
          {trial.likeness !== null && `${(Math.floor(trial.likeness * 1000) / 10).toFixed(1)}% alike`}
        </span>
        {count > 1 && step('Previous', screen - 1)}
        {count > 1 && step('Next', screen + 1)}
      </div>
      <Slider subject="The page" {...pair} />
    </>
  );
}

interface FixProps {
  id: string;
  fix: TriedFix;
}

const filesOf = (id: string, fix: TriedFix, url: string): Promise<[Blob, Blob]> =>
  Promise.all([
    send('trial.file', { id, url: fix.url, original: true }),
    send('trial.file', { id, url, fix: fixKey(fix) }),
  ]);

function Pictures({ id, fix, urls }: FixProps & { urls: string[] }): JSX.Element {
  const [url, setUrl] = useState(urls[0] as string);
  const [zoom, setZoom] = useState<keyof typeof ZOOMS>('Fit');
  const { value, error } = useLoaded(async () => {
    const [before, after] = await filesOf(id, fix, url);
    return { before: await before.bytes(), after: await after.bytes() };
  }, [url]);
  if (error) return <Notice tone="bad">{error}</Notice>;
  return (
    <>
      <div class="row stage-bar">
        {urls.length > 1 && (
          <select aria-label="New file" value={url} onChange={({ currentTarget }) => setUrl(currentTarget.value)}>
            {urls.map((each) => (
              <option key={each} value={each}>
                {fileName(each)}
              </option>
            ))}
          </select>
        )}
        <span class="muted">{value && `${formatBytes(value.before.length)} → ${formatBytes(value.after.length)}`}</span>
        <Switch options={['Fit', '2×', '4×']} value={zoom} onChange={setZoom} />
      </div>
      <div class="zoomed" style={{ '--zoom': ZOOMS[zoom] }}>
        {value && <Slider subject="The image" {...value} />}
      </div>
    </>
  );
}

function Change({ title, before, after }: { title: string; before: string; after: string }): JSX.Element {
  return (
    <section class="text-change">
      <h3 class="ellipsis">{title}</h3>
      <pre>
        <del>{before.slice(0, SHOWN_CHARACTERS)}</del>
        <ins>{after.slice(0, SHOWN_CHARACTERS)}</ins>
      </pre>
    </section>
  );
}

export function FixDetail({ id, fix, onClose }: FixProps & { onClose(): void }): JSX.Element {
  const { value: changes, error } = useLoaded(async () => {
    const pastes = (await send('trial.pastes', { id }))[fixKey(fix)] ?? [];
    if (fix.state !== 'kept' || !/^(scripts|styles)$/.test(fix.id)) return pastes;
    const read = async (file: Blob): Promise<string> =>
      textOf(await file.bytes(), charsetOf(await file.bytes(), { contentType: file.type }));
    const [before, after] = await filesOf(id, fix, fix.url);
    return [{ url: fix.url, before: await read(before), after: await read(after) }, ...pastes];
  }, [fix.state]);
  const pictures = fix.files.filter((url) =>
    url === fix.url ? /^(svg|images)$/.test(fix.id) : fix.id === 'images' && PICTURE.test(url),
  );
  return (
    <>
      <div class="row stage-bar">
        <h2 class="ellipsis">{fileName(fix.url)}</h2>
        <span class="muted" />
        <button type="button" class="button small" onClick={onClose}>
          Back to the page
        </button>
      </div>
      <p>{plainText([fix.note && `${fix.note}.`, fix.reason].filter(Boolean).join(' '), 600)}</p>
      {pictures.length > 0 && <Pictures id={id} fix={fix} urls={pictures} />}
      {error && <Notice tone="bad">{error}</Notice>}
      {changes?.map(({ url, ...texts }, i) => (
        <Change key={i} title={url === fix.url ? 'The start of the file' : `In ${shownUrl(url)}`} {...texts} />
      ))}
    </>
  );
}
