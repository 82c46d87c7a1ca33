import type { Policy } from '#metadata';

/** In the order in which an index goes through them. */
export const PHASES = ['hot', 'warm', 'cold', 'frozen', 'delete'] as const;
export type PhaseName = (typeof PHASES)[number];

/** The policy's first phase after this one, or with none given its very first. */
export function phaseAfter({ phases }: Policy, phase?: string): PhaseName | undefined {
  return PHASES.slice(PHASES.findIndex((name) => name === phase) + 1).find((name) => name in phases);
}
