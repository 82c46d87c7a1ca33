import { Controller } from '@nestjs/common';
import { illegalArgument } from '#errors';
import { EventLog, formatMicros } from '#events';
import { decodeMetadataEvent, EVENT_TYPES } from '#metadata';
import { matchesWildcard } from '#notation';
import { Integer, List, type RestRequest, Route, Text } from '../http';

const DEFAULT_PAGE_SIZE = 1000;
const MAX_PAGE_SIZE = 10_000;
/** A page ends with the event that takes it past this, since each one can hold a whole mapping. */
const MAX_PAGE_BYTES = 8 * 1024 * 1024;

class EventsParameters {
  @Text() since?: string;
  @Integer({ min: 1, max: MAX_PAGE_SIZE }) size: number = DEFAULT_PAGE_SIZE;
  /** Names or wildcard patterns. */
  @List() type: string[] = [];
}

@Controller()
export class EventsController {
  constructor(private readonly log: EventLog) {}

  /** The cursor is the number of events that have been passed, whether or not they were of the types. */
  @Route('GET /_events', { right: 'audit', query: EventsParameters })
  async events({
    query,
    signal,
  }: RestRequest<EventsParameters>): Promise<{ events: object[]; cursor: string }> {
    const types = typesMatching(query.type);
    let position = await this.positionOf(query.since);
    const events: object[] = [];
    let bytes = 0;
    for await (const { sequence, payload } of this.log.metadata().read(position, { signal })) {
      position = sequence;
      const event = decodeMetadataEvent(payload);
      if (!types.has(event.type)) continue;
      events.push({ ...event, recorded_at: formatMicros(event.recorded_at) });
      if (events.length === query.size || (bytes += payload.length) >= MAX_PAGE_BYTES) break;
    }
    return { events, cursor: String(position) };
  }

  private async positionOf(since = '0'): Promise<number> {
    if (/^\d+$/.test(since) && Number(since) <= (await this.log.metadata().lastSequence()))
      return Number(since);
    throw illegalArgument(`[since] must be a cursor that GET /_events gave in this cluster, not [${since}]`);
  }
}

function typesMatching(patterns: string[]): Set<string> {
  const matches = (patterns.length > 0 ? patterns : ['*']).flatMap((pattern) => {
    const types = EVENT_TYPES.filter((type) => matchesWildcard(pattern, type));
    if (types.length > 0) return types;
    throw illegalArgument(`no type of event matches [${pattern}]; the types are ${EVENT_TYPES.join(', ')}`);
  });
  return new Set(matches);
}
