import type { Msg, Subscription } from 'nats';
import { messageOf } from '#errors';
import { isJsonObject, type JsonObject, parseJson, stringifyJson } from '#json';
import type { NatsLink } from '../nats-link';
import { INBOX_STREAM, indexUuidOf, METADATA_STREAM, REJECTED_STREAM } from '../stream-names';
import { GUARDED_PREFIX } from './producer-account';

/** Consumers of one stream past which producers get no more, so that Annal can always make its own. */
const MAX_CONSUMERS = 100;
/** Requests being answered at once. Each can hold a whole message. */
const MAX_OPEN_REQUESTS = 32;
const ANSWER_TIMEOUT_MS = 5_000;

const READING = /^(?:STREAM\.(?:INFO|MSG\.GET)|CONSUMER\.(?:INFO|DELETE))\.([^.]+)/;
const CREATING = /^CONSUMER\.(?:DURABLE\.)?CREATE\.([^.]+)/;
const ALWAYS_ALLOWED = ['STREAM.NAMES', 'STREAM.LIST', `STREAM.INFO.${INBOX_STREAM}`];

/** The server reads JSON keys in any case, so a name that is not spelt exactly so could hide `deliver_subject`. */
const PLAIN_KEY = /^[a-z_]+$/;

function isReadable(stream: string): boolean {
  return stream === REJECTED_STREAM || stream === METADATA_STREAM.name || indexUuidOf(stream) !== undefined;
}

/** Gives the request as it is to be passed on. A push consumer would have the server publish wherever it is told. */
function pullConsumerRequest(text: string): JsonObject {
  const request = parseJson(text);
  const config = isJsonObject(request) ? request.config : undefined;
  if (!isJsonObject(request) || !isJsonObject(config)) throw new Error('a consumer needs a config');
  if (config.deliver_subject || config.direct || !Object.keys(config).every((key) => PLAIN_KEY.test(key))) {
    throw new Error('producers may create pull consumers only');
  }
  return { stream_name: request.stream_name, action: request.action, config };
}

/**
 * Answers the JetStream requests of producers, by passing on those that only read the log or the rejected stream.
 * The server's permissions see subjects alone, and what makes a consumer harmful is in the request's body.
 */
export class ReaderGuard {
  private readonly subscription: Subscription;
  private open = 0;

  constructor(private readonly link: NatsLink) {
    this.subscription = link.connection.subscribe(`${GUARDED_PREFIX}>`, {
      callback: (error, request) => {
        if (!error) void this.answer(request);
      },
    });
  }

  close(): void {
    this.subscription.unsubscribe();
  }

  private async answer(request: Msg): Promise<void> {
    const api = request.subject.slice(GUARDED_PREFIX.length);
    try {
      if (++this.open > MAX_OPEN_REQUESTS) throw new Error('too many requests are open; try again');
      const body = await this.admit(api, request);
      const options = { timeout: ANSWER_TIMEOUT_MS };
      request.respond((await this.link.connection.request(`$JS.API.${api}`, body, options)).data);
    } catch (error) {
      const refusal = { error: { code: 403, description: messageOf(error) } };
      if (!this.link.isClosed) request.respond(JSON.stringify(refusal));
    } finally {
      this.open--;
    }
  }

  /** Gives the body to pass on, or throws the refusal. */
  private async admit(api: string, request: Msg): Promise<Uint8Array | string> {
    if (ALWAYS_ALLOWED.includes(api)) return request.data;
    const stream = (READING.exec(api) ?? CREATING.exec(api))?.[1];
    if (stream === undefined || !isReadable(stream)) {
      throw new Error('producers may only read the log and the rejected stream');
    }
    if (READING.test(api)) return request.data;
    const body = stringifyJson(pullConsumerRequest(request.string()));
    const { state } = await this.link.manager.streams.info(stream);
    if (state.consumer_count < MAX_CONSUMERS) return body;
    throw new Error(`the stream has reached its limit of ${MAX_CONSUMERS} consumers`);
  }
}
