export interface ServerEvent {
  id?: string;
  event?: string;
  data?: string;
}

function eventOf(block: string): ServerEvent {
  const event: ServerEvent = {};
  for (const line of block.split('\n')) {
    const field = /^(id|event|data): /.exec(line)?.[1] as keyof ServerEvent | undefined;
    if (field) event[field] = line.slice(`${field}: `.length);
  }
  return event;
}

/** Reads server-sent events as Annal writes them. A comment is an event with no fields; one cut short is dropped. */
export async function* serverEvents(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<ServerEvent> {
  const decoder = new TextDecoder();
  let rest = '';
  for await (const chunk of chunks) {
    const blocks = (rest + decoder.decode(chunk, { stream: true })).split('\n\n');
    rest = blocks.pop()!;
    for (const block of blocks) yield eventOf(block);
  }
}
