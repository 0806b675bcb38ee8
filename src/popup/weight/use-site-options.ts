import { useEffect, useState } from 'preact/hooks';
import { defineStore } from '../../bridge/store';
import type { GivenOptions } from '../../core/options/registry';
import type { Tab } from '../tab';

/** The sites whose choices were changed longest ago are forgotten first. */
const MAX_SITES = 200;

/** Each host's choices that differ from the defaults, the most recently changed last. */
const siteOptions = defineStore<[host: string, GivenOptions][]>('recording options', []);

/** The recording options that the user chose for a tab's site. Those of an incognito tab are never stored. */
export function useSiteOptions({ url, incognito }: Tab): [GivenOptions, (change: GivenOptions) => void] {
  const { host } = new URL(url ?? 'about:blank');
  const [held, setHeld] = useState<{ host: string; options: GivenOptions }>();
  const options = held?.host === host ? held.options : {};
  useEffect(() => {
    const take = (sites: [string, GivenOptions][]): void =>
      setHeld((now) => (now?.host === host ? now : { host, options: new Map(sites).get(host) ?? {} }));
    // Choices from a newer release are left alone, and the defaults apply.
    siteOptions.read().then(take, () => {});
  }, [host]);

  function choose(change: GivenOptions): void {
    const kept = Object.entries({ ...options, ...change }).filter(([, value]) => value !== undefined);
    const changed: GivenOptions = Object.fromEntries(kept);
    setHeld({ host, options: changed });
    if (incognito) return;
    const mine: [string, GivenOptions][] = kept.length ? [[host, changed]] : [];
    siteOptions
      .update((sites) => [...sites.filter(([each]) => each !== host), ...mine].slice(-MAX_SITES))
      .catch(() => {});
  }
  return [options, choose];
}
