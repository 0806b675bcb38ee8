import { expect, test } from 'vitest';
import { markdownOf } from '../../../src/core/formats/markdown-write';
import { summaryOf } from '../../../src/core/formats/summary';
import { withStepTotals } from '../../../src/core/report/steps';
import { PAGE, report, row } from '../../support/reports';

test('an export leads with the load, as the screen does, and gives its address in its own alphabet', () => {
  const rows = [row('/a', 100_000, { step: 'load' }), row('/b', 500_000, { step: 'cart' })];
  const url = new URL('/каталог', PAGE).href;
  const stepped = report(rows, { url, title: '', steps: withStepTotals([{ name: 'load' }, { name: 'cart' }], rows) });
  const markdown = markdownOf(summaryOf(stepped, null));
  expect(markdown).toContain('**100 kB** transferred · then 500 kB in 1 step');
  expect(markdown).toContain('## Page weight: `https://shop.example/каталог`');
});
