import type { SourceSize } from './observations';

const sawTraffic = ({ evidence }: SourceSize): boolean => evidence !== 'none' && evidence !== 'no-transfer';

/**
 * Decides a request's size from what the debugger and the live sources say. A size is known only on positive
 * evidence, and one source's figure never silences what the other saw:
 *
 * 1. A count to the end of the response stands.
 * 2. A derived size stands unless the other source saw more arrive than it allows for. Then it is a lower bound.
 * 3. A zero stands only if the other source saw no traffic.
 * 4. Otherwise the size is unknown, and the most that either source saw is its lower bound.
 *
 * `fromDebugger` says whose account of the request goes with the size.
 */
export function mergeSizes(ofDebugger: SourceSize, live: SourceSize): { size: SourceSize; fromDebugger: boolean } {
  const pick = (chosen: SourceSize, change: Partial<SourceSize> = {}): ReturnType<typeof mergeSizes> => {
    const decodedBytes = chosen.decodedBytes ?? (chosen === live ? ofDebugger : live).decodedBytes;
    return { size: { ...chosen, decodedBytes, ...change }, fromDebugger: chosen === ofDebugger };
  };
  if (ofDebugger.evidence === 'counted') return pick(ofDebugger);

  if (sawTraffic(ofDebugger) && sawTraffic(live)) {
    const [larger, smaller] = live.minimumBytes > ofDebugger.minimumBytes ? [live, ofDebugger] : [ofDebugger, live];
    const excess = larger.minimumBytes - smaller.minimumBytes;
    if (larger.evidence === 'derived' || smaller.evidence !== 'derived' || excess > smaller.slackBytes)
      return pick(larger);
    // What the other source saw beyond the derived size is part of its slack, such as HTTP/2's headers.
    const bytes = larger.minimumBytes;
    return pick(smaller, { transferBytes: bytes, minimumBytes: bytes, slackBytes: smaller.slackBytes - excess });
  }
  const both = [ofDebugger, live];
  return pick(both.find(sawTraffic) ?? both.find(({ evidence }) => evidence === 'no-transfer') ?? ofDebugger);
}
