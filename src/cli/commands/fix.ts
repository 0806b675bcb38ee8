import { parseArgs } from 'node:util';
import { FIX_FORMATS, FIX_GROUPS } from '../../core/fixes/define';
import { type Command, EXIT, type ExitStatus, onInterrupt } from '../command';
import { type FixRunOptions, PAGE_OPTIONS, VISIT_OPTIONS } from '../fix/fix-options';
import { fixPages } from '../fix/fix-pages';
import { complainOfFixed, describeFixProgress, printFixed } from '../fix/present';
import { optionsFromFlags, recordingFlags, recordingHelp } from '../recording-options';
import { printable, printJson, showProgress, warn } from '../terminal';
import { DEVICES_FLAG } from '../weigh/devices';
import { remark } from '../weigh/present';
import { HELP_WIDTH, runFlags, runHelp, runOptionsFromFlags } from '../weigh/run-options';

const line = (flag: string, help: string): string => `  ${flag}`.padEnd(HELP_WIDTH) + help;

export const fix: Command = {
  usage: `weighbridge fix <url|folder>... --out dir [options]

Makes lighter images, fonts and code, tries them on each page on a desktop and a phone, and drops any that change it.
From a folder it writes a whole copy that is ready to deploy, and weighs that. From an address it writes the new files.
FIXES.md says what was done. It lies beside a copy, as dir.FIXES.md.

Fixes:
${line('--out dir', 'a new or empty folder')}
${line('--only a,b', `only these, of ${FIX_GROUPS.join(', ')}`)}
${line('--format f', `the newest image format to use: ${FIX_FORMATS.join(', ')} (default avif)`)}
${line('--allow-errors', 'write the files although a page looks broken')}

Which pages:
${runHelp(PAGE_OPTIONS)}

Each visit:
${recordingHelp(HELP_WIDTH, VISIT_OPTIONS)}

Output:
${line('--json', 'print one JSON object for each page and device')}`,

  async run(args) {
    const { values, positionals } = parseArgs({
      args,
      allowPositionals: true,
      options: {
        ...recordingFlags(VISIT_OPTIONS),
        ...DEVICES_FLAG,
        ...runFlags([...PAGE_OPTIONS, 'allowErrors']),
        out: { type: 'string', default: '' },
        only: { type: 'string', multiple: true },
        format: { type: 'string' },
        json: { type: 'boolean', default: false },
      },
    });
    const { out, only, format, json } = values;
    const options: FixRunOptions = { ...optionsFromFlags(values), ...runOptionsFromFlags(values), out, only, format };
    onInterrupt(() => `Nothing was written to ${out}.`);
    const { results, notes } = await fixPages(positionals, options, {
      warn: remark,
      progress: (progress) => showProgress(describeFixProgress(progress)),
    });
    onInterrupt(() => `${out} is complete.`);
    if (json) for (const result of results) printJson(result);
    else printFixed(results);
    const statuses = results.map((result) => complainOfFixed(result, options.allowErrors));
    for (const path of [out, ...notes]) warn(`Wrote ${printable(path)}`);
    return Math.max(EXIT.done, ...statuses) as ExitStatus;
  },
};
