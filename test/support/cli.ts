import { execFile } from 'node:child_process';
import { resolve } from 'node:path';

const BIN = resolve('build/cli/main.js');

/** Runs the built command. `lines` holds the parsed output when `--json` is among the arguments. */
export function weighbridge(args, options = {}) {
  return new Promise((done) =>
    execFile(process.execPath, [BIN, ...args], { maxBuffer: 1 << 29, ...options }, (error, stdout, stderr) => {
      const json = args.includes('--json') ? stdout.split('\n').filter(Boolean) : [];
      done({ code: error ? error.code : 0, stdout, stderr, lines: json.map((line) => JSON.parse(line)) });
    }),
  );
}
