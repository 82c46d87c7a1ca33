import { AnnalError } from '#errors';
import { stringifyJson } from '#json';
import { actingFor, currentCaller } from '../access/caller';
import { statusOf } from '../http';
import type { ChangeFeeds, Feed } from './change-feeds';

/** Milliseconds of silence after which a comment is sent, so that proxies and readers see that the feed lives. */
const HEARTBEAT_MS = 15_000;
/** A page is all that the gateway holds for a reader that has stalled, so it is small. */
const MAX_PAGE_SIZE = 250;
const MAX_PAGE_WEIGHT = 256 * 1024;
const HEARTBEAT = ':\n\n';

/** A feed as server-sent events, each with the cursor after it as its id. A page is read only when it is wanted. */
export class EventStream {
  /** Later pages are asked for by the socket, outside the request's context. */
  private readonly caller = currentCaller();

  constructor(
    private readonly feeds: ChangeFeeds,
    private readonly feed: Feed,
    private readonly size: number,
  ) {}

  /** The first page as text, after an event that says so if some of the changes ahead have expired. */
  async first(): Promise<string> {
    const page = await this.next(0);
    const { earliestTime } = this.feed;
    if (!earliestTime) return page;
    return `event: expired\ndata: ${stringifyJson({ earliest_time: earliestTime })}\n\n${page}`;
  }

  /** One page as text, or a comment if there is no change within `waitMs`. */
  private async next(waitMs: number): Promise<string> {
    const limits = {
      size: Math.min(this.size || MAX_PAGE_SIZE, MAX_PAGE_SIZE),
      weight: MAX_PAGE_WEIGHT,
      waitMs,
    };
    let text = '';
    for await (const change of this.feeds.page(this.feed, limits)) {
      text += `id: ${this.feed.cursor}\ndata: ${stringifyJson(change)}\n\n`;
    }
    return text || HEARTBEAT;
  }

  /** Goes on until the feed's signal aborts. A failure is the last event. */
  async *follow(opening: string): AsyncGenerator<string> {
    yield opening;
    try {
      while (!this.feed.signal.aborted) yield await actingFor(this.caller, () => this.next(HEARTBEAT_MS));
    } catch (thrown) {
      if (this.feed.signal.aborted) return;
      const error = AnnalError.describe(thrown);
      yield `event: error\ndata: ${stringifyJson({ error, status: statusOf(error) })}\n\n`;
    }
  }
}
