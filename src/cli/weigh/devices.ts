// The devices of a run, each of which weighs every page. One recording has one.
import { type GivenOptions, parseRecordingOptions } from '../../core/options/registry';
import { DEVICES, type Screen } from '../../core/report/conditions';

export type VisitOptions = Omit<GivenOptions, 'device'> & { device?: string | readonly string[] };

/** For `parseArgs`, after the recording's own flags. */
export const DEVICES_FLAG = { device: { type: 'string', multiple: true } } as const;

/** Reads `desktop,mobile` or a list. The desktop comes first, since a crawl goes by the first and a phone may hide its menu. */
export function parseDevices(given: VisitOptions['device']): Screen['device'][] {
  const names = [given ?? []].flat().flatMap((each) => (typeof each === 'string' ? each.split(',') : [each]));
  const chosen = names.map((device) => parseRecordingOptions({ device }).device ?? 'desktop');
  return DEVICES.filter((device) => chosen.includes(device));
}
