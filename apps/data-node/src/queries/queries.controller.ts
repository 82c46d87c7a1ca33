import { Controller } from '@nestjs/common';
import { Ctx, MessagePattern, Payload } from '@nestjs/microservices';
import { indexByUuid, indexNotFound, MetadataView } from '#metadata';
import { ExplainDocument, type QueryOnShard, RewriteQuery } from '#protocol';
import {
  Checkpoint,
  describeExpanded,
  explainDocument,
  type Query,
  parseQuery,
  queryContextOf,
  type ShardSearch,
} from '#query';
import type { RequestOf, ResponseOf } from '#transport';
import { ShardHost } from '../shards/shard-host';

@Controller()
export class QueriesController {
  constructor(
    private readonly host: ShardHost,
    private readonly metadata: MetadataView,
  ) {}

  @MessagePattern(ExplainDocument.pattern)
  explain(
    @Payload() request: RequestOf<typeof ExplainDocument>,
    @Ctx() signal: AbortSignal,
  ): Promise<ResponseOf<typeof ExplainDocument>> {
    return this.run(request, signal, (query, search) => explainDocument(query, request.id, search));
  }

  @MessagePattern(RewriteQuery.pattern)
  rewrite(@Payload() request: RequestOf<typeof RewriteQuery>, @Ctx() signal: AbortSignal): Promise<string> {
    return this.run(request, signal, describeExpanded);
  }

  private run<T>(
    { address, scope, query, now }: QueryOnShard,
    signal: AbortSignal,
    use: (query: Query, search: ShardSearch) => Promise<T>,
  ): Promise<T> {
    return this.host.read(address, scope, (view) => {
      const index = indexByUuid(this.metadata.current, address.uuid);
      if (!index) throw indexNotFound(address.uuid);
      return use(parseQuery(query, queryContextOf(index, now)), {
        view,
        checkpoint: new Checkpoint({ signal }),
      });
    });
  }
}
