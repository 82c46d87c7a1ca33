import type { JsonObject } from '#json';
import type {
  AnyAggregator,
  ChildPartials,
  CollectContext,
  Pipeline,
  ReduceChildren,
  ReduceContext,
  SubAggregations,
} from './aggregator';
import type { Bucket, Result } from './result';
import type { Selection } from './rows/selection';

interface Named {
  readonly name: string;
  readonly type: string;
  readonly meta?: JsonObject;
}

export interface AggregationNode extends Named {
  /** Its place in `ChildPartials`. */
  readonly slot: number;
  readonly aggregator: AnyAggregator;
  readonly children: AggregationSet;
}

export interface PipelineNode extends Named {
  readonly pipeline: Pipeline;
}

/** The aggregations at one level of a request. */
export class AggregationSet implements SubAggregations {
  /** Each of `pipelines` comes after those that it reads. */
  constructor(
    readonly nodes: readonly AggregationNode[],
    readonly pipelines: readonly PipelineNode[] = [],
  ) {}

  get isEmpty(): boolean {
    return this.nodes.length === 0;
  }

  get needsScores(): boolean {
    return this.nodes.some(({ aggregator, children }) => aggregator.needsScores || children.needsScores);
  }

  get readsWholeShard(): boolean {
    return this.nodes.some(
      ({ aggregator, children }) => aggregator.readsWholeShard || children.readsWholeShard,
    );
  }

  async collect(selection: Selection, context: CollectContext): Promise<ChildPartials[]> {
    const partials = Array.from({ length: selection.ownerCount }, (): ChildPartials => []);
    for (const { slot, aggregator, children } of this.nodes) {
      await context.search.checkpoint.pause();
      const collected = await aggregator.collect(selection, context, children);
      for (let owner = 0; owner < partials.length; owner++) partials[owner][slot] = collected[owner];
    }
    return partials;
  }

  reducer(context: ReduceContext): ReduceChildren {
    const reducers = this.nodes.map(({ name, meta, slot, aggregator, children }) => {
      const reduce = aggregator.reducer(context, children);
      return (partials: readonly ChildPartials[]): [string, Result] => {
        const result = reduce(partials.map((partial) => partial[slot] as never));
        result.meta = meta;
        children.runPipelines(result, context);
        return [name, result];
      };
    });
    return (partials) => new Map(reducers.map((reduce) => reduce(partials)));
  }

  along([first, ...rest]: readonly string[]): AggregationSet {
    const nodes = this.nodes.filter(({ name }) => name === first);
    return new AggregationSet(nodes.map((node) => ({ ...node, children: node.children.along(rest) })));
  }

  /** `parent` is the result of the aggregation that holds this set. */
  runPipelines(parent: Result, { budget }: ReduceContext): void {
    for (const { name, meta, pipeline } of this.pipelines) {
      const add = (bucket: Bucket, result: Result): void =>
        void bucket.children.set(name, { ...result, meta });
      const context = { budget, add, bucketAfter: parent.bucketAfter };
      if (parent.buckets) parent.buckets = pipeline.apply(parent.buckets, context);
      else if (parent.bucket) pipeline.apply([parent.bucket], context);
    }
  }
}
