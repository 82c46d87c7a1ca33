import { Injectable } from '@nestjs/common';
import { Semaphore } from '#actors';
import { AnnalError } from '#errors';

/** Searches of a shard that run at a time. They share one thread, and each holds its matches and buckets. */
export const MAX_RUNNING_SEARCHES = 32;
/** Those that may wait for their turn: the length of OpenSearch's search queue. */
export const MAX_QUEUED_SEARCHES = 1000;

/** Bounds the searches of one data node. */
@Injectable()
export class SearchSlots {
  private readonly slots = new Semaphore(MAX_RUNNING_SEARCHES);
  private admitted = 0;

  /** Throws `rejected_execution_exception` if the queue is full. */
  async run<T>(search: () => Promise<T>): Promise<T> {
    if (this.admitted >= MAX_RUNNING_SEARCHES + MAX_QUEUED_SEARCHES) {
      const reason = `the node's queue of searches is at its limit of ${MAX_QUEUED_SEARCHES}; send again after a pause`;
      throw new AnnalError('rejected_execution_exception', reason);
    }
    this.admitted++;
    try {
      return await this.slots.run(search);
    } finally {
      this.admitted--;
    }
  }
}
