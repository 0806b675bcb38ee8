import { DELAY_LABELS } from '../report/paint-path';
import { formatBound, formatBytes } from '../units';
import type { Combined, Finding } from './findings';

/** "120 kB", "≥ 120 kB", or "~120 kB" for an estimate. */
export function formatSaving({
  bytes,
  measured,
  lowerBound,
}: Pick<Finding, 'bytes' | 'measured' | 'lowerBound'>): string {
  if (!bytes) return lowerBound ? 'unknown' : '';
  return measured ? formatBound(bytes, lowerBound) : `~${formatBytes(bytes)}`;
}

export const describeBasis = ({
  bytes,
  measured,
  lowerBound,
  repeatVisits,
  delays,
}: Pick<Finding, 'bytes' | 'measured' | 'lowerBound' | 'repeatVisits' | 'delays'>): string =>
  (!bytes ? (lowerBound ? 'not measured' : 'advice') : measured ? 'measured' : 'estimate') +
  (repeatVisits ? ', on repeat visits' : '') +
  (delays ? `, ${DELAY_LABELS[delays]}` : '');

/** The sum of the findings in one sentence, or `null` where it is nothing. */
export function describeCombined({ measuredBytes, estimatedBytes, repeatVisitBytes }: Combined): string | null {
  const now = measuredBytes + estimatedBytes;
  const mixed = `${formatBytes(measuredBytes)} measured, ${formatBytes(estimatedBytes)} estimated`;
  const basis = !estimatedBytes ? 'measured' : !measuredBytes ? 'estimated' : mixed;
  const parts = [
    now && `${formatBytes(now)} (${basis})`,
    repeatVisitBytes && `about ${formatBytes(repeatVisitBytes)}${now ? ' more' : ''} on repeat visits`,
  ].filter(Boolean);
  return parts.length ? `Counting each byte once, these fixes save ${parts.join(' and ')}.` : null;
}
