import { AnnalError, unsupported } from '#errors';
import { isJsonObject, type JsonValue } from '#json';
import { DslObject, OPTION_ERROR, parsingError } from '#query';
import { type AggregationNode, AggregationSet, type PipelineNode } from './aggregation-set';
import type { AnyAggregator, Pipeline, Shape } from './aggregator';
import { planPipelines } from './pipeline/planning';
import { PARSERS, UNSUPPORTED_TYPES } from './registry';

/** Levels of aggregations inside each other. Each holds its own copy of the rows while those inside it run. */
const MAX_DEPTH = 64;
/** Aggregations side by side: several for each field that an index may have. */
const MAX_SIBLINGS = 4096;

/** Reads the aggregations inside those of the types `ancestors`, of which the last has the shape `parent`. */
export function parseSet(json: JsonValue, ancestors: readonly string[], parent?: Shape): AggregationSet {
  if (!isJsonObject(json)) throw parsingError('[aggs] must be an object of aggregations by name');
  if (ancestors.length >= MAX_DEPTH) {
    throw parsingError(`Aggregations can be nested at most [${MAX_DEPTH}] levels deep`);
  }
  if (Object.keys(json).length > MAX_SIBLINGS)
    throw parsingError(`At most [${MAX_SIBLINGS}] aggregations can stand side by side`);
  const nodes: AggregationNode[] = [];
  const pipelines: PipelineNode[] = [];
  for (const [name, body] of Object.entries(json)) {
    const { type, options, meta, inner } = readDefinition(name, body);
    const parsed = parseOptions(type, options, ancestors);
    const shape = 'shape' in parsed ? parsed.shape : 'metric';
    if (shape === 'metric' && isJsonObject(inner) && Object.keys(inner).length > 0) {
      throw new AnnalError(
        'aggregation_initialization_exception',
        `The [${type}] aggregation [${name}] has no buckets, so it cannot hold other aggregations`,
      );
    }
    if ('shape' in parsed) {
      const children =
        inner === undefined ? new AggregationSet([]) : parseSet(inner, [...ancestors, type], shape);
      nodes.push({ name, type, meta, slot: nodes.length, aggregator: parsed, children });
    } else {
      pipelines.push({ name, type, meta, pipeline: parsed });
    }
  }
  return new AggregationSet(nodes, planPipelines(pipelines, nodes, parent));
}

interface Definition extends Pick<AggregationNode, 'type' | 'meta'> {
  options: JsonValue | undefined;
  inner: JsonValue | undefined;
}

function readDefinition(name: string, body: JsonValue): Definition {
  if (!/^[^[\]>]+$/.test(name)) {
    throw parsingError(`The aggregation name [${name}] must not be empty, or hold any of '[', ']' and '>'`);
  }
  const definition = new DslObject(body, name);
  if (definition.has('aggs') && definition.has('aggregations')) {
    throw definition.error('has both [aggs] and [aggregations]; put them in one');
  }
  const inner = [definition.value('aggs'), definition.value('aggregations')].find(
    (value) => value !== undefined,
  );
  const meta = definition.value('meta');
  if (meta !== undefined && !isJsonObject(meta)) throw definition.error('needs [meta] to be an object');
  const types = definition.remainingKeys();
  if (types.length !== 1) {
    throw definition.error(
      `must have exactly one type of aggregation, such as [terms], and has [${types.join(', ')}]`,
    );
  }
  return { type: types[0], options: definition.value(types[0]), meta, inner };
}

function parseOptions(
  type: string,
  json: JsonValue | undefined,
  ancestors: readonly string[],
): AnyAggregator | Pipeline {
  if (UNSUPPORTED_TYPES.has(type)) throw unsupported(`the [${type}] aggregation`);
  const parse = PARSERS.get(type);
  if (!parse) throw parsingError(`There is no aggregation of the type [${type}]`);
  if (!isJsonObject(json)) throw parsingError(`[${type}] must be an object`);
  return DslObject.read(json, type, (options) => parse(options, ancestors), OPTION_ERROR);
}
