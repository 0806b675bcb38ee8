import axe from 'axe-core';

/** The serious and critical axe-core violations on a page, in light and in dark. Expect it to equal `[]`. */
export async function seriousViolations(page, within = 'html') {
  if (!(await page.evaluate(() => 'axe' in globalThis))) await page.evaluate(axe.source);
  const found = [];
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await page.evaluate(
      (part) => globalThis.axe.run(part, { resultTypes: ['violations'] }),
      within,
    );
    for (const { id, impact, nodes } of violations) {
      if (impact === 'serious' || impact === 'critical') found.push(`${colorScheme}: ${id} at ${nodes[0].html}`);
    }
  }
  return found;
}
