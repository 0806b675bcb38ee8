/** The link that the page is loaded over, and how often it is timed. */
import * as v from 'valibot';
import type { DebuggerTarget } from '../protocol';
import {
  describeNetwork,
  MAX_ROUND_TRIP_MS,
  MEGABITS,
  NETWORKS,
  type Network,
  networkName,
  networkOf,
} from '../report/network';
import { defineOption } from './define';
import { DEFAULT_TIMEOUT_SECONDS } from './visit';

const MAX_RUNS = 25;
/** On a slow link, the default timeout grows by the time that this takes to arrive. */
const HEAVY_PAGE_BYTES = 20e6;

const PRESETS = Object.keys(NETWORKS).join(', ');
const NETWORK_FORM = `takes ${PRESETS}, or a rate from ${MEGABITS.least} to ${MEGABITS.most} Mbps and a round trip of up to ${MAX_ROUND_TRIP_MS} ms, as in 1.6Mbps,150ms`;

/** `null` ends the throttling. */
const throttle = ({ send }: DebuggerTarget, link: Network | null): Promise<unknown> =>
  send('Network.emulateNetworkConditions', {
    offline: false,
    latency: link?.roundTripMs ?? 0,
    downloadThroughput: link?.bytesPerSecond ?? -1,
    uploadThroughput: -1,
  });

export const network = defineOption({
  label: 'Network',
  help: 'Slow the link, to time the page as a visitor would get it.',
  takes: 'link',
  example: 'Your own',
  choices: Object.entries(NETWORKS).map(([name, { label }]) => [name, label.charAt(0).toUpperCase() + label.slice(1)]),
  schema: v.pipe(
    v.string(NETWORK_FORM),
    v.check(
      (typed) => networkName(typed) !== null,
      ({ input }) => `${NETWORK_FORM}, not "${input}"`,
    ),
    v.transform((typed) => networkName(typed) as string),
  ),
  condition: { of: (name) => name, describe: (kept) => `on ${describeNetwork(String(kept))}`, onlyTime: true },
  apply(name, session, { overrides }) {
    // Overrides bring a link of their own.
    if (overrides) return;
    session.inEveryTarget(
      (target) => throttle(target, networkOf(name)),
      (target) => throttle(target, null),
    );
  },
});

const RUNS_FORM = `takes a whole number from 1 to ${MAX_RUNS}`;

export const runs = defineOption({
  label: 'Runs',
  help: 'Time this many loads, for medians and ranges.',
  takes: 'n',
  example: '1',
  schema: v.pipe(
    v.union([v.number(), v.string()], RUNS_FORM),
    v.check(
      (given) => Number.isInteger(Number(given)) && Number(given) >= 1 && Number(given) <= MAX_RUNS,
      ({ input }) => `${RUNS_FORM}, not "${input}"`,
    ),
    v.transform(Number),
  ),
});

interface TimingOptions {
  network?: string;
  runs?: number;
  timeout?: number;
}

/** Whether the user asked for times, so that the load must have the machine to itself. */
export const isTimed = (options: TimingOptions): boolean => options.network !== undefined || options.runs !== undefined;

export const timeoutSecondsOf = (options: TimingOptions): number =>
  options.timeout ??
  DEFAULT_TIMEOUT_SECONDS + Math.round(HEAVY_PAGE_BYTES / (networkOf(options.network)?.bytesPerSecond ?? Infinity));
