import { type CodeRange, coveredLength } from '../../core/weight/coverage';
import type { Collector, Command } from './collector';

interface SheetHeader {
  styleSheetId: string;
  sourceURL: string;
  length: number;
  isInline: boolean;
}

interface RuleUsage extends CodeRange {
  styleSheetId: string;
  used: boolean;
}

/** A rule is used if it matched in any frame's copy of its sheet. */
export function styleCoverage(command: Command): Collector {
  const sheets = new Map<string, SheetHeader>();
  let tracking = false;
  return {
    async start() {
      await command('DOM.enable');
      await command('CSS.enable');
      await command('CSS.startRuleUsageTracking');
      // The sheets announced so far belong to the page that is about to be replaced.
      tracking = true;
    },
    handle(method, params) {
      if (!tracking || method !== 'CSS.styleSheetAdded') return;
      const { header } = params as { header: SheetHeader };
      if (!header.isInline && header.sourceURL) sheets.set(header.styleSheetId, header);
    },
    async stop() {
      const { ruleUsage } = await command<{ ruleUsage: RuleUsage[] }>('CSS.stopRuleUsageTracking');
      await command('CSS.disable');
      await command('DOM.disable');
      const used = Map.groupBy(
        ruleUsage.filter((rule) => rule.used),
        ({ styleSheetId }) => sheets.get(styleSheetId)?.sourceURL,
      );
      return [...sheets.values()].map(({ sourceURL, length }) => [
        sourceURL,
        { total: length, unused: Math.max(0, length - coveredLength(used.get(sourceURL) ?? [])) },
      ]);
    },
  };
}
