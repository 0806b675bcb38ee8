/** The limits of inspecting, and the words for what they leave out. */

import type { SkipCode, Skipped } from '../report/inspection';
import { formatBytes } from '../units';

/** One body, after decompression. */
export const MAX_BODY_BYTES = 32_000_000;
/** The bodies of one page. */
export const MAX_PAGE_BYTES = 150_000_000;
/** The bodies of all pages. The page that was inspected longest ago makes room. */
export const MAX_HELD_BYTES = 300_000_000;
export const MAX_MAP_BYTES = 64_000_000;

const REASONS: Record<SkipCode, string> = {
  'too-large': `It is larger than ${formatBytes(MAX_BODY_BYTES)}, the most that is kept of one response.`,
  'memory-full': `The page’s other responses had filled the ${formatBytes(MAX_PAGE_BYTES)} that are kept in memory.`,
  unavailable: 'Chrome did not keep this body. Its frame or worker may have gone before it could be read.',
  incomplete: 'Only a part of this file arrived.',
  changed: 'The server now sends something else at this address. Weigh the page exactly to inspect what it received.',
  'not-get': 'Only GET requests are safe to send again. Weigh the page exactly to inspect this one.',
  animated: 'It is an animation, and those are left as they are.',
  forbidden: 'Its embedding flags forbid changing it.',
  unreadable: 'Its content could not be read.',
  cancelled: 'The inspection ended before it came to this file.',
};

export const skipped = (code: SkipCode, message = REASONS[code]): Skipped => ({ code, message });
