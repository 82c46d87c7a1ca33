import { request } from '../server/request';

const TIER_SETTING = 'index.routing.allocation.include._tier_preference';
const GENERATION = /^\.history-(.+)-(\d+)$/;

export interface Lifecycle {
  policy?: string;
  phase?: string;
  action?: string;
  step?: string;
  step_info?: { message?: string; reason?: string };
  next_phase?: { phase: string; min_age?: string; due_millis?: number };
}

export interface SurveyedIndex {
  name: string;
  /** Such as `hot`. */
  tier: string;
  /** A colour, or `closed`. */
  health: string;
  shards: string;
  documents?: string;
  versions?: string;
  bytes: number;
  /** Set if it holds the sealed history of another index. */
  generation?: { of: string; number: number };
  lifecycle: Lifecycle;
}

type CatRow = Record<'index' | 'health' | 'status' | 'pri' | 'rep', string> &
  Record<'docs.count' | 'pri.history.versions' | 'store.size', string | null>;
type Settings = Partial<Record<string, { settings: Partial<Record<string, string>> }>>;
type Explained = { indices: Partial<Record<string, Lifecycle>> };

export async function surveyIndices(signal: AbortSignal): Promise<SurveyedIndex[]> {
  const columns = 'index,health,status,pri,rep,docs.count,pri.history.versions,store.size';
  const [rows, settings, explained] = await Promise.all([
    request<CatRow[]>(`/_cat/indices?format=json&bytes=b&expand_wildcards=all&s=index&h=${columns}`, {
      signal,
    }),
    request<Settings>(`/_all/_settings/${TIER_SETTING}?flat_settings&expand_wildcards=all`, { signal }),
    request<Explained>('/*,.*/_ilm/explain', { signal }),
  ]);
  return rows.map((row) => {
    const preference = settings[row.index]?.settings?.[TIER_SETTING] || 'data_content';
    const generation = GENERATION.exec(row.index);
    return {
      name: row.index,
      tier: preference.split(',')[0].replace('data_', ''),
      health: row.status === 'open' ? row.health : 'closed',
      shards: `${row.pri} × ${1 + Number(row.rep)}`,
      documents: row['docs.count'] ?? undefined,
      versions: row['pri.history.versions'] ?? undefined,
      bytes: Number(row['store.size']),
      generation: generation ? { of: generation[1], number: Number(generation[2]) } : undefined,
      lifecycle: explained.indices[row.index] ?? {},
    };
  });
}
