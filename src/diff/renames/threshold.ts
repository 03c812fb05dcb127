import { MAX_SCORE } from "../../kernels/similarity.js";

export const DEFAULT_THRESHOLD = MAX_SCORE / 2;

const SIGNIFICANT_DIGITS = 5;

/**
 * Reads the value of `-M` or `-C`: a percentage such as `60%` or `62.5%`, or a fraction such as `0.6`, whose `0.` may be
 * left out. As in Git, nothing or zero stands for the default. Undefined if the text is none of these.
 */
export function parseThreshold(text: string): number | undefined {
  const match = /^(\d*)(?:\.(\d*))?(%?)$/.exec(text);
  if (!match) return undefined;
  const whole = (match[1] ?? "").slice(0, SIGNIFICANT_DIGITS);
  const fraction = match[2]?.slice(0, SIGNIFICANT_DIGITS);
  const scale = match[3] ? 100 * 10 ** (fraction?.length ?? 0) : 10 ** (fraction ?? whole).length;
  const value = Number(whole + (fraction ?? ""));
  return Math.min(MAX_SCORE, Math.floor((MAX_SCORE * value) / scale)) || DEFAULT_THRESHOLD;
}

/** A score as Git shows it. */
export function percent(score: number): number {
  return Math.floor((score * 100) / MAX_SCORE);
}
