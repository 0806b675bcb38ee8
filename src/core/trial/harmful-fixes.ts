/** Finds the fixes that change a page, by trying halves. One harmful fix among 50 takes about ten loads. */

/** The search gives up after this many loads, and drops what it has not cleared. */
export const MAX_SEARCH_LOADS = 40;

/** `changeWith` loads the page with some of the fixes, and says how it changed, or `null`. With all of them it did. */
export async function harmfulFixes<Fix>(
  fixes: readonly Fix[],
  change: string,
  changeWith: (chosen: readonly Fix[]) => Promise<string | null>,
): Promise<Map<Fix, string>> {
  const harmful = new Map<Fix, string>();
  const cleared: Fix[] = [];
  let loads = 0;
  function tryWith(group: readonly Fix[]): Promise<string | null> {
    loads++;
    return changeWith([...cleared, ...group]);
  }

  async function search(group: readonly Fix[], known?: string): Promise<void> {
    if (loads >= MAX_SEARCH_LOADS) {
      const reason = `It is among fixes with which ${known ?? change}, and ${MAX_SEARCH_LOADS} loads did not clear it.`;
      for (const fix of group) harmful.set(fix, reason);
      return;
    }
    let found = known ?? (await tryWith(group));
    // A fix is blamed only on its second load, since a page can differ once by chance.
    if (found && group.length === 1) found = await tryWith(group);
    if (!found) cleared.push(...group);
    else if (group.length === 1) harmful.set(group[0] as Fix, `With this fix ${found}.`);
    else {
      const [half, blamed] = [group.length >> 1, harmful.size];
      await search(group.slice(0, half));
      await search(group.slice(half), harmful.size === blamed ? found : undefined);
    }
  }

  if (fixes.length > 0) await search(fixes, change);
  return harmful;
}
