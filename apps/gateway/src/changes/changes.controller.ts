import { Readable } from 'node:stream';
import { Controller } from '@nestjs/common';
import {
  Duration,
  IndicesParameters,
  Integer,
  Reply,
  type RestRequest,
  Route,
  sourceFilterOf,
  SourceParameters,
  Text,
} from '../http';
import { ChangeFeeds, type Feed } from './change-feeds';
import { EventStream } from './event-stream';
import { FeedCursor } from './feed-cursor';
import { type FeedSlot, OpenFeeds } from './open-feeds';

const DEFAULT_PAGE_SIZE = 1000;
const MAX_PAGE_SIZE = 10_000;
/** Characters of sources past which a page ends, however few changes it has. */
const MAX_PAGE_WEIGHT = 8 * 1024 * 1024;
const EVENT_STREAM = 'text/event-stream';
/** In place of a cursor: only what happens from here on. */
const NOW = 'now';

class ChangesParameters extends IndicesParameters {
  @Text() since?: string;
  @Integer({ min: 0, max: MAX_PAGE_SIZE }) size: number = DEFAULT_PAGE_SIZE;
  @Duration() wait: number = 0;
}

type ChangesRequest = RestRequest<ChangesParameters & SourceParameters>;

/** A reader of events that reconnects repeats its first URL, and says in a header how far it had come. */
const sinceOf = ({ headers, query }: ChangesRequest): string | undefined =>
  (headers['last-event-id'] as string | undefined) || query.since;

@Controller()
export class ChangesController {
  constructor(
    private readonly feeds: ChangeFeeds,
    private readonly openFeeds: OpenFeeds,
  ) {}

  @Route('GET /{index}/_changes', { right: 'history', query: [ChangesParameters, SourceParameters] })
  async changes(request: ChangesRequest): Promise<object> {
    const slot = this.openFeeds.admit(request.signal);
    let stream: Reply | undefined;
    try {
      const feed = await this.feedOf(request, slot);
      if (!request.headers.accept?.includes(EVENT_STREAM)) return await this.page(feed, request.query);
      return (stream = await this.stream(feed, request, slot));
    } finally {
      if (!stream) slot.close();
    }
  }

  private async feedOf(request: ChangesRequest, { signal }: FeedSlot): Promise<Feed> {
    const { path, query } = request;
    const since = sinceOf(request);
    const isNew = !since || since === NOW;
    const feed = {
      expression: path.index,
      options: query,
      sourceFilter: sourceFilterOf(query),
      cursor: isNew ? new FeedCursor() : FeedCursor.parse(since),
      isNew,
      signal,
    };
    if (since === NOW) await this.feeds.skipToEnd(feed);
    return feed;
  }

  private async page(feed: Feed, { size, wait }: ChangesParameters): Promise<object> {
    const changes: object[] = [];
    const limits = { size, weight: MAX_PAGE_WEIGHT, waitMs: wait };
    for await (const change of this.feeds.page(feed, limits)) changes.push(change);
    return { changes, cursor: feed.cursor.toString(), earliest_time: feed.earliestTime };
  }

  /** The first page is read before the headers go out, so that a bad request still gets its status. */
  private async stream(feed: Feed, request: ChangesRequest, slot: FeedSlot): Promise<Reply> {
    const events = new EventStream(this.feeds, feed, request.query.size);
    const start = sinceOf(request) === NOW ? `id: ${feed.cursor}\n\n` : '';
    const body = Readable.from(events.follow(start + (await events.first())), { objectMode: false });
    body.once('close', slot.close);
    return new Reply(200, body, {
      'content-type': EVENT_STREAM,
      'cache-control': 'no-cache',
      'x-accel-buffering': 'no',
    });
  }
}
