import type { MessagePayload } from '../bridge/messages/map';
import type { TrialFile, TrialStatus } from '../bridge/messages/trial';
import { send } from '../bridge/send';
import { untilTried } from '../bridge/trial';
import type { Paste } from '../core/fixes/pastes';
import type { Trial } from '../core/report/trial';

export interface Tried {
  /** One for each page, in their order. */
  trials: Trial[];
  files: TrialFile[];
  /** By `fixKey`. */
  pastes: Record<string, Paste[]>;
}

export type TrialProgress = Pick<TrialStatus, 'phase' | 'done' | 'total'>;

/** For pages that `weigh` has recorded with `holds`. The files stay in memory until the next trial. */
export async function tryFixes(
  input: MessagePayload<'trial.start'>,
  onProgress: (progress: TrialProgress) => void,
): Promise<Tried> {
  const { id } = input;
  await send('trial.start', input);
  const { trials } = await untilTried(id, ({ phase, done, total }) => onProgress({ phase, done, total }));
  return { trials, files: await send('trial.files', { id }), pastes: await send('trial.pastes', { id }) };
}

/** In base64. */
export const fixedFile = async (file: { id: string; url: string }): Promise<string> =>
  (await (await send('trial.file', file)).bytes()).toBase64();
