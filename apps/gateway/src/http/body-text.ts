import type { IncomingMessage } from 'node:http';
import { charsetOf, decodeText } from '#encoding';
import { AnnalError, illegalArgument } from '#errors';
import type { Reservation } from './body-budget';
import { hasBody, readBodyBytes } from './body-bytes';
import type { CommonParameters } from './common-parameters';
import { yamlToJson } from './yaml';

/** JSON, NDJSON and YAML, also under either vendor's name. */
const MEDIA_TYPE = /^\s*application\/(?:vnd\.(?:elasticsearch|opensearch)\+)?(json|x-ndjson|yaml)\s*(?:;|$)/i;

/** The body, or else the `source` parameter, as JSON or NDJSON text. Empty if there is neither. */
export async function readBodyText(
  message: IncomingMessage,
  common: CommonParameters,
  reservation: Reservation,
): Promise<string> {
  const bytes = hasBody(message) ? await readBodyBytes(message, reservation) : undefined;
  if (bytes?.length) {
    const contentType = message.headers['content-type'] ?? '';
    const syntax = syntaxOf(contentType);
    const text = decodeText(bytes, charsetOf(contentType));
    return syntax === 'yaml' ? yamlToJson(text) : text;
  }
  const { source, source_content_type: contentType } = common;
  if (source === undefined) return '';
  if (contentType === undefined) {
    throw illegalArgument('the [source] parameter needs [source_content_type], such as application/json');
  }
  return syntaxOf(contentType) === 'yaml' ? yamlToJson(source) : source;
}

function syntaxOf(contentType: string): string {
  const match = MEDIA_TYPE.exec(contentType);
  if (match) return match[1].toLowerCase();
  const problem = contentType ? `[${contentType}] is not supported` : 'is missing';
  throw new AnnalError(
    'media_type_header_exception',
    `Content-Type header ${problem}; send application/json, or application/x-ndjson for a bulk`,
  );
}
