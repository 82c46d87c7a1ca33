import type { Aggregator, ChildPartials, CollectContext } from '../aggregator';
import { countDocuments } from '../rows/document-counts';
import type { Selection } from '../rows/selection';
import { sumOf } from '../sum';

export interface SingleBucketPartial {
  readonly docCount: number;
  readonly children: ChildPartials;
}

/** An aggregation that gives each owner one bucket, of the rows that `select` gives it. */
export function singleBucket(
  type: string,
  select: (selection: Selection, context: CollectContext) => Promise<Selection>,
): Aggregator<SingleBucketPartial> {
  return {
    shape: 'single-bucket',
    async collect(selection, context, children) {
      const selected = await select(selection, context);
      const docCounts = await countDocuments(selected);
      const inner = await children.collect(selected, context);
      return docCounts.map((docCount, owner) => ({ docCount, children: inner[owner] }));
    },
    reducer(context, children) {
      const reduceChildren = children.reducer(context);
      return (partials) => {
        const docCount = sumOf(partials, (partial) => partial.docCount);
        const inner = reduceChildren(partials.map((partial) => partial.children));
        return { type, bucket: { label: type, docCount, fields: {}, children: inner } };
      };
    },
  };
}
