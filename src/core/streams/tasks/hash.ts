import { toBase64, toHex } from '../../bytes';
import { defineTask } from '../define';
import { ALGORITHMS, type Algorithm, algorithmLabel, checksumsIn, digestOf } from '../digest';

type HashResult = { [Name in Algorithm]?: string } & { algorithm: Algorithm; sri: string; matches?: boolean };

export const hash = defineTask({
  title: 'Checksum',
  summary: 'Hash the payload, and check it against a known value',
  fields: {
    expect: {
      kind: 'text',
      label: 'Expected checksum',
      phrase: 'expecting',
      help: 'Hex or an SRI string to check against.',
      main: true,
    },
    algorithm: {
      kind: 'choice',
      choices: ALGORITHMS,
      label: 'Algorithm',
      help: 'That of the expected checksum, or else SHA-256.',
    },
  },
  needs: () => ['wasm'],
  check({ expect, algorithm }) {
    if (expect && !checksumsIn(expect).some((checksum) => !algorithm || checksum.algorithm === algorithm)) {
      const kind = algorithm ? algorithmLabel(algorithm) : 'SHA or MD5';
      throw new Error(`Expected checksum (--expect) is not a whole ${kind} value in hex or SRI form.`);
    }
  },
  borrowsChunks: true,
  async run({ chunks, size }, options): Promise<HashResult> {
    const expected = checksumsIn(options.expect ?? '');
    const algorithm = options.algorithm ?? expected[0]?.algorithm ?? 'sha256';
    const digest = await digestOf(chunks, size, algorithm);
    const hex = toHex(digest);
    const check = options.expect && { matches: expected.some((checksum) => checksum.hex === hex) };
    return { [algorithm]: hex, algorithm, sri: `${algorithm}-${toBase64(digest)}`, ...check };
  },
  describe: ({ algorithm, sri, matches, ...digests }) => ({
    headline:
      matches === undefined
        ? `${algorithmLabel(algorithm)} checksum`
        : matches
          ? 'Checksum matches'
          : 'Checksum does not match',
    answer: matches === undefined ? undefined : matches ? 'yes' : 'no',
    facts: [
      { label: algorithmLabel(algorithm), value: digests[algorithm] ?? '', code: true },
      { label: 'SRI', value: sri, code: true },
    ],
  }),
});
