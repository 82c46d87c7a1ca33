import type { JsonValue } from '#json';
import { DslObject, OPTION_ERROR } from '#query';
import { type HitOptions, readHitOptions } from './hit-options';

const DEFAULT_SIZE = 3;

export interface InnerHitsRequest extends HitOptions {
  name?: string;
  /** A second level of collapsing, for the inner hits of a first. */
  collapse?: { field: string };
}

export interface Collapse {
  field: string;
  innerHits: InnerHitsRequest[];
  /** How many groups have their inner hits searched at one time. */
  concurrency?: number;
}

export function parseInnerHits(json: JsonValue): InnerHitsRequest {
  const read = (options: DslObject): InnerHitsRequest => {
    // The `nested` query has an option of this name, which is the one that counts.
    options.boolean('ignore_unmapped');
    return {
      ...readHitOptions(options, DEFAULT_SIZE),
      name: options.string('name'),
      collapse: options.object('collapse', (inner) => ({
        field: inner.string('field') ?? inner.missing('field'),
      })),
    };
  };
  return DslObject.read(json, 'inner_hits', read, OPTION_ERROR);
}

export function parseTopHits(json: JsonValue): HitOptions {
  return DslObject.read(json, 'top_hits', (options) => readHitOptions(options, DEFAULT_SIZE));
}

export function parseCollapse(json: JsonValue): Collapse {
  const read = (options: DslObject): Collapse => ({
    field: options.string('field') ?? options.missing('field'),
    innerHits: options.list('inner_hits')?.map(parseInnerHits) ?? [],
    concurrency: options.integer('max_concurrent_group_searches', 1),
  });
  return DslObject.read(json, 'collapse', read, OPTION_ERROR);
}
