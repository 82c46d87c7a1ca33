import { Mapping, mergeMappings } from '#mapping';
import { flattenIndexSettings } from '#settings';
import { viewOfDocuments } from '../../../shard/src/testing/view-of-documents';
import { Checkpoint, parseQuery } from '..';

export function contextOf(properties, indexSettings = {}) {
  const settings = flattenIndexSettings(indexSettings);
  const mapping = Mapping.of({ mappings: mergeMappings({}, { properties }, settings), settings });
  return { mapping, settings, index: 'sample', aliases: ['sample-alias'], now: Date.UTC(2024, 5, 15) * 1000 };
}

export async function searchOf(context, documents, options = {}) {
  return { view: await viewOfDocuments(context.mapping, documents, options), checkpoint: new Checkpoint() };
}

/** The score of each matching document, by its id. */
export async function scoresOf(json, context, search): Promise<Record<string, number>> {
  const weight = await parseQuery(json, context).weight(search);
  const found = {};
  for (const segment of search.view.segments) {
    const { rows, scores } = await weight.matches(segment, { scores: true });
    for (const [i, row] of rows.entries()) found[(await segment.event(row)).id] = scores![i];
  }
  return found;
}

export async function idsOf(json, context, search): Promise<string[]> {
  return Object.keys(await scoresOf(json, context, search)).sort();
}

/** What a call throws. */
export function errorOf(call: () => unknown) {
  try {
    call();
  } catch (error) {
    return error;
  }
  return undefined;
}
