import { setMaxListeners } from 'node:events';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { AnnalError } from '#errors';
import { NodeSettings } from '#platform';

const LIMIT_SETTING = 'changes.max_open_feeds';
/** Feeds of one gateway. Each holds a connection, and one whose reader has stalled about a megabyte. */
const DEFAULT_LIMIT = 256;

export interface FeedSlot {
  /** Aborts when the reader leaves, the gateway stops or the slot is closed. */
  signal: AbortSignal;
  close(): void;
}

/** Counts the requests for changes that are being answered, and ends them at shutdown. */
@Injectable()
export class OpenFeeds implements OnModuleDestroy {
  private readonly slots = new Set<FeedSlot>();
  private readonly limit: number;

  constructor(settings: NodeSettings) {
    this.limit = settings.count(LIMIT_SETTING, DEFAULT_LIMIT);
  }

  onModuleDestroy(): void {
    for (const slot of this.slots) slot.close();
  }

  admit(readerLeft: AbortSignal): FeedSlot {
    readerLeft.throwIfAborted();
    if (this.slots.size >= this.limit) {
      const reason = `${this.limit} change feeds are open, which is the limit [${LIMIT_SETTING}]; try again later`;
      throw new AnnalError('rejected_execution_exception', reason);
    }
    const ending = new AbortController();
    setMaxListeners(0, ending.signal);
    const close = (): void => {
      this.slots.delete(slot);
      ending.abort();
    };
    const slot = { signal: ending.signal, close };
    this.slots.add(slot);
    readerLeft.addEventListener('abort', close);
    return slot;
  }
}
