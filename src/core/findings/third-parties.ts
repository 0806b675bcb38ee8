import { groupRows } from '../report/groups';
import { totalsOf } from '../report/totals';
import { formatBytes } from '../units';
import { type FindingRule, whole } from './define';

const HEAVY_BYTES = 50_000;

export const thirdParties: FindingRule = {
  title: 'Heavy third parties',
  fix: 'Remove the ones that the page can do without, and load the rest only when they are needed.',
  method: { measured: 'These are all the bytes of each third party that sent 50 kB or more.' },
  find(_rows, { requests }) {
    // Folded rows count too: a third party can be heavy through many small requests.
    const foreign = requests.filter((row) => row.thirdParty && row.transferBytes !== 0);
    return [...groupRows(foreign, (row) => row.owner)].flatMap(([owner, rows]) => {
      const { transferBytes } = totalsOf(rows);
      return transferBytes < HEAVY_BYTES
        ? []
        : rows.map((row) => whole(row, `${owner}, ${formatBytes(transferBytes)} in all`));
    });
  },
};
