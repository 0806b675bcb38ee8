export interface Shift {
  startTime: number;
  value: number;
  hadRecentInput: boolean;
}

/** The burst of shifts that CLS is the sum of. A burst ends after a pause of 1 s, or when it is 5 s old. */
export function worstBurst<Entry extends Shift>(shifts: readonly Entry[]): { score: number; shifts: Entry[] } {
  let worst = { score: 0, shifts: [] as Entry[] };
  let burst = worst;
  for (const shift of shifts.filter(({ hadRecentInput }) => !hadRecentInput)) {
    const [first, last] = [burst.shifts[0], burst.shifts.at(-1)];
    const goesOn = first && last && shift.startTime - last.startTime < 1000 && shift.startTime - first.startTime < 5000;
    if (!goesOn) burst = { score: 0, shifts: [] };
    burst.score += shift.value;
    burst.shifts.push(shift);
    if (burst.score > worst.score) worst = burst;
  }
  return worst;
}
