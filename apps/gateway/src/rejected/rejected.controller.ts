import { isUtf8 } from 'node:buffer';
import { Controller } from '@nestjs/common';
import { Inbox, type RejectedMessage } from '#events';
import { Integer, Required, type RestRequest, Route, Text } from '../http';

const DEFAULT_PAGE_SIZE = 100;
const MAX_PAGE_SIZE = 10_000;
const CURSOR_BOUNDS = { min: 0, max: Number.MAX_SAFE_INTEGER };

class ListParameters {
  @Integer(CURSOR_BOUNDS) since: number = 0;
  @Integer({ min: 0, max: MAX_PAGE_SIZE }) size: number = DEFAULT_PAGE_SIZE;
  @Text() index?: string;
}

class ForgetParameters {
  @Required() @Integer(CURSOR_BOUNDS) until!: number;
}

function describe({ message, error, rejectedAt }: RejectedMessage): object {
  const body = Buffer.from(message.body);
  return {
    subject: message.subject,
    sequence: message.sequence,
    received_at: new Date(message.time).toISOString(),
    rejected_at: new Date(rejectedAt).toISOString(),
    error,
    headers: new Map([...(message.headers ?? [])].map(([name, values]) => [name, values.join(', ')])),
    ...(isUtf8(body) ? { body: body.toString() } : { body_base64: body.toString('base64') }),
  };
}

@Controller()
export class RejectedController {
  constructor(private readonly inbox: Inbox) {}

  @Route('GET /_rejected', { right: 'audit', query: ListParameters })
  async list({ query: { since, size, index } }: RestRequest<ListParameters>): Promise<object> {
    const { total, messages } = await this.inbox.rejected({ after: since, size, index });
    return { total, rejected: messages.map(describe), cursor: String(messages.at(-1)?.position ?? since) };
  }

  @Route('DELETE /_rejected', { right: 'manage', query: ForgetParameters })
  async forget({ query }: RestRequest<ForgetParameters>): Promise<object> {
    return { deleted: await this.inbox.forgetRejected(query.until) };
  }
}
