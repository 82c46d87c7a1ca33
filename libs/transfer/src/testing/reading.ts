import { stringifyJson } from '#json';
import { operationsOf } from '../input/operations';

/** Content as a file, or with `piped` as standard input, that arrives in pieces of `pieceBytes`. */
export function inputOf(content, { name = 'input', piped = false, pieceBytes = 65_536 } = {}) {
  const bytes = Buffer.from(content);
  async function* read() {
    for (let at = 0; at < bytes.length; at += pieceBytes) yield bytes.subarray(at, at + pieceBytes);
  }
  return { name, size: piped ? undefined : bytes.length, read };
}

/** What an import would send, and what it would tell the user. */
export async function read(content, options = {}) {
  const operations = [];
  const notices = [];
  const listener = { onNotice: (notice) => notices.push(notice), onBytesRead: () => {} };
  for await (const operation of operationsOf(
    inputOf(content, options),
    { index: 'i', ...options },
    listener,
  )) {
    operations.push(operation);
  }
  return {
    bodies: operations.map(({ body }) => body),
    actions: operations.map(({ action, metadata }) => `${action} ${stringifyJson(metadata)}`),
    lines: operations.map(({ line }) => line),
    notices: notices.join('\n'),
  };
}
