import type { Annal, HttpResponse } from '../../harness';

export const MB = 1024 * 1024;
export const HEAP_CAP = '--max-old-space-size=256';

export interface Refusal {
  /** As the last column of the manual's table has it. */
  status: number | string;
  text: string;
}

/** Words that the refusal must have, and a way to go past the limit. */
export type Trial = [named: string, exceed: (annal: Annal) => Promise<Refusal>];

/** By the name of the limit's row in docs/security.md. */
export type Trials = Record<string, Trial[]>;

export const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
export const nest = (depth, wrap, core) => times(depth, () => 0).reduce((inner) => wrap(inner), core);
export const keyed = (count, make) => Object.fromEntries(times(count, (at) => [`k${at}`, make(at)]));

export const searching = (body) => (annal: Annal) => annal.post('/notes/_search', body);
export const storing = (body) => (annal: Annal) => annal.put('/notes/_doc/refused', body);

/** The first item of a multi-search that failed. */
export function failedSearch({ body }: HttpResponse): Refusal {
  const item = body.responses.find(({ error }) => error);
  return { status: item?.status, text: JSON.stringify(item) };
}

/** The first of some requests to be refused, though the others may still be waiting. */
export function firstRefusal(answers: Promise<HttpResponse>[]): Promise<HttpResponse> {
  return Promise.any(
    answers.map(async (answer) => ((await answer).status < 400 ? Promise.reject(new Error()) : answer)),
  );
}

/** Nothing that needs the log can finish meanwhile, so a queue fills however fast the machine is. */
export async function whileNatsIsPaused<T>(annal: Annal, work: () => Promise<T>): Promise<T> {
  process.kill(annal.natsPid, 'SIGSTOP');
  try {
    return await work();
  } finally {
    process.kill(annal.natsPid, 'SIGCONT');
  }
}
