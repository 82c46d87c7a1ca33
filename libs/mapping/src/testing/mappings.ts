import { parseSource, type SourceObject, stringifyJson } from '#json';
import { Mapping, mergeMappings } from '../index';

export function mappingOf(mappings, settings = {}): Mapping {
  return Mapping.of({ mappings: mergeMappings({}, mappings, settings), settings });
}

/** A string is taken as JSON text, so that a test can choose how a number is spelt. */
export function sourceOf(document): SourceObject {
  return parseSource(typeof document === 'string' ? document : stringifyJson(document)) as SourceObject;
}

/** The rows of a document, each as a list of `field=value`. */
export function rowsOf(mapping: Mapping, document): string[][] {
  return mapping
    .parse(sourceOf(document))
    .rows.map(({ values }) => values.map(({ field, value }) => `${field.name}=${value}`));
}

export function refusal(type: string, words = '') {
  return expect.objectContaining({ type, message: expect.stringContaining(words) });
}
