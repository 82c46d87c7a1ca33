import { invalidRequest } from '#errors';
import type { AggregationNode, PipelineNode } from '../aggregation-set';
import type { Shape } from '../aggregator';
import { isBucketKey } from '../path';

const PARENT_SHAPES = {
  'multi-bucket': ['multi-bucket', 'histogram', 'histogram with gaps'],
  'histogram without gaps': ['histogram'],
} satisfies Record<string, Shape[]>;

const PARENT_NAMES = {
  'multi-bucket': 'an aggregation with many buckets',
  'histogram without gaps': 'a histogram, date_histogram or auto_date_histogram with a [min_doc_count] of 0',
};

/** Checks the pipelines of one level against their parent and siblings, and puts each after those that it reads. */
export function planPipelines(
  pipelines: readonly PipelineNode[],
  siblings: readonly AggregationNode[],
  parent: Shape | undefined,
): PipelineNode[] {
  for (const node of pipelines) {
    checkPlace(node, siblings, parent);
    for (const path of node.pipeline.paths) checkPath(path, path, siblings, pipelines);
  }
  const planned = new Set<PipelineNode>();
  const plan = (node: PipelineNode, readers: readonly PipelineNode[]): void => {
    if (readers.includes(node)) throw invalidRequest(`The pipeline [${node.name}] depends on its own result`);
    if (planned.has(node)) return;
    for (const other of pipelines) {
      if (node.pipeline.paths.some(([first]) => first === other.name)) plan(other, [...readers, node]);
    }
    planned.add(node);
  };
  for (const node of pipelines) plan(node, []);
  return [...planned];
}

function checkPlace(
  { name, type, pipeline }: PipelineNode,
  siblings: readonly AggregationNode[],
  parent?: Shape,
): void {
  if (pipeline.parent) {
    if (PARENT_SHAPES[pipeline.parent].some((shape) => shape === parent)) return;
    throw invalidRequest(
      `The [${type}] aggregation [${name}] must be inside ${PARENT_NAMES[pipeline.parent]}`,
    );
  }
  const [[first]] = pipeline.paths;
  const shape = siblings.find((sibling) => sibling.name === first)?.aggregator.shape;
  if (shape === undefined || shape === 'metric') {
    throw invalidRequest(
      `The [buckets_path] of [${name}] must begin with a sibling that has buckets, and [${first}] is none`,
    );
  }
}

function checkPath(
  [first, ...rest]: readonly string[],
  whole: readonly string[],
  nodes: readonly AggregationNode[],
  pipelines: readonly PipelineNode[],
): void {
  if (first === undefined || ['_count', '_key', '_bucket_count'].includes(first)) return;
  if (isBucketKey(first)) return checkPath(rest, whole, nodes, pipelines);
  const node = nodes.find(({ name }) => name === first);
  if (node && node.aggregator.shape !== 'metric')
    return checkPath(rest, whole, node.children.nodes, node.children.pipelines);
  if (node || pipelines.some(({ name }) => name === first) || (first === 'doc_count' && whole.length > 1))
    return;
  throw invalidRequest(`There is no aggregation [${first}] for the path [${whole.join('>')}]`);
}
