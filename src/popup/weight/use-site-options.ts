import { useEffect, useRef, useState } from 'preact/hooks';
import { defineStore } from '../../bridge/store';
import { logged } from '../../core/log';
import type { GivenOptions } from '../../core/options/registry';

/** The sites whose choices were changed longest ago are forgotten first. */
const MAX_SITES = 200;

type Sites = [host: string, GivenOptions][];

/** Each host's choices that differ from the defaults, the most recently changed last. */
const siteOptions = defineStore<Sites>('recording options', []);

const choicesFor = (sites: Sites, host: string, change: GivenOptions | undefined): GivenOptions =>
  Object.fromEntries(
    Object.entries({ ...new Map(sites).get(host), ...change }).filter(([, value]) => value !== undefined),
  );

/** Changes only what was chosen, so that the choices of another open view stay. */
function withChoice(sites: Sites, host: string, change: GivenOptions): Sites {
  const choices = choicesFor(sites, host, change);
  const own: Sites = Object.keys(choices).length > 0 ? [[host, choices]] : [];
  return [...sites.filter(([each]) => each !== host), ...own].slice(-MAX_SITES);
}

/** The recording options that the user chose for a page's site. Those of an incognito tab are never stored. */
export function useSiteOptions(
  url: string | undefined,
  incognito: boolean,
): [GivenOptions, (change: GivenOptions) => void] {
  const { host } = new URL(url ?? 'about:blank');
  const [sites, setSites] = useState<Sites>([]);
  const [unstored, setUnstored] = useState<{ host: string; change: GivenOptions }>();
  const lastWrite = useRef<Promise<Sites> | null>(null);
  useEffect(() => {
    // Choices from a newer release are left alone, and the defaults apply.
    siteOptions.read().then(setSites, logged('Reading the recording options'));
    return siteOptions.watch(setSites);
  }, []);

  function choose(change: GivenOptions): void {
    setUnstored((held) => ({ host, change: { ...(held?.host === host && held.change), ...change } }));
    if (incognito) return;
    const write = siteOptions.update((now) => withChoice(now, host, change));
    lastWrite.current = write;
    write.then((stored) => {
      if (lastWrite.current !== write) return;
      setSites(stored);
      setUnstored(undefined);
    }, logged('Storing the recording options, which last while this view is open'));
  }
  return [choicesFor(sites, host, unstored?.host === host ? unstored.change : undefined), choose];
}
