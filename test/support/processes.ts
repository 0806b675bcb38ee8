import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

/** Lines as `ps` prints them below. Small Linux images have no `ps`. */
function linesFromProc() {
  return readdirSync('/proc').flatMap((id) => {
    try {
      const fields = readFileSync(`/proc/${Number(id)}/stat`, 'utf8')
        .replace(/^.*\) /s, '')
        .split(' ');
      const [state, parent, group] = fields;
      const command = readFileSync(`/proc/${id}/cmdline`, 'utf8').replaceAll('\0', ' ');
      return `${id} ${parent} ${group} ${fields[21] * 4} ${state} ${command}`;
    } catch {
      // It is no process, or it has just ended.
      return [];
    }
  });
}

/** The running processes. A zombie has ended, and only waits to be collected. */
export function runningProcesses() {
  const lines =
    process.platform === 'linux'
      ? linesFromProc()
      : execFileSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,pgid=,rss=,stat=,args='], { encoding: 'utf8' }).split('\n');
  return lines.flatMap((line) => {
    const [id, parent, group, kib, state = 'Z', ...words] = line.trim().split(/\s+/);
    if (state.startsWith('Z')) return [];
    return { id: +id, parent: +parent, group: +group, residentBytes: kib * 1024, command: words.join(' ') };
  });
}
