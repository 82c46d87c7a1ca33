import { Controller } from '@nestjs/common';
import { Ctx, MessagePattern, Payload } from '@nestjs/microservices';
import { Semaphore } from '#actors';
import { isAnnalError } from '#errors';
import { FindFirstEvent, GetTreeHashes, VerifyShard } from '#protocol';
import { Checkpoint } from '#query';
import { firstSeqNoSince, type ShardVerdict } from '#shard';
import type { RequestOf } from '#transport';
import { ShardHost } from '../shards/shard-host';

@Controller()
export class AuditController {
  /** One at a time, since each has a cache and whole columns of its own. */
  private readonly verifying = new Semaphore(1);

  constructor(private readonly host: ShardHost) {}

  @MessagePattern(GetTreeHashes.pattern)
  async hashes(@Payload() { address, subtrees }: RequestOf<typeof GetTreeHashes>): Promise<string[]> {
    return (await this.host.authority(address)).hashesOf(subtrees);
  }

  @MessagePattern(FindFirstEvent.pattern)
  firstEvent(@Payload() { address, time }: RequestOf<typeof FindFirstEvent>): Promise<number | undefined> {
    return this.host.read(address, { history: true }, (view) => firstSeqNoSince(view, time));
  }

  @MessagePattern(VerifyShard.pattern)
  async verify(
    @Payload() { address }: RequestOf<typeof VerifyShard>,
    @Ctx() signal: AbortSignal,
  ): Promise<ShardVerdict> {
    const pace = new Checkpoint({ signal });
    try {
      return await this.verifying.run(async () =>
        (await this.host.authority(address)).verify(() => pace.pause()),
      );
    } catch (error) {
      // A shard that cannot open because of its log has been judged already.
      const cause = isAnnalError(error) ? error.cause : undefined;
      if (isAnnalError(cause, 'log_corrupt_exception')) return { problem: { reason: cause.message } };
      throw error;
    }
  }
}
