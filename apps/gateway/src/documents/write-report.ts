import type { Operation, Outcome } from '#bulk';
import { stringifyJson } from '#json';
import { Mapping } from '#mapping';
import {
  activeNodesOf,
  type ClusterMetadata,
  indexByUuid,
  type IndexMetadata,
  replicaCountOf,
} from '#metadata';
import type { Written } from '#shard';
import { shownSource } from '#source';
import { statusOf } from '../http';

type Success = Extract<Outcome, { written: Written }>;

/** The parts of an answer that are the same for every write to an index. */
interface IndexText {
  name: string;
  /** By shard, for those that have been written to. */
  shards: string[];
}

const NO_SHARDS = '"_shards":{"total":0,"successful":0,"failed":0}';

export function statusOfWritten({ result }: Written): number {
  return result === 'created' ? 201 : result === 'not_found' ? 404 : 200;
}

/** Writes the outcomes of one request straight to JSON text, which for a bulk is several times faster. */
export class WriteReport {
  private readonly texts = new Map<IndexMetadata, IndexText>();

  constructor(
    private readonly metadata: ClusterMetadata,
    private readonly forcedRefresh: boolean,
  ) {}

  /** An element of a bulk's `items`. */
  item(operation: Operation, outcome: Outcome): string {
    const { action, id } = operation.write;
    if (!outcome.error) {
      return `{"${action}":{${this.members(operation, outcome)},"status":${statusOfWritten(outcome.written)}}}`;
    }
    const { error, index } = outcome;
    const _index = index?.name ?? operation.target;
    return stringifyJson({ [action]: { _index, _id: id, status: statusOf(error), error } });
  }

  /** The members that a single write's answer and a bulk's item share, without the braces. */
  members(operation: Operation, outcome: Success): string {
    const { result, version, seqNo, primaryTerm, source } = outcome.written;
    const { name, shards } = this.textOf(outcome);
    const members =
      `"_index":${name},"_id":${JSON.stringify(operation.write.id)},"_version":${version},"result":"${result}",` +
      `${result === 'noop' ? NO_SHARDS : shards[outcome.shard]},"_seq_no":${seqNo},"_primary_term":${primaryTerm}`;
    return source === undefined ? members : `${members},"get":${stringifyJson(updated(operation, outcome))}`;
  }

  private textOf({ index, shard }: Success): IndexText {
    let text = this.texts.get(index);
    if (!text) this.texts.set(index, (text = { name: JSON.stringify(index.name), shards: [] }));
    text.shards[shard] ??= this.shardsText(indexByUuid(this.metadata, index.uuid) ?? index, shard);
    return text;
  }

  /** A write is successful on each active copy, in that a read from any of them will see it. */
  private shardsText(index: IndexMetadata, shard: number): string {
    const total = 1 + replicaCountOf(this.metadata, index);
    const successful = Math.max(1, activeNodesOf(this.metadata, index, shard).length);
    const refresh = this.forcedRefresh ? '"forced_refresh":true,' : '';
    return `${refresh}"_shards":{"total":${total},"successful":${successful},"failed":0}`;
  }
}

function updated({ sourceFilter }: Operation, { written, index }: Success): object {
  return {
    _seq_no: written.seqNo,
    _primary_term: written.primaryTerm,
    found: true,
    _source: shownSource(Mapping.of(index.definition), written.source, sourceFilter),
  };
}
