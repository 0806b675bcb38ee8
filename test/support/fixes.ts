// A site in memory, for the fixes' unit tests.
import mime from 'mime';
import { applyFixes } from '../../src/core/fixes/apply';
import { planFixes } from '../../src/core/fixes/plan';
import { makeFix } from '../../src/core/fixes/registry';
import { resourceTypeOf } from '../../src/core/report/resource-type';

export const ORIGIN = 'https://shop.example';

/** From contents by path, or by whole address for a third party's. A content may be `{content, headers}`. */
export const filesOf = (contents) =>
  Object.entries(contents).map(([path, given]) => {
    const { content = given, headers = [] } = given;
    const url = new URL(path, ORIGIN);
    const type = mime.getType(url.pathname) ?? 'text/plain';
    return {
      url: url.href,
      type: resourceTypeOf(null, type),
      headers: [['content-type', type], ...headers],
      bytes: new Uint8Array(Buffer.from(content)),
      thirdParty: url.origin !== ORIGIN,
    };
  });

/** Plans and applies all fixes. `make` stands in for the workers. */
export async function fixed(contents, { reports = [], whole = true, make = makeFix, ...options } = {}) {
  const files = filesOf(contents);
  const plan = await planFixes({ files, reports, whole }, options, { make, concurrency: 2 });
  const changed = await applyFixes(files, plan.made);
  const bytes = (path) => Buffer.from(changed.get(ORIGIN + path).bytes);
  return { ...plan, files, changed, bytes, text: (path) => bytes(path).toString() };
}
