import { Controller } from '@nestjs/common';
import { AnnalError } from '#errors';
import { encodeEvent } from '#events';
import { type Long, RawJson } from '#json';
import { fromHex, inclusionPath, leafHash, provesInclusion, toHex } from '#merkle';
import { ShardClient } from '#shard-client';
import { DocumentReads, errorDetailsOf } from '../documents/document-reads';
import { LongInteger, type RestRequest, Route, Text } from '../http';
import { checkpointOf } from './audited-trees';
import { IndexTrees } from './index-trees';
import { Signer } from './signer';

class ProofParameters {
  /** Default: the last one, which may be a delete. */
  @LongInteger() version?: Long;
  @Text() as_of?: string;
  @Text() routing?: string;
}

@Controller()
export class ProofsController {
  constructor(
    private readonly reads: DocumentReads,
    private readonly shards: ShardClient,
    private readonly signer: Signer,
  ) {}

  @Route('GET /{index}/_doc/{id}/_proof', { right: 'audit', query: ProofParameters })
  async proof({ path, query }: RestRequest<ProofParameters>): Promise<object> {
    const place = await this.reads.locate(path.index, path.id, query);
    const { index, shard, id } = place;
    const event = await this.reads.require(place, query.version);

    const trees = new IndexTrees(this.shards, index);
    const checkpoint = await checkpointOf(trees, this.signer);
    const { size, root } = checkpoint.shards[shard];
    const proof = await trees.hashesOf(shard, inclusionPath(event.seq_no, size));
    const line = encodeEvent(event);
    const leaf = leafHash(Buffer.from(line));
    if (!provesInclusion(proof.map(fromHex), leaf, event.seq_no, { size, root: fromHex(root) })) {
      const reason = `event ${event.seq_no} cannot be proved to be in the tree; POST /${index.name}/_audit/verify says why`;
      throw new AnnalError('corrupt_index_exception', reason, errorDetailsOf(place));
    }
    const identity = { _index: index.name, _id: id, _version: event.version, _seq_no: event.seq_no, shard };
    return { ...identity, event: new RawJson(line), line, leaf: toHex(leaf), proof, checkpoint };
  }
}
